"""The gForce's driver, on the computer's own Bluetooth adapter."""

import time
from contextlib import suppress

import numpy as np

from emg_ie_ros.devices import bluetooth, survey
from emg_ie_ros.devices.counter import believable
from emg_ie_ros.devices.gforce import protocol
from emg_ie_ros.devices.gforce.protocol import CHANNELS, GFORCE, Characteristic
from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.signals.layout import RING, channel_names
from emg_ie_ros.signals.stream import StreamInfo

REPLY_SECONDS = 3.0
BATTERY_SECONDS = 60.0

Connection = bluetooth.Bluetooth[Characteristic]


def in_reach() -> list[survey.Finding]:
    """Listen on the adapter. Nothing is connected to."""
    if not any(adapter.usable for adapter in survey.adapters()):
        return []
    try:
        addresses = bluetooth.scan(GFORCE, survey.SCAN_SECONDS)
    except DeviceError as error:
        return [survey.Finding(False, f"no gForce was looked for: {error}")]
    heard = [survey.Finding(True, f"gForce {address} over Bluetooth") for address in addresses]
    return heard or [survey.Finding(False, f"over Bluetooth: {protocol.not_found('')}")]


class GForce(bluetooth.Armband):
    """Streams `emg`."""

    def __init__(self, address: str = "", rate: int = 500, bits: int = 8) -> None:
        super().__init__("gforce", address)
        if not 0 < rate <= protocol.HIGHEST_RATES.get(bits, 0):
            limits = (f"{top} Hz with {size} bits" for size, top in protocol.HIGHEST_RATES.items())
            raise InputError(
                f"a gForce has no {rate} Hz with {bits} bits; it reaches {' or '.join(limits)}"
            )
        require("bleak")
        self.nominal_rate = float(rate)
        self.info = StreamInfo("emg", float(rate), CHANNELS, "count", channel_names(RING, CHANNELS))
        self._bits = bits
        self._start_over()

    def _start_over(self) -> None:
        self._pieces = protocol.Pieces()
        self._previous, self._damaged = b"", False
        self._number: int | None = None
        self.battery_percent = None

    def _session(self) -> None:
        with bluetooth.connect(
            GFORCE, self._address, self.link, self._runner.get_loop()
        ) as armband:
            try:
                self._set_up(armband)
                self._stream(armband)
            finally:
                self._start_over()
                self._release(armband)

    def _release(self, armband: Connection) -> None:
        if self.link.closing:
            with suppress(DeviceError):
                armband.write(Characteristic.COMMAND, protocol.STOP_STREAMING)
                # Other programs do not expect numbers.
                armband.write(Characteristic.COMMAND, protocol.PLAIN_PACKETS)

    def _set_up(self, armband: Connection) -> None:
        name, rate = f"gForce {armband.address}", round(self.info.rate)
        armband.subscribe(Characteristic.COMMAND)
        wanted = protocol.set_emg_format(rate, self._bits)
        status, _ = self._ask(armband, wanted)
        if status is None:
            raise DeviceError(f"{name} does not answer; switch it off and on")
        checked, in_use = self._ask(armband, protocol.GET_EMG_FORMAT)
        if status != protocol.DONE or (checked == protocol.DONE and in_use != wanted[1:]):
            why = protocol.REFUSALS.get(status, "it has other settings")
            raise DeviceError(
                f"{name} refused 8 channels at {rate} Hz with {self._bits} bits ({why}); only the"
                " Pro and Pro+ give raw EMG, so check the model, or try 500 Hz with 8 bits"
            )
        # From now on only this one: a neighbour's armband must never take over the hand.
        self._address = armband.address
        self._ask(armband, protocol.NUMBER_PACKETS)  # Without them, the clock finds a loss.
        status, _ = self._ask(armband, protocol.START_STREAMING)
        if status != protocol.DONE:
            raise DeviceError(f"{name} did not start its EMG; switch it off and on")
        armband.subscribe(Characteristic.DATA)
        self.link.connected(name, "charge it, or bring it closer")

    def _ask(self, armband: Connection, command: bytes) -> tuple[int | None, bytes]:
        """The reply's status, or None if there is no reply, and its values."""
        armband.write(Characteristic.COMMAND, command)
        deadline = time.monotonic() + REPLY_SECONDS
        while time.monotonic() < deadline and not self.link.closing:
            for _, reply in armband.notifications():
                if reply[1:2] == command[:1]:
                    return reply[0], reply[2:]
        return None, b""

    def _stream(self, armband: Connection) -> None:
        battery_due = 0.0
        while self.link.alive():
            if time.monotonic() >= battery_due:
                battery_due = time.monotonic() + BATTERY_SECONDS
                armband.write(Characteristic.COMMAND, protocol.GET_BATTERY)
            self._receive(armband.notifications())

    def _receive(self, notifications: list[tuple[Characteristic, bytes]]) -> None:
        runs, lost = [], []
        for characteristic, data in notifications:
            if characteristic is Characteristic.COMMAND:
                if data[:2] == bytes([protocol.DONE, *protocol.GET_BATTERY]):
                    self.battery_percent = bluetooth.decode_battery(data[2:])
            elif (packet := self._pieces.join(data)) is not None and (emg := self._read(packet)):
                runs.append(emg.samples)
                lost += [self._missing_before(emg), *[0] * (len(emg.samples) - 1)]
        if runs:
            self._emit_runs(self.info, np.vstack(runs), np.array(lost))

    def _read(self, packet: bytes) -> protocol.Emg | None:
        doubled, self._previous = packet == self._previous, packet
        emg = None if doubled else protocol.decode_emg(packet, self._bits)
        if emg is None:
            self.link.discard()
            self._damaged |= not doubled
        return emg

    def _missing_before(self, emg: protocol.Emg) -> int:
        before, self._number = self._number, emg.number
        damaged, self._damaged = self._damaged, False
        if before is None or emg.number is None:
            return int(damaged)  # It may have been EMG.
        packets = (emg.number - before - 1) % protocol.NUMBERS
        return believable(packets * len(emg.samples), self.info.rate)
