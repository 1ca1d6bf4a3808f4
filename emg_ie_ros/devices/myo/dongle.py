"""A Myo through its own BLED112 dongle, a serial device that BlueZ cannot use."""

import struct
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial
from serial.tools import list_ports

from emg_ie_ros.devices.link import DeviceError, Link
from emg_ie_ros.devices.myo import bgapi, protocol
from emg_ie_ros.devices.myo.bgapi import Frame, Message
from emg_ie_ros.devices.myo.protocol import Characteristic, Notification
from emg_ie_ros.devices.serial_port import open_port, read_available

USB_ID = (0x2458, 0x0001)
BAUD = 115200  # Nominal: the port is virtual.
REPLY_SECONDS = 2.0
SCAN_SECONDS = 5.0
CONNECTION_SLOTS = 3
# Every 7.5 ms, with a supervision timeout of 640 ms and no latency.
CONNECTION_TIMING = struct.pack("<4H", 6, 6, 64, 0)
GENERAL_DISCOVERY, CONNECTED_FLAG, READ_VALUE, NOTIFY = b"\x01", 0x01, 0, b"\x01\x00"
REASONS = {0x0208: "the link timed out", 0x0213: "it closed the link"}

_BY_HANDLE = {characteristic.handle: characteristic for characteristic in Characteristic}


def dongle_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports() if (port.vid, port.pid) == USB_ID)


@contextmanager
def connect(port: str, address: str, link: Link) -> Iterator["Dongle"]:
    """Connect to the armband at `address`, or the first one heard, on `port` or a free dongle."""
    with _open_dongle(port) as connection:
        dongle = Dongle(connection)
        dongle.reset()
        try:
            dongle.connect(address, link)
            yield dongle
        finally:
            with suppress(DeviceError, OSError):
                dongle.reset()


def scan(port: str, seconds: float) -> list[str]:
    """The addresses of the armbands that the dongle hears."""
    with open_port(port, BAUD) as connection:
        dongle = Dongle(connection)
        dongle.reset()
        heard = {_address_text(peer) for peer in dongle.scan(seconds) if peer}
        dongle.reset()
    return sorted(heard)


class Dongle:
    """One command and one GATT procedure at a time. Events may come in between."""

    def __init__(self, connection: serial.Serial) -> None:
        self.address = ""
        self.route = f"the dongle on {connection.port}"
        self._serial = connection
        self._parser = bgapi.Parser()
        self._frames: deque[Frame] = deque()
        self._notifications: list[Notification] = []
        self._slot = b""

    def reset(self) -> None:
        """End whatever a program before us, or we ourselves, left running."""
        self._slot = b""
        self._ask(Message.END_PROCEDURE)
        for slot in range(CONNECTION_SLOTS):
            self._ask(Message.DISCONNECT, bytes([slot]))

    def scan(self, seconds: float) -> Iterator[bytes]:
        """The address and address type of each Myo as it is heard, or empty bytes meanwhile."""
        self._check(self._ask(Message.SCAN, GENERAL_DISCOVERY), "scan")
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            yield b""
            for message, payload in self._receive():
                services = bgapi.advertised_services(payload[Message.ADVERTISEMENT.size :])
                if message is Message.ADVERTISEMENT and protocol.SERVICE in services:
                    yield payload[2:9]

    def connect(self, address: str, link: Link) -> None:
        for peer in self.scan(SCAN_SECONDS):
            if link.closing:
                break
            if peer and address in ("", _address_text(peer)):
                self._ask(Message.END_PROCEDURE)
                reply = self._ask(Message.CONNECT, peer + CONNECTION_TIMING)
                self._check(reply[:2], "connect")
                self._slot, self.address = reply[2:], _address_text(peer)
                while not self._await(Message.STATUS)[1] & CONNECTED_FLAG:
                    pass
                self._notifications.clear()
                return
        raise DeviceError(protocol.not_found(address))

    def read(self, characteristic: Characteristic) -> bytes:
        target = self._slot + struct.pack("<H", characteristic.handle)
        self._check(self._ask(Message.READ, target)[1:], "read")
        return self._await(Message.VALUE, target + bytes([READ_VALUE]))[Message.VALUE.size :]

    def write(self, characteristic: Characteristic, data: bytes) -> None:
        self._write(characteristic.handle, data)

    def subscribe(self, characteristic: Characteristic) -> None:
        self._write(characteristic.handle + 1, NOTIFY)  # Its configuration descriptor.

    def notifications(self) -> list[Notification]:
        if not self._notifications:
            for frame in self._receive():
                self._note(*frame)
        notifications, self._notifications = self._notifications, []
        return notifications

    def _write(self, handle: int, data: bytes) -> None:
        request = self._slot + struct.pack("<HB", handle, len(data)) + data
        self._check(self._ask(Message.WRITE, request)[1:], "write")
        self._check(self._await(Message.DONE, self._slot)[1:3], "write")

    def _ask(self, response: Message, payload: bytes = b"") -> bytes:
        self._serial.write(bgapi.command(response, payload))
        return self._await(response)

    def _await(self, wanted: Message, start: bytes = b"") -> bytes:
        deadline = time.monotonic() + REPLY_SECONDS
        while time.monotonic() < deadline:
            for message, payload in self._receive():
                if message is wanted and payload.startswith(start):
                    return payload
                self._note(message, payload)
        if wanted.key[0] == bgapi.RESPONSE:
            raise DeviceError(f"{self.route} does not answer; replug it, or check that it is one")
        raise DeviceError(f"Myo {self.address} does not answer; bring it closer to the dongle")

    def _receive(self) -> Iterator[Frame]:
        """The frames that have come, or none after a short wait. Those not taken are kept."""
        if not self._frames:
            self._frames += self._parser.feed(read_available(self._serial))
        while self._frames:
            yield self._frames.popleft()

    def _note(self, message: Message | None, payload: bytes) -> None:
        if message is None:
            self._notifications.append((None, b""))
        elif message is Message.VALUE and payload[:1] == self._slot:
            handle = int.from_bytes(payload[1:3], "little")
            self._notifications.append((_BY_HANDLE.get(handle), payload[message.size :]))
        elif message is Message.DISCONNECTED and payload[:1] == self._slot:
            code = int.from_bytes(payload[1:], "little")
            raise DeviceError(
                f"lost Myo {self.address}: {REASONS.get(code, f'reason {code:04X}')};"
                " charge it, or bring it closer to the dongle"
            )

    def _check(self, result: bytes, action: str) -> None:
        if code := int.from_bytes(result, "little"):
            raise DeviceError(f"{self.route} failed to {action} (error {code:04X}); replug it")


def _open_dongle(port: str) -> serial.Serial:
    failure = DeviceError("no BLED112 dongle is plugged in")
    for candidate in [port] if port else dongle_ports():
        try:
            return open_port(candidate, BAUD)
        except DeviceError as error:
            failure = error
    raise failure


def _address_text(peer: bytes) -> str:
    return peer[5::-1].hex(":").upper()
