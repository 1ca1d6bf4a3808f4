"""Which releases of ROS and of libraries are installed. None of them is imported."""

import os
from importlib import metadata

# By rclpy's major version.
ROS_RELEASES = {"3": "humble", "7": "jazzy", "9": "kilted"}


def version_of(package: str) -> str:
    """Empty if it is not installed."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return ""


def rclpy_version() -> str:
    return version_of("ros-rclpy") or version_of("rclpy")


def ros_release() -> str:
    major = rclpy_version().partition(".")[0]
    return ROS_RELEASES.get(major, os.environ.get("ROS_DISTRO", "unknown"))
