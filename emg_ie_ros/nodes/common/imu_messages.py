"""Between sensor_msgs/Imu and a row of IMU_CHANNELS."""

import numpy as np
from sensor_msgs.msg import Imu

from emg_ie_ros.conventions import NANOSECONDS, STALE_SECONDS, Floats
from emg_ie_ros.nodes.common.signal_messages import to_nanoseconds, to_stamp
from emg_ie_ros.recordings.imu import fill_imu, imu_values
from emg_ie_ros.signals.stream import Block


class ImuBlocks:
    """The messages have no counter, so a pause in their stamps stands for a gap."""

    def __init__(self) -> None:
        self._counter = self._stamp_ns = 0

    def read(self, message: Imu) -> Block:
        stamp_ns = to_nanoseconds(message.header.stamp)
        paused = stamp_ns - self._stamp_ns > STALE_SECONDS * NANOSECONDS
        self._counter, self._stamp_ns = self._counter + 1 + paused, stamp_ns
        return Block(np.array([imu_values(message)]), self._counter, stamp_ns)


def imu_message(row: Floats, stamp_ns: int) -> Imu:
    message = Imu()
    message.header.stamp = to_stamp(int(stamp_ns))
    fill_imu(message, row)
    return message
