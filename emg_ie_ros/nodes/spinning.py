"""Spinning a node at a low cost for each message.

rclpy's executor builds a wait set twice for each message, which takes many times as long as a
decision does.
"""

import math
import time
from contextlib import suppress
from typing import Any

from rclpy.event_handler import EventHandler
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.impl.implementation_singleton import rclpy_implementation

from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.nodes.base import ReportingNode
from emg_ie_ros.nodes.gate import drain

EVENT_SECONDS = 0.5
CHORE_SECONDS = 0.1


class NodeExecutor(SingleThreadedExecutor):
    def __init__(self, node: ReportingNode) -> None:
        super().__init__()
        self._node = node
        self._events_at, self._events_due = -math.inf, True
        self.add_node(node)

    def step(self) -> None:
        """Do some of the node's work. `wake` ends the wait, as a time limit costs a timer."""
        now = time.monotonic()
        self._events_due = now - self._events_at > EVENT_SECONDS
        if self._events_due:
            self._events_at = now
        if self._node.urgent:
            self._serve_urgent(now + CHORE_SECONDS)
            self._do_chores()
        else:
            self.spin_once()

    def can_execute(self, entity: Any) -> bool:
        # QoS events only log a mismatch, and keep until they are taken, so they seldom join a wait.
        return (self._events_due or type(entity) is not EventHandler) and super().can_execute(
            entity
        )

    def _serve_urgent(self, until: float) -> None:
        urgent = self._node.urgent
        wait_set = rclpy_implementation.WaitSet(len(urgent), 0, 0, 0, 0, 0, self.context.handle)
        # It ends just after a message, so that the chores fall in the pause before the next.
        while time.monotonic() < until:
            wait_set.clear_entities()
            for subscription in urgent:
                wait_set.add_subscription(subscription.handle)
            wait_set.wait(round(CHORE_SECONDS * NANOSECONDS))
            for subscription in urgent:
                drain(subscription)

    def _do_chores(self) -> None:
        with suppress(TimeoutException):
            while True:
                task, *_ = self.wait_for_ready_callbacks(0)
                task()
                task.result()  # Raises what the callback raised.
