"""Keeping entities out of the executor's way while they are not needed.

rclpy builds its wait set anew for every message, and with actions in it that takes milliseconds.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup


class Gate(ReentrantCallbackGroup):
    """The executor waits for this group's entities only while `is_open`. Their queues fill on."""

    def __init__(self, is_open: Callable[[], object] = lambda: False) -> None:
        super().__init__()
        self._is_open = is_open

    def can_execute(self, entity: Any) -> bool:
        return bool(self._is_open())
