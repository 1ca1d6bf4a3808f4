"""The Myo's driver: the same set-up and the same checks on either transport."""

from collections import deque
from contextlib import ExitStack, suppress

from emg_ie_ros.devices.bluetooth import Armband
from emg_ie_ros.devices.link import DeviceError, State
from emg_ie_ros.devices.myo import bluetooth, dongle, protocol
from emg_ie_ros.devices.myo.protocol import EMG_ROTATION, Characteristic, Connection, Notification
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.signals.stream import MYO_EMG

TRANSPORTS = ("auto", "bluetooth", "dongle")
QUEUED_VIBRATIONS = 4


class Myo(Armband):
    """Streams `emg` and `imu`."""

    def __init__(self, transport: str = "auto", address: str = "", port: str = "") -> None:
        super().__init__("myo", address)
        self._port = port
        if transport == "bluetooth":
            if port:
                raise InputError("a port is for the dongle; drop it, or use the transport dongle")
            require("bleak")
        self.nominal_rate = MYO_EMG.rate
        self.firmware: str | None = None
        self._routes = [transport] if transport != "auto" else ["dongle", "bluetooth"]
        self._vibrations: deque[bytes] = deque(maxlen=QUEUED_VIBRATIONS)
        self._previous: Notification | None = None
        self._turn: int | None = None

    def vibrate(self, length: int) -> None:
        if length not in protocol.VIBRATIONS:
            raise InputError(f"the length is {length}; use 1 (short), 2 (medium) or 3 (long)")
        if self.link.status().state is not State.STREAMING:
            raise DeviceError("the armband is not connected; see /diagnostics")
        self._vibrations.append(protocol.VIBRATIONS[length])

    def _session(self) -> None:
        self._previous = self._turn = None
        self._vibrations.clear()
        with ExitStack() as cleanup:
            connection = self._connect(cleanup)
            cleanup.callback(self._release, connection)
            self._set_up(connection)
            while self.link.alive():
                for notification in connection.notifications():
                    self._receive(notification)
                if self._vibrations:
                    connection.write(Characteristic.COMMAND, self._vibrations.popleft())

    def _connect(self, cleanup: ExitStack) -> Connection:
        failures = []
        for route in ["dongle"] if self._port else self._routes:
            try:
                if route == "dongle":
                    return cleanup.enter_context(
                        dongle.connect(self._port, self._address, self.link)
                    )
                loop = self._runner.get_loop()
                return cleanup.enter_context(bluetooth.connect(self._address, self.link, loop))
            except (DeviceError, InputError) as error:
                failures.append(f"{route}: {error}")
        raise DeviceError(". ".join(failures))

    def _set_up(self, connection: Connection) -> None:
        self.firmware = protocol.decode_firmware(connection.read(Characteristic.FIRMWARE))
        if self.firmware and self.firmware.startswith("0."):
            raise DeviceError(
                f"Myo {connection.address} has firmware {self.firmware}, which has no signed EMG;"
                " update it with Myo Connect"
            )
        # From now on only this one: a neighbour's armband must never take over the hand.
        self._address = connection.address
        self.battery_percent = protocol.decode_battery(connection.read(Characteristic.BATTERY))
        for characteristic in (*EMG_ROTATION, Characteristic.IMU, Characteristic.BATTERY):
            connection.subscribe(characteristic)
        connection.write(Characteristic.COMMAND, protocol.NEVER_SLEEP)
        connection.write(Characteristic.COMMAND, protocol.START_STREAMING)
        self.link.connected(
            f"Myo {connection.address} over {connection.route}", "charge it, or bring it closer"
        )

    def _release(self, connection: Connection) -> None:
        self.battery_percent = None
        if self.link.closing:
            with suppress(DeviceError, OSError):
                connection.write(Characteristic.COMMAND, protocol.STOP_STREAMING)
                connection.write(Characteristic.COMMAND, protocol.NORMAL_SLEEP)

    def _receive(self, notification: Notification) -> None:
        doubled, self._previous = notification == self._previous, notification
        if doubled or not self._use(*notification):
            self.link.discard()

    def _use(self, characteristic: Characteristic | None, packet: bytes) -> bool:
        if characteristic in EMG_ROTATION:
            return self._use_emg(EMG_ROTATION.index(characteristic), packet)
        if characteristic is Characteristic.IMU:
            if (sample := protocol.decode_imu(packet)) is not None:
                self._emit(protocol.IMU, sample)
            return sample is not None
        if characteristic is Characteristic.BATTERY:
            if (percent := protocol.decode_battery(packet)) is not None:
                self.battery_percent = percent
            return percent is not None
        return False

    def _use_emg(self, turn: int, packet: bytes) -> bool:
        samples = protocol.decode_emg(packet)
        if samples is None:
            return False
        # Packets carry no counter, but the characteristics take turns.
        missed = 0 if self._turn is None else (turn - self._turn - 1) % len(EMG_ROTATION)
        self._turn = turn
        self.link.count(len(samples), self._emit(MYO_EMG, samples, missed * len(samples)))
        return True
