"""A subscription to a signal that hears any driver."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import ReliabilityPolicy

from emg_ie_ros.nodes.common import qos


class Inlet:
    """Reliable, until `adapt` finds a best-effort publisher, which a reliable one cannot hear."""

    def __init__(
        self, node: Node, kind: type, topic: str, hear: Callable[[Any], None], **options: Any
    ) -> None:
        self._node = node
        # rclpy would warn that such a publisher's messages never arrive.
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
        self._subscribe = partial(
            node.create_subscription, kind, topic, hear, event_callbacks=quiet, **options
        )
        self.subscription = self._subscribe(qos.SIGNALS)

    def adapt(self) -> None:
        node, reliable = self._node, self.subscription
        if reliable.qos_profile.reliability != ReliabilityPolicy.RELIABLE:
            return
        for publisher in node.get_publishers_info_by_topic(reliable.topic_name):
            if publisher.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT:
                # It is muted and not destroyed, as the executor may be waiting on it.
                reliable.callback = lambda _: None
                self.subscription = self._subscribe(qos.unreliable(qos.SIGNALS.depth))
                node.get_logger().warning(
                    f"{reliable.topic_name} is published best-effort, so a lost block is not"
                    " sent again; make its publisher reliable if there are gaps"
                )
                return
