"""The model that a node's `model` parameter names."""

import re
from pathlib import Path

from emg_ie_ros.model.model import Model

SIMULATED = re.compile(r"simulated:(\d+)")
SIMULATED_REPETITIONS = 6


def open_model(name: str) -> Model:
    """A model file, or for "simulated:SEED" one that is trained now on that simulated wearer."""
    if simulated := SIMULATED.fullmatch(name):
        from emg_ie_ros.devices.wearer import Wearer
        from emg_ie_ros.model.training.fitting import train

        return train([Wearer(int(simulated[1])).record(repetitions=SIMULATED_REPETITIONS)])
    return Model.load(Path(name).expanduser())
