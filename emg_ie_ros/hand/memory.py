"""What a hand node must still know after it has been respawned."""

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.files import write_whole
from emg_ie_ros.ros_home import state_of


class Memory:
    """The stop, and a simulated hand's angles, in a mapped file that outlives a killed process."""

    def __init__(self, key: str, joints: int) -> None:
        self._path = state_of("hand", key)
        blank = np.array([0.0, *[np.nan] * joints])
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not self._path.exists() or self._path.stat().st_size != blank.nbytes:
                write_whole(self._path, blank.tobytes())
            self._values = np.asarray(np.memmap(self._path, np.float64, "r+"))
        except OSError as error:
            raise InputError(
                f"hand: cannot keep the stop in {self._path} ({error.strerror});"
                " set ROS_HOME to a folder that you can write to"
            ) from error

    @property
    def stopped(self) -> bool:
        return bool(self._values[0])

    @stopped.setter
    def stopped(self, stopped: bool) -> None:
        self._values[0] = stopped

    @property
    def position(self) -> Floats | None:
        return self._values[1:].copy() if np.isfinite(self._values[1:]).all() else None

    def keep(self, position: Floats) -> None:
        self._values[1:] = position

    def forget(self) -> None:
        self._path.unlink(missing_ok=True)
