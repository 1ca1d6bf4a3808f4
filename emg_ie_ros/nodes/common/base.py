"""What every node of the package has: diagnostics, an end and a clean stop."""

from dataclasses import dataclass, field
from enum import IntEnum
from threading import Event
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node


class Level(IntEnum):
    OK = 0
    WARN = 1
    ERROR = 2


@dataclass(frozen=True)
class Health:
    level: Level
    message: str
    values: dict[str, object] = field(default_factory=dict)
    hardware: str = "none"


class ReportingNode(Node):
    """A node that publishes its `health` on /diagnostics once a second.

    Set `finished` to end the process's graph normally. Raise `InputError`, in the constructor or
    in a callback, to end it with that message.
    """

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.finished = Event()
        # Watchdogs and reports must go on when simulated time stands still.
        self.steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self.create_timer(1.0, self.report_health, clock=self.steady_clock)

    def health(self) -> Health:
        raise NotImplementedError

    def close(self) -> None:
        """Stop threads and release devices. Called once, after the node's last callback."""

    def now_ns(self) -> int:
        return self.get_clock().now().nanoseconds

    def report_health(self) -> None:
        health = self.health()
        status = DiagnosticStatus(
            level=bytes([health.level]),
            name=self.get_fully_qualified_name().lstrip("/"),
            message=health.message,
            hardware_id=health.hardware,
            values=[KeyValue(key=key, value=str(value)) for key, value in health.values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(report)
