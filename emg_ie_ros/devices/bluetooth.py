"""An armband through the computer's own adapter. It uses only what bleak 0.21 already had."""

import asyncio
import re
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from emg_ie_ros.devices.link import DeviceError, Link
from emg_ie_ros.devices.source import Source
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require

SCAN_SECONDS = 5.0
CONNECT_SECONDS = 15.0
REPLY_SECONDS = 3.0
POLL_SECONDS = 0.05

_START_BLUEZ = "install BlueZ, and run `sudo systemctl start bluetooth`"
# bleak's exception types differ between its versions, but these words do not.
_TROUBLES = {
    ("accessdenied", "notauthorized", "permission", "denied_by"): (
        "no permission for Bluetooth; run `sudo usermod -aG bluetooth $USER`, then log in again"
    ),
    ("no powered", "notready", "not powered", "powered_off"): (
        "Bluetooth is off; run `rfkill unblock bluetooth` and `bluetoothctl power on`"
    ),
    ("no bluetooth adapters", "no_ble_central"): (
        "a Bluetooth adapter is absent; plug in one that has Bluetooth Low Energy"
    ),
    ("inprogress",): "the Bluetooth adapter is busy; stop the other program that uses it",
    ("serviceunknown", "namehasnoowner", "spawn.", "systemd1", "filenotfound", "refusederror"): (
        f"the Bluetooth service is absent; {_START_BLUEZ}"
    ),
}


class HasUuid(Protocol):
    @property
    def uuid(self) -> str: ...


Characteristic = TypeVar("Characteristic", bound=HasUuid)
Result = TypeVar("Result")


@dataclass(frozen=True)
class Make:
    """How to know a make of armband by its advertisement, and what to say if none is heard."""

    name: str
    service: str
    not_found: Callable[[str], str]
    # For a service that other products have too. An address makes it needless.
    name_prefix: str = ""
    # Whether it acknowledges a write. With None, its characteristic is asked.
    acknowledges: bool | None = None

    def recognises(self, device: Any, advertisement: Any, address: str = "") -> bool:
        if self.service not in advertisement.service_uuids:
            return False
        if address:
            return device.address.upper() == address
        return (advertisement.local_name or device.name or "").startswith(self.name_prefix)


class Armband(Source):
    """A source at a Bluetooth address. Without one, the first that is heard will do."""

    def __init__(self, name: str, address: str) -> None:
        super().__init__(name)
        self._address = address.upper()
        if address and not re.fullmatch(r"([0-9A-F]{2}:){5}[0-9A-F]{2}", self._address):
            raise InputError(
                f"{address!r} is not a Bluetooth address like C8:2F:84:E5:88:AF;"
                " `emg-ie doctor` lists the armbands"
            )
        # One event loop for all attempts: bleak 0.21 keeps a D-Bus connection open for each loop.
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)

    def close(self) -> None:
        super().close()
        self._runner.close()


def decode_battery(packet: bytes) -> int | None:
    """The charge in percent."""
    return packet[0] if len(packet) == 1 and packet[0] <= 100 else None


@contextmanager
def connect(
    make: Make, address: str, link: Link, loop: asyncio.AbstractEventLoop
) -> Iterator["Bluetooth[Any]"]:
    """Connect to the armband at `address`, or to the first one heard."""
    bluetooth: Bluetooth[Any] = Bluetooth(make, loop)
    try:
        bluetooth.connect(address, link)
        yield bluetooth
    finally:
        # Also after a failure: a client that is left over would double the callbacks.
        with suppress(DeviceError):
            bluetooth.disconnect()


def scan(make: Make, seconds: float) -> list[str]:
    """The addresses of the armbands that the adapter hears."""
    discovery = require("bleak").BleakScanner.discover(seconds, return_adv=True)
    heard = asyncio.run(_attempt(discovery, seconds + REPLY_SECONDS))
    return sorted(
        device.address for device, data in heard.values() if make.recognises(device, data)
    )


class Bluetooth(Generic[Characteristic]):
    """A blocking face on bleak. The event loop runs on the caller's thread, during each call."""

    route = "Bluetooth"

    def __init__(self, make: Make, loop: asyncio.AbstractEventLoop) -> None:
        self.address = ""
        self._make, self._loop = make, loop
        self._client: Any = None
        self._notifications: list[tuple[Characteristic, bytes]] = []
        self._notified = asyncio.Event()

    def connect(self, address: str, link: Link) -> None:
        bleak = require("bleak")
        search = bleak.BleakScanner.find_device_by_filter(
            lambda device, data: self._make.recognises(device, data, address),
            timeout=SCAN_SECONDS,
        )
        device = self._run(search, SCAN_SECONDS + REPLY_SECONDS, lambda: link.closing)
        if device is None:
            raise DeviceError(f"{self._make.not_found(address)} (`bluetoothctl disconnect`)")
        self.address = device.address.upper()
        self._client = bleak.BleakClient(device, timeout=CONNECT_SECONDS)
        self._run(self._client.connect(), CONNECT_SECONDS + REPLY_SECONDS, lambda: link.closing)

    def disconnect(self) -> None:
        if self._client is not None:
            self._run(self._client.disconnect())

    def read(self, characteristic: Characteristic) -> bytes:
        return bytes(self._run(self._client.read_gatt_char(characteristic.uuid)))

    def write(self, characteristic: Characteristic, data: bytes) -> None:
        self._run(self._client.write_gatt_char(characteristic.uuid, data, self._make.acknowledges))

    def subscribe(self, characteristic: Characteristic) -> None:
        def queue(_: object, data: bytearray) -> None:
            self._notifications.append((characteristic, bytes(data)))
            self._notified.set()

        # The other method has a socket for each characteristic, which loses the packets' order.
        method = {"use_start_notify": True}
        self._run(self._client.start_notify(characteristic.uuid, queue, bluez=method))

    def notifications(self) -> list[tuple[Characteristic, bytes]]:
        self._loop.run_until_complete(self._await_notification())
        notifications, self._notifications = self._notifications, []
        if not notifications and not self._client.is_connected:
            raise DeviceError(
                f"lost {self._make.name} {self.address}; charge it, or bring it closer"
            )
        return notifications

    async def _await_notification(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(POLL_SECONDS):
                await self._notified.wait()
        self._notified.clear()

    def _run(
        self,
        call: Coroutine[Any, Any, Result],
        seconds: float = REPLY_SECONDS,
        abandon: Callable[[], bool] = lambda: False,
    ) -> Result:
        task = self._loop.create_task(_attempt(call, seconds))
        while not task.done():
            self._loop.run_until_complete(asyncio.wait([task], timeout=POLL_SECONDS))
            if abandon() and not task.cancelling():
                task.cancel()
        if task.cancelled():
            raise DeviceError("the connection was abandoned")
        return task.result()


async def _attempt(call: Coroutine[Any, Any, Result], seconds: float) -> Result:
    try:
        async with asyncio.timeout(seconds):
            return await call
    except Exception as error:  # D-Bus, BlueZ and bleak share no base class.
        raise DeviceError(_explain(error)) from error


def _explain(error: Exception) -> str:
    text = f"{error!r} {error}".lower()
    for words, explanation in _TROUBLES.items():
        if any(word in text for word in words):
            return explanation
    return f"Bluetooth failed ({str(error) or 'no answer'}); charge the armband, or move closer"
