"""How far ROS looks for other nodes."""

import os

DISCOVERY_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def discovery_is_local() -> bool:
    limited = os.environ.get(DISCOVERY_RANGE) in ("LOCALHOST", "OFF")
    return limited and not os.environ.get("ROS_STATIC_PEERS")
