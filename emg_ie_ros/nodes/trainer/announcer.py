"""The trainer's side of `model`."""

import array

from rclpy.node import Node

from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.roster import Roster
from emg_ie_ros.retraining.keeper import Keeper, Running
from emg_ie_ros.retraining.wearer_names import DEFAULT


class Announcer:
    """Set `due`, and `announce` publishes what has changed as soon as no rival is in the graph."""

    def __init__(self, node: Node, roster: Roster, keeper: Keeper, wearer_before: str) -> None:
        self.due = False
        self._running: Running | None = None
        self._node, self._roster, self._keeper = node, roster, keeper
        # So that a named wearer with no model is always announced.
        self._wearer = wearer_before if keeper.wearer == DEFAULT else DEFAULT
        self._models = node.create_publisher(ModelFile, "model", qos.LATCHED)

    def announce(self) -> None:
        if not (self.due and self._roster.is_alone(self._roster.name, "model")):
            return
        self.due = False
        running, wearer = self._keeper.running, self._keeper.wearer
        if running and running is not self._running:
            self._publish(
                ModelFile(name=running.name, data=array.array("B", running.model.content))
            )
            self._node.get_logger().info(f"running {running.name}, the model {running.model.id}")
        elif running is None and (self._running or wearer != self._wearer):
            self._publish(ModelFile())  # Or the last store's model would go on moving the hand.
        self._running, self._wearer = running, wearer

    def _publish(self, message: ModelFile) -> None:
        message.header.stamp = self._node.get_clock().now().to_msg()
        message.header.frame_id = self._roster.name
        self._models.publish(message)
