"""Keeping entities out of the executor's way while they are not needed.

rclpy builds its wait set anew for every message, and with actions in it that takes milliseconds.
"""

from collections.abc import Callable, Iterator
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.subscription import Subscription


class Gate(ReentrantCallbackGroup):
    """The executor waits for this group's entities only while `is_open`. Their queues fill on."""

    def __init__(self, is_open: Callable[[], object] = lambda: False) -> None:
        super().__init__()
        self._is_open = is_open

    def can_execute(self, entity: Any) -> bool:
        return bool(self._is_open())


def queued(subscription: Subscription) -> Iterator[tuple[Any, dict[str, int]]]:
    """Take the waiting messages, each with the middleware's facts such as `received_timestamp`."""
    for _ in range(subscription.qos_profile.depth):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, False)
        if taken is None:
            return
        yield taken


def drain(subscription: Subscription) -> None:
    """Hand every queued message to the callback now."""
    for message, _ in queued(subscription):
        subscription.callback(message)
