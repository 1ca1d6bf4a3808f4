"""Between signal messages and the plain types that the rest of the package uses."""

import array

import numpy as np
from builtin_interfaces.msg import Time
from std_msgs.msg import Header

from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.errors import InputError
from emg_ie_ros.msg import Cue, Signal
from emg_ie_ros.recordings.signal import fault_of, info_of
from emg_ie_ros.signals.stream import Block, StreamInfo


def to_stamp(nanoseconds: int) -> Time:
    seconds, rest = divmod(nanoseconds, NANOSECONDS)
    return Time(sec=seconds, nanosec=rest)


def to_nanoseconds(stamp: Time) -> int:
    return stamp.sec * NANOSECONDS + stamp.nanosec


def cue_message(name: str, seconds: float, stamp_ns: int, sender: str = "") -> Cue:
    header = Header(stamp=to_stamp(stamp_ns), frame_id=sender)
    return Cue(header=header, name=name, duration=float(seconds))


def signal_message(info: StreamInfo, block: Block, source: str) -> Signal:
    message = Signal(
        source=source,
        rate=float(info.rate),
        first_sample=int(block.first_sample),
        channels=info.channels,
        channel_names=list(info.channel_names),
        unit=info.unit,
        channel_units=list(info.channel_units),
        data=array.array("d", np.asarray(block.samples, dtype=np.float64).tobytes()),
    )
    message.header.stamp = to_stamp(int(block.stamp_ns))
    return message


def read_signal(name: str, message: Signal) -> tuple[StreamInfo, Block]:
    """The content of a message from the topic `name`. A malformed one raises `InputError`."""
    if fault := fault_of(message):
        raise InputError(f"{name}: {fault}")
    info = info_of(name, message)
    samples = np.frombuffer(message.data, dtype=np.float64).reshape(-1, message.channels)
    return info, Block(samples, message.first_sample, to_nanoseconds(message.header.stamp))
