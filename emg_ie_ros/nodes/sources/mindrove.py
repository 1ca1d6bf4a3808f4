"""The `mindrove` node."""

from dataclasses import dataclass
from typing import Any

from emg_ie_ros.devices.mindrove import MindRove
from emg_ie_ros.devices.motion import ORIENTATION
from emg_ie_ros.nodes.common import parameters
from emg_ie_ros.nodes.sources.worn import WornNode


@dataclass(frozen=True)
class Parameters:
    address: str
    frame_id: str
    highpass: float = parameters.between(0, 100)


class MindRoveNode(WornNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("mindrove", **options)
        given = parameters.declare(self, "mindrove", Parameters)
        armband = MindRove(given.address, given.highpass)
        self.add_imu(given.frame_id, lambda: [ORIENTATION])
        self.add_battery()
        self.serve(armband, "emg")
