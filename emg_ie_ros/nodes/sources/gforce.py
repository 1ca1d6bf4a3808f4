"""The `gforce` node."""

from dataclasses import dataclass
from typing import Any

from emg_ie_ros.devices.gforce.armband import GForce
from emg_ie_ros.nodes.common import parameters
from emg_ie_ros.nodes.sources.worn import WornNode


@dataclass(frozen=True)
class Parameters:
    address: str
    rate: float
    bits: int


class GForceNode(WornNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("gforce", **options)
        given = parameters.declare(self, "gforce", Parameters)
        armband = GForce(given.address, round(given.rate), given.bits)
        self.add_battery()
        self.serve(armband, "emg")
