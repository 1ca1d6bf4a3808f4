"""Between sensor_msgs/Imu and a row of IMU_CHANNELS."""

import numpy as np
from sensor_msgs.msg import Imu

from emg_ie_ros.conventions import Floats
from emg_ie_ros.nodes.signal_messages import to_stamp
from emg_ie_ros.recordings.imu import fill_imu, imu_values


def imu_row(message: Imu) -> Floats:
    return np.array(imu_values(message))


def imu_message(row: Floats, stamp_ns: int) -> Imu:
    message = Imu()
    message.header.stamp = to_stamp(int(stamp_ns))
    fill_imu(message, row)
    return message
