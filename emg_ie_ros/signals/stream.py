"""What a stream of samples is, whether it comes from a device, a topic or a file."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_ie_ros.conventions import NANOSECONDS, Floats, Ints

BIOSIGNALS = ("emg", "eeg")
# Those that travel as Signal messages.
SIGNAL_KINDS = (*BIOSIGNALS, "glove")
# In the order in which they take the lead.
STREAM_NAMES = (*SIGNAL_KINDS, "imu")
IMU_CHANNELS = ("qx", "qy", "qz", "qw", "ax", "ay", "az", "gx", "gy", "gz")
IMU_UNITS = (*["1"] * 4, *["m/s^2"] * 3, *["rad/s"] * 3)
LOWEST_RATE = 0.01
HIGHEST_RATE = 1e6


@dataclass(frozen=True)
class StreamInfo:
    """The fixed facts of a stream. Its `name` is also its topic."""

    name: str
    rate: float
    channels: int
    unit: str = ""
    channel_names: tuple[str, ...] = ()
    channel_units: tuple[str, ...] = ()

    @classmethod
    def of_channels(
        cls, name: str, rate: float, names: Sequence[str], units: Sequence[str]
    ) -> "StreamInfo":
        """A shared unit is stated once. The names count only if every channel has one."""
        unit, own_units = (units[0], ()) if len(set(units)) == 1 else ("", tuple(units))
        return cls(name, rate, len(units), unit, tuple(names) if all(names) else (), own_units)


MYO_EMG = StreamInfo("emg", 200.0, 8, "count")


def imu_info(rate: float) -> StreamInfo:
    return StreamInfo.of_channels("imu", rate, IMU_CHANNELS, IMU_UNITS)


@dataclass(frozen=True)
class Block:
    """Consecutive samples, shaped (samples, channels), with the first one's counter and time."""

    samples: Floats
    first_sample: int
    stamp_ns: int


def duration_ns(samples: int, rate: float) -> int:
    return round(samples * NANOSECONDS / rate)


def durations_ns(samples: Ints, rate: float) -> Ints:
    return np.rint(samples * (NANOSECONDS / rate)).astype(np.int64)
