"""An emulated Myo, and its BLED112 dongle. Neither shares a constant with the driver."""

import struct
import threading
import time

import numpy as np

from support.peripheral import Peripheral
from support.serial_device import SerialDevice

ADDRESS = "C8:2F:84:E5:88:AF"
BATTERY, FIRMWARE, COMMAND, IMU, CLASSIFIER = 0x11, 0x17, 0x19, 0x1C, 0x23
EMG = (0x2B, 0x2E, 0x31, 0x34)
MYO = "d506{}-a904-deb9-4748-2c7f4a124842".format
GATT = {
    "0000180f-0000-1000-8000-00805f9b34fb": {BATTERY: "00002a19-0000-1000-8000-00805f9b34fb"},
    MYO("0001"): {FIRMWARE: MYO("0201"), COMMAND: MYO("0401")},
    MYO("0002"): {IMU: MYO("0402")},
    MYO("0005"): dict(zip(EMG, map(MYO, ["0105", "0205", "0305", "0405"]), strict=True)),
}
# As a real armband sent it: the padded name, the flags, and the control service.
ADVERTISEMENT = bytes.fromhex(
    "09 08 4D 79 6F 00 00 00 00 00 02 01 06 11 06 42 48 12 4A 7F 2C 48 47 B9 DE 04 A9 01 00 06 D5"
)
# No rotation, (0, 0, 1) g and (10, 0, -10) degrees a second.
LEVEL = bytes.fromhex("00 40 00 00 00 00 00 00 00 00 00 00 00 08 A0 00 00 00 60 FF")


def numbered(count=20_000):
    """Samples that tell their own row: see `rows_of`."""
    rows = np.arange(count)
    noise = np.random.default_rng(0).integers(-128, 128, (count, 6))
    return np.column_stack([rows // 256 - 128, rows % 256 - 128, noise])


def rows_of(samples):
    return ((samples[:, 0] + 128) * 256 + samples[:, 1] + 128).astype(int)


class Armband(Peripheral):
    """The GATT server. While it streams, it plays `samples` at 200 Hz, round and round."""

    name, service, gatt = "Renamed", MYO("0001"), GATT

    def __init__(self, samples=None, address=ADDRESS):
        super().__init__(address)
        self.samples = np.asarray(numbered() if samples is None else samples, dtype=np.int8)
        self.values = {BATTERY: bytes([80]), FIRMWARE: bytes.fromhex("01 00 05 00 B2 07 02 00")}
        self.doubled = False
        self.loses = lambda packet: False
        self._lock = threading.Lock()

    def disconnect(self):
        with self._lock:
            super().disconnect()

    def write(self, handle, data):
        assert handle == COMMAND
        assert data[1] == len(data) - 2
        self.commands[-1].append(bytes(data).hex(" "))
        if data[0] == 1:
            self._due = time.monotonic() if data[2] in (2, 3) else None

    def notifications(self):
        """The (handle, bytes) that have fallen due."""
        due = [self.extra.popleft() for _ in range(len(self.extra))]
        with self._lock:
            while self._due is not None and self._due <= time.monotonic():
                due += self._next_packets()
                self._due += 0.01
            due = [packet for packet in due if packet[0] in (*self._subscribed, CLASSIFIER)]
        return [] if self.mute else [packet for packet in due for _ in range(1 + self.doubled)]

    def _next_packets(self):
        number, self.packets = self.packets, self.packets + 1
        pair = self.samples.take([2 * number, 2 * number + 1], axis=0, mode="wrap")
        emg = [] if self.loses(number) else [(EMG[number % 4], pair.tobytes())]
        return emg + [(IMU, LEVEL)] * (number % 2)


class Dongle(SerialDevice):
    def __init__(self, link, *armbands):
        super().__init__(link)
        self.armbands = armbands
        self.heard = bytearray()
        self.peer = None

    def powered_on(self):
        self._commands = b""
        self._scanning = False
        self._drop()

    def received(self, data):
        self.heard += data
        self._commands += data
        while len(self._commands) >= 4 and len(self._commands) >= 4 + self._commands[1]:
            kind, size, group, number = self._commands[:4]
            payload, self._commands = self._commands[4 : 4 + size], self._commands[4 + size :]
            assert kind == 0
            self.tick()  # Events come between a command and its response.
            response, *events = self._obey((group, number), payload)
            self._frame(0x00, group, number, response)
            for event in events:
                self._frame(0x80, *event)

    def tick(self):
        if self._scanning:
            self._advertise("00:11:22:33:44:55", bytes.fromhex("02 01 06 04 09 4D 79 6F"))
            for armband in self.armbands:
                if armband.advertising:
                    self._advertise(armband.address, ADVERTISEMENT)
        if self.peer and not self.peer.in_range:
            self._drop()
            self.send(bytes.fromhex("80 03 03 04 00 08 02"))  # Captured from a real dongle.
        for handle, data in self.peer.notifications() if self.peer else ():
            self._frame(0x80, 4, 5, struct.pack("<BHBB", 0, handle, 1, len(data)) + data)

    def _obey(self, command, payload):
        if command == (6, 2):
            busy, self._scanning = self._scanning, True
            return [b"\x81\x01" if busy else b"\0\0"]
        if command == (6, 4):
            busy, self._scanning = self._scanning, False
            return [b"\0\0" if busy else b"\x81\x01"]
        if command == (6, 3):
            return self._connect(payload)
        if payload[0] or not self.peer:
            return [payload[:1] + b"\x86\x01"]
        if command == (3, 0):
            self._drop()
            return [b"\0\0\0", (3, 4, b"\0\x16\x02")]
        handle = int.from_bytes(payload[1:3], "little")
        if command == (4, 4):
            value = self.peer.values[handle]
            return [b"\0\0\0", (4, 5, payload + bytes([0, len(value)]) + value)]
        assert command == (4, 5)
        assert payload[3] == len(payload) - 4
        if handle - 1 in (*EMG, IMU, BATTERY) and payload[4:] == b"\x01\0":
            self.peer.subscribe(handle - 1)
        else:
            self.peer.write(handle, payload[4:])
        return [b"\0\0\0", (4, 1, b"\0\0\0" + payload[1:3])]

    def _connect(self, payload):
        if self._scanning or self.peer:
            return [b"\x81\x01\0"]
        for armband in self.armbands:
            if armband.advertising and _on_air(armband.address) == payload[:6]:
                self.peer = armband
                armband.connect()
                return [b"\0\0\0", (3, 0, b"\0\x05" + payload[:7] + payload[9:] + b"\xff")]
        return [b"\0\0\0"]

    def _drop(self):
        if self.peer:
            self.peer.disconnect()
        self.peer = None

    def _advertise(self, address, data):
        self._frame(0x80, 6, 0, b"\xc4\0" + _on_air(address) + bytes([0, 255, len(data)]) + data)

    def _frame(self, kind, group, number, payload):
        self.send(bytes([kind, len(payload), group, number]) + payload)


def _on_air(address):
    return bytes.fromhex(address.replace(":", ""))[::-1]
