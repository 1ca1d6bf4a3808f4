"""The `myo` node."""

from dataclasses import dataclass
from typing import Any

from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.devices.myo.armband import TRANSPORTS, Myo
from emg_ie_ros.errors import InputError
from emg_ie_ros.nodes.common import parameters
from emg_ie_ros.nodes.common.base import Health
from emg_ie_ros.nodes.sources.worn import WornNode
from emg_ie_ros.srv import Vibrate


@dataclass(frozen=True)
class Parameters:
    address: str
    port: str
    frame_id: str
    transport: str = parameters.one_of(*TRANSPORTS)


class MyoNode(WornNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("myo", **options)
        settings = parameters.declare(self, "myo", Parameters)
        self._myo = Myo(settings.transport, settings.address, settings.port)
        self.add_imu(settings.frame_id)
        self.add_battery()
        self.create_service(Vibrate, "vibrate", self._vibrate)
        self.serve(self._myo, "emg")

    def health(self) -> Health:
        health = super().health()
        if "battery_percent" in health.values:
            health.values.update(firmware=self._myo.firmware)
        return health

    def _vibrate(self, request: Vibrate.Request, response: Vibrate.Response) -> Vibrate.Response:
        try:
            self._myo.vibrate(request.length)
            response.success = True
        except (DeviceError, InputError) as error:
            response.message = str(error)
        return response
