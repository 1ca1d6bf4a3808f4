"""The gForce's GATT characteristics, commands and packets. Integers are little-endian."""

import struct
from enum import Enum
from typing import NamedTuple

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.devices.bluetooth import Make

CHANNELS = 8
PACKET_BYTES = 128
# For each resolution in bits.
HIGHEST_RATES = {8: 1000, 12: 500}
NUMBERS = 256

# A command is its code and its arguments. The reply is a status, that code, and any values.
NUMBER_PACKETS = bytes([0x26, 1])
PLAIN_PACKETS = bytes([0x26, 0])
GET_EMG_FORMAT = bytes([0x46])
START_STREAMING = struct.pack("<BI", 0x4F, 0x80)
STOP_STREAMING = struct.pack("<BI", 0x4F, 0)
GET_BATTERY = bytes([0x08])
DONE = 0
REFUSALS = {1: "not supported", 2: "a bad parameter", 3: "failed", 4: "timed out"}

_SET_EMG_FORMAT = 0x3F
_EMG, _NUMBERED, _PIECE = 0x08, 0x80, 0xFF


class Characteristic(Enum):
    COMMAND = "f000ffe1-0451-4000-b000-000000000000"
    DATA = "f000ffe2-0451-4000-b000-000000000000"

    @property
    def uuid(self) -> str:
        return self.value


def not_found(address: str) -> str:
    return (
        f"no gForce {address + ' ' if address else ''}is advertising; charge it, hold its button"
        " for a second, and disconnect it from other programs"
    )


GFORCE = Make("gForce", "0000ffd0-0000-1000-8000-00805f9b34fb", not_found, name_prefix="gForce")


def set_emg_format(rate: int, bits: int) -> bytes:
    """Its arguments are also the values that answer `GET_EMG_FORMAT`."""
    return struct.pack("<BHHBB", _SET_EMG_FORMAT, rate, 2**CHANNELS - 1, PACKET_BYTES, bits)


class Pieces:
    """Joins a packet that was too long for one notification. Its pieces count down to 0."""

    def __init__(self) -> None:
        self._joined = b""
        self._expected: int | None = None

    def join(self, notification: bytes) -> bytes | None:
        """The packet that this ends. One that lacks its first pieces comes out too short."""
        if len(notification) < 2 or notification[0] != _PIECE:
            return notification
        left = notification[1]
        self._joined = (self._joined if left == self._expected else b"") + notification[2:]
        self._expected = left - 1
        return None if left else self._joined


class Emg(NamedTuple):
    samples: Floats
    number: int | None


def decode_emg(packet: bytes, bits: int) -> Emg | None:
    """Counts about the middle of the converter's range, and the packet's number if it has one."""
    header, body = packet[:-PACKET_BYTES], packet[-PACKET_BYTES:]
    # The number has one byte in the maker's older SDK and two in its newer. The low one will do.
    if header == bytes([_EMG]):
        number = None
    elif len(header) in (2, 3) and header[0] & ~_NUMBERED == _EMG:
        number = header[1]
    else:
        return None
    counts = np.frombuffer(body, "u1" if bits == 8 else "<u2").reshape(-1, CHANNELS)
    if int(counts.max()) >= 2**bits:
        return None
    return Emg(counts.astype(np.float64) - 2 ** (bits - 1), number)
