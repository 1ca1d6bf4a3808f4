"""The `myo` node."""

import math
from dataclasses import dataclass, replace
from typing import Any

from sensor_msgs.msg import BatteryState, Imu

from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.devices.myo.armband import TRANSPORTS, Myo
from emg_ie_ros.devices.myo.protocol import IMU
from emg_ie_ros.errors import InputError
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import Health, Level
from emg_ie_ros.nodes.common.imu_messages import imu_message
from emg_ie_ros.nodes.sources.device import DeviceNode
from emg_ie_ros.signals.stream import Block, StreamInfo
from emg_ie_ros.srv import Vibrate

LOW_BATTERY_PERCENT = 15


@dataclass(frozen=True)
class Parameters:
    address: str
    port: str
    frame_id: str
    transport: str = parameters.one_of(*TRANSPORTS)


class MyoNode(DeviceNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("myo", **options)
        settings = parameters.declare(self, "myo", Parameters)
        self._frame_id = settings.frame_id
        self._myo = Myo(settings.transport, settings.address, settings.port)
        self._imu = self.create_publisher(Imu, "imu", qos.SIGNALS)
        self._battery = self.create_publisher(BatteryState, "battery", 10)
        self.create_timer(1.0, self._publish_battery, clock=self.steady_clock)
        self.create_service(Vibrate, "vibrate", self._vibrate)
        self.serve(self._myo, "emg")

    def publish_block(self, info: StreamInfo, block: Block) -> None:
        if info is IMU:
            message = imu_message(block.samples[0], block.stamp_ns)
            message.header.frame_id = self._frame_id
            self._imu.publish(message)
        else:
            super().publish_block(info, block)

    def health(self) -> Health:
        health, percent = super().health(), self._myo.battery_percent
        if percent is None:
            return health
        health.values.update(battery_percent=percent, firmware=self._myo.firmware)
        if health.level is Level.OK and percent <= LOW_BATTERY_PERCENT:
            return replace(health, level=Level.WARN, message=f"battery at {percent}%; charge it")
        return health

    def _publish_battery(self) -> None:
        if (percent := self._myo.battery_percent) is None:
            return
        unmeasured = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")
        message = BatteryState(
            percentage=percent / 100, present=True, **dict.fromkeys(unmeasured, math.nan)
        )
        message.header.stamp = self.get_clock().now().to_msg()
        self._battery.publish(message)

    def _vibrate(self, request: Vibrate.Request, response: Vibrate.Response) -> Vibrate.Response:
        try:
            self._myo.vibrate(request.length)
            response.success = True
        except (DeviceError, InputError) as error:
            response.message = str(error)
        return response
