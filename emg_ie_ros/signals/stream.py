"""What a stream of samples is, whether it comes from a device, a topic or a file."""

from dataclasses import dataclass

from emg_ie_ros.conventions import NANOSECONDS, Floats

STREAM_NAMES = ("emg", "eeg", "glove", "imu")
IMU_CHANNELS = ("qx", "qy", "qz", "qw", "ax", "ay", "az", "gx", "gy", "gz")


@dataclass(frozen=True)
class StreamInfo:
    """The fixed facts of a stream. Its `name` is also its topic."""

    name: str
    rate: float
    channels: int
    unit: str = ""
    channel_names: tuple[str, ...] = ()
    channel_units: tuple[str, ...] = ()


@dataclass(frozen=True)
class Block:
    """Consecutive samples, shaped (samples, channels), with the first one's counter and time."""

    samples: Floats
    first_sample: int
    stamp_ns: int


def duration_ns(samples: int, rate: float) -> int:
    return round(samples * NANOSECONDS / rate)
