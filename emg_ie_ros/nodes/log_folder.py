"""Starting ROS on a machine where its log folder cannot be written."""

import logging
import os
from contextlib import suppress

from rclpy.logging import get_logging_directory

logger = logging.getLogger(__name__)


def logging_arguments() -> list[str]:
    """For `rclpy.init`, which would refuse to start, although it logs to the terminal too."""
    with suppress(OSError, RuntimeError):
        folder = get_logging_directory()
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return []
    logger.warning("ROS's log folder cannot be written, so no log is kept; set ROS_LOG_DIR")
    return ["--ros-args", "--disable-external-lib-logs", "--"]
