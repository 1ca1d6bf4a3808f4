"""The fields of a sensor_msgs/Imu, whether rclpy or a bag made it, as a row of IMU_CHANNELS."""

from typing import Any

from emg_ie_ros.conventions import Floats
from emg_ie_ros.signals.stream import IMU_CHANNELS

_PARTS = {"q": "orientation", "a": "linear_acceleration", "g": "angular_velocity"}


def imu_values(message: Any) -> list[float]:
    return [getattr(getattr(message, _PARTS[name[0]]), name[1]) for name in IMU_CHANNELS]


def fill_imu(message: Any, row: Floats) -> None:
    for name, value in zip(IMU_CHANNELS, row.tolist(), strict=True):
        setattr(getattr(message, _PARTS[name[0]]), name[1], float(value))
