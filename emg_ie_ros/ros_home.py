"""Where nodes keep what must outlive their process."""

import os
from pathlib import Path
from urllib.parse import quote


def state_folder() -> Path:
    home = os.environ.get("ROS_HOME") or "~/.ros"
    # Path.expanduser would raise for a user who has no home.
    return Path(os.path.expanduser(home), "emg_ie_ros").absolute()  # noqa: PTH111


def state_of(kind: str, key: str) -> Path:
    """A path for one node of this kind, apart from those in other ROS domains."""
    return state_folder() / kind / quote(f"{os.environ.get('ROS_DOMAIN_ID') or 0}{key}", safe="")
