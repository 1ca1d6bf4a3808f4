"""What the nodes of worn sensors share: beside `emg` they may have an IMU and a battery."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from sensor_msgs.msg import BatteryState, Imu

from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.base import Health, Level
from emg_ie_ros.nodes.common.imu_messages import imu_message
from emg_ie_ros.nodes.sources.device import DeviceNode
from emg_ie_ros.signals.stream import Block, StreamInfo, duration_ns

LOW_BATTERY_PERCENT = 15


class WornNode(DeviceNode):
    """A subclass calls `add_imu` and `add_battery`, as they apply, before `serve`."""

    def add_imu(self, frame_id: str, unmeasured: Callable[[], Sequence[str]] = tuple) -> None:
        self._frame_id, self._unmeasured = frame_id, unmeasured
        self._imu = self.create_publisher(Imu, "imu", qos.SIGNALS)

    def add_battery(self) -> None:
        self._battery = self.create_publisher(BatteryState, "battery", 10)
        self.create_timer(1.0, self._publish_battery, clock=self.steady_clock)

    def publish_block(self, info: StreamInfo, block: Block) -> None:
        if info.name != "imu":
            super().publish_block(info, block)
            return
        for row, sample in enumerate(block.samples):
            message = imu_message(sample, block.stamp_ns + duration_ns(row, info.rate))
            message.header.frame_id = self._frame_id
            for part in self._unmeasured():
                getattr(message, f"{part}_covariance")[0] = -1.0  # As sensor_msgs/Imu asks.
            self._imu.publish(message)

    def health(self) -> Health:
        health, percent = super().health(), self._source.battery_percent
        if percent is None:
            return health
        health.values.update(battery_percent=percent)
        if health.level is Level.OK and percent <= LOW_BATTERY_PERCENT:
            return replace(health, level=Level.WARN, message=f"battery at {percent}%; charge it")
        return health

    def _publish_battery(self) -> None:
        if (percent := self._source.battery_percent) is None:
            return
        unmeasured = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")
        message = BatteryState(
            percentage=percent / 100, present=True, **dict.fromkeys(unmeasured, math.nan)
        )
        message.header.stamp = self.get_clock().now().to_msg()
        self._battery.publish(message)
