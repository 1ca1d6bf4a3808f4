"""The fields of a Signal message, whether rclpy or a bag made it."""

from typing import Any

from emg_ie_ros.signals.stream import HIGHEST_RATE, LOWEST_RATE, StreamInfo

# Counters are kept in signed 64 bits, and added to.
LARGEST_COUNTER = 2**62


def fault_of(message: Any) -> str:
    """What makes the message unusable, if anything."""
    if not message.channels or len(message.data) % message.channels:
        return f"a message has {len(message.data)} values for {message.channels} channels"
    if not LOWEST_RATE <= message.rate <= HIGHEST_RATE:
        return f"a message gives the rate as {message.rate:g} Hz"
    if message.first_sample >= LARGEST_COUNTER:
        return f"a message's counter is {message.first_sample}; count from 0"
    return ""


def info_of(name: str, message: Any) -> StreamInfo:
    """Names or units are left out unless each channel has one."""
    channels, names, units = message.channels, message.channel_names, message.channel_units
    return StreamInfo(
        name,
        message.rate,
        channels,
        message.unit,
        tuple(names) if len(names) == channels else (),
        tuple(units) if len(units) == channels else (),
    )
