"""The `glove` node."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_ie_ros.devices.glove.calibration import Calibration
from emg_ie_ros.devices.glove.driver import HIGHEST_BAUD, Glove
from emg_ie_ros.devices.glove.formats import FORMATS
from emg_ie_ros.nodes.common import parameters
from emg_ie_ros.nodes.sources.device import DeviceNode


@dataclass(frozen=True)
class Parameters:
    port: str
    calibration: str
    driver: str = parameters.one_of(*FORMATS)
    baud: int = parameters.between(0, HIGHEST_BAUD)
    rate: float = parameters.between(0, 2000)
    contact_force: float = parameters.between(0.01, 100)


class GloveNode(DeviceNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("glove", **options)
        settings = parameters.declare(self, "glove", Parameters)
        path = Path(settings.calibration).expanduser() if settings.calibration else None
        calibration = Calibration.load(settings.driver, path)
        glove = Glove(
            calibration, settings.port, settings.baud, settings.rate, settings.contact_force
        )
        if not calibration.curves:
            self.get_logger().warning("publishing counts; for radians run `emg-ie glove calibrate`")
        self.serve(glove, "glove")
