"""The Myo's GATT characteristics, commands and packets. Integers are little-endian."""

import math
import struct
from enum import Enum
from typing import Protocol

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.devices.bluetooth import decode_battery as decode_battery
from emg_ie_ros.signals.stream import MYO_EMG, imu_info
from emg_ie_ros.signals.units import GRAVITY

IMU = imu_info(50.0)

# Signed EMG without mains hum, IMU data, and no on-board classifier.
START_STREAMING = bytes([0x01, 3, 2, 1, 0])
STOP_STREAMING = bytes([0x01, 3, 0, 0, 0])
NEVER_SLEEP = bytes([0x09, 1, 1])
NORMAL_SLEEP = bytes([0x09, 1, 0])
VIBRATIONS = {length: bytes([0x03, 1, length]) for length in (1, 2, 3)}


def _uuid(short: int) -> str:
    return f"d506{short:04x}-a904-deb9-4748-2c7f4a124842"


SERVICE = _uuid(0x0001)


class Characteristic(Enum):
    """Bluetooth stacks go by the UUID, and the dongle by the value's handle."""

    BATTERY = "00002a19-0000-1000-8000-00805f9b34fb", 0x11
    FIRMWARE = _uuid(0x0201), 0x17
    COMMAND = _uuid(0x0401), 0x19
    IMU = _uuid(0x0402), 0x1C
    EMG0 = _uuid(0x0105), 0x2B
    EMG1 = _uuid(0x0205), 0x2E
    EMG2 = _uuid(0x0305), 0x31
    EMG3 = _uuid(0x0405), 0x34

    def __init__(self, uuid: str, handle: int) -> None:
        self.uuid, self.handle = uuid, handle


EMG_ROTATION = (Characteristic.EMG0, Characteristic.EMG1, Characteristic.EMG2, Characteristic.EMG3)

# None stands for a characteristic that is not listed here, and for a damaged frame.
Notification = tuple[Characteristic | None, bytes]


class Connection(Protocol):
    """An open connection to an armband. Every method raises `DeviceError` once it is lost."""

    address: str
    route: str

    def read(self, characteristic: Characteristic) -> bytes: ...

    def write(self, characteristic: Characteristic, data: bytes) -> None:
        """Write, and wait for the armband's acknowledgement."""

    def subscribe(self, characteristic: Characteristic) -> None: ...

    def notifications(self) -> list[Notification]:
        """Those that have come, or none after a short wait."""


def decode_emg(packet: bytes) -> Floats | None:
    """Two samples, the earlier one first."""
    if len(packet) != 2 * MYO_EMG.channels:
        return None
    return np.frombuffer(packet, dtype=np.int8).reshape(2, MYO_EMG.channels).astype(np.float64)


def decode_imu(packet: bytes) -> Floats | None:
    """One sample of `IMU_CHANNELS` in SI units."""
    if len(packet) != 20:
        return None
    w, x, y, z, *motion = struct.unpack("<10h", packet)
    norm = math.hypot(w, x, y, z)
    if not 0.9 < norm / 16384 < 1.1:
        return None
    scales = [1 / norm] * 4 + [GRAVITY / 2048] * 3 + [math.radians(1 / 16)] * 3
    return np.array([[x, y, z, w, *motion]]) * scales


def decode_firmware(packet: bytes) -> str | None:
    return ".".join(map(str, struct.unpack_from("<3H", packet))) if len(packet) >= 6 else None


def not_found(address: str) -> str:
    return (
        f"no Myo {address + ' ' if address else ''}is advertising; charge it, move it to wake it,"
        " and disconnect it from other programs"
    )
