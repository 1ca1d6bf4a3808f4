"""How far ROS looks for other nodes."""

import os

DISCOVERY_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
ZENOH_EXPOSURE = (
    f"Zenoh ignores {DISCOVERY_RANGE}, so whoever reaches its router can move the hand;"
    " have the router listen on localhost only (see docs/safety.md)"
)


def uses_zenoh() -> bool:
    return "zenoh" in os.environ.get("RMW_IMPLEMENTATION", "")


def discovery_is_limited() -> bool:
    return os.environ.get(DISCOVERY_RANGE) in ("LOCALHOST", "OFF")


def discovery_is_local() -> bool:
    return discovery_is_limited() and not os.environ.get("ROS_STATIC_PEERS")
