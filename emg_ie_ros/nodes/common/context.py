"""Starting and ending ROS in this process."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import rclpy
from rclpy.logging import get_logging_directory
from rclpy.signals import SignalHandlerOptions

from emg_ie_ros.discovery_range import ZENOH_EXPOSURE, discovery_is_limited, uses_zenoh
from emg_ie_ros.errors import InputError
from emg_ie_ros.resources import share
from emg_ie_ros.versions import ros_release

logger = logging.getLogger(__name__)

# rclpy does not give them back.
_arguments: list[str] = []


def given_arguments() -> Sequence[str]:
    """The ROS arguments of the open `ros_context`."""
    return _arguments


@contextmanager
def ros_context(ros_arguments: Sequence[str] = ()) -> Iterator[None]:
    """Signals are left to the caller, so that nodes can close while ROS still works."""
    if ros_arguments and ros_arguments[0] != "--ros-args":
        raise InputError(f"unexpected {ros_arguments[0]!r}; ROS arguments follow --ros-args")
    default_to_own_profile()
    warn_of_zenoh()
    try:
        rclpy.init(
            args=["emg-ie", *_logging_arguments(), *ros_arguments],
            signal_handler_options=SignalHandlerOptions.NO,
        )
    except RuntimeError as error:
        raise InputError(f"ROS did not start: {error}") from error
    _arguments[:] = ros_arguments
    try:
        yield
    finally:
        _arguments.clear()
        rclpy.try_shutdown()


def default_to_own_profile() -> None:
    """config/fastrtps.xml says why. A profile of the user's own is left in force."""
    for name in ("FASTRTPS", "FASTDDS"):
        in_folder = Path(f"DEFAULT_{name}_PROFILES.xml").exists()
        if in_folder or f"{name}_DEFAULT_PROFILES_FILE" in os.environ:
            return
    name = "FASTRTPS" if ros_release() in ("humble", "jazzy") else "FASTDDS"
    os.environ[f"{name}_DEFAULT_PROFILES_FILE"] = str(share("config", f"{name.lower()}.xml"))


@cache
def warn_of_zenoh() -> None:
    if discovery_is_limited() and uses_zenoh():
        logger.warning(ZENOH_EXPOSURE)


def _logging_arguments() -> list[str]:
    """ROS would refuse to start without a log folder, although it logs to the terminal too."""
    with suppress(OSError, RuntimeError):
        folder = get_logging_directory()
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return []
    logger.warning("ROS's log folder cannot be written, so no log is kept; set ROS_LOG_DIR")
    return ["--ros-args", "--disable-external-lib-logs", "--"]
