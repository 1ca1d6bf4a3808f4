"""Spinning a node at a low cost for each message.

For every callback rclpy's executor builds two wait sets and a task, which takes many times as long
as a decision does. So messages, timers and guard conditions are served here, and only the rest is
left to rclpy.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from rclpy.event_handler import EventHandler
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node

from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.nodes.common.queues import drain

# QoS events only log a mismatch, and keep until they are taken, so they seldom join a wait.
EVENT_SECONDS = 0.5


class NodeExecutor(SingleThreadedExecutor):
    def __init__(self, node: Node) -> None:
        super().__init__(context=node.context)
        self._node = node
        self._events_at, self._events_due = -math.inf, True
        # Replies and actions resume coroutines, which only rclpy's own loop can do.
        self._is_plain = not any(node.clients) and all(map(_is_event, node.waitables))
        self.add_node(node)

    def step(self) -> None:
        """Do some of the node's work. `wake` ends the wait, as a time limit costs a timer."""
        now = time.monotonic()
        self._events_due = now - self._events_at > EVENT_SECONDS
        if self._events_due:
            self._events_at = now
        if self._is_plain:
            self._serve_plain(until=now + EVENT_SECONDS)
            self._serve_others()
        else:
            self.spin_once()

    def can_execute(self, entity: Any) -> bool:
        return (self._events_due or not _is_event(entity)) and super().can_execute(entity)

    def _serve_plain(self, until: float) -> None:
        """Return early if a service is called, or if the executor is woken."""
        node = self._node
        subscriptions, guards, timers, services = (
            list(filter(self.can_execute, entities))
            for entities in (node.subscriptions, node.guards, node.timers, node.services)
        )
        sizes = len(subscriptions), len(guards) + 1, len(timers), 0, len(services), 0
        wait_set = rclpy_implementation.WaitSet(*sizes, self.context.handle)
        awaited = [
            *((wait_set.add_subscription, each.handle) for each in subscriptions),
            *((wait_set.add_guard_condition, each.handle) for each in (*guards, self._guard)),
            *((wait_set.add_timer, each.handle) for each in timers),
            *((wait_set.add_service, each.handle) for each in services),
        ]
        # It ends just after a message, so that the other work falls in the pause before the next.
        while time.monotonic() < until:
            wait_set.clear_entities()
            for add, handle in awaited:
                add(handle)
            wait_set.wait(round(EVENT_SECONDS * NANOSECONDS))
            for subscription in _ready(wait_set, "subscription", subscriptions):
                drain(subscription)
            for guard in _ready(wait_set, "guard_condition", guards):
                guard.callback()
            for timer in _ready(wait_set, "timer", timers):
                if timer.is_ready():  # A callback may have cancelled it.
                    timer.handle.call_timer()
                    timer.callback()
            woken = wait_set.is_ready("guard_condition", len(guards))
            if woken or wait_set.get_ready_entities("service"):
                return

    def _serve_others(self) -> None:
        with suppress(TimeoutException):
            while True:
                task, *_ = self.wait_for_ready_callbacks(0)
                task()
                task.result()  # Raises what the callback raised.


def _is_event(entity: object) -> bool:
    return isinstance(entity, EventHandler)


def _ready(wait_set: Any, kind: str, entities: Sequence[Any]) -> Iterator[Any]:
    return (entity for place, entity in enumerate(entities) if wait_set.is_ready(kind, place))
