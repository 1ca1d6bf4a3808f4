"""A short-lived node through which a command talks to the trainer."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from emg_ie_ros.conventions import Fields
from emg_ie_ros.nodes.common.context import ros_context
from emg_ie_ros.nodes.trainer.client import Request, TrainerClient

POLL_SECONDS = 0.05

# Waits for a request's outcome.
Wait = Callable[[Request], Fields]


@contextmanager
def trainer_session(ros_arguments: Sequence[str]) -> Iterator[tuple[TrainerClient, Wait]]:
    """Ctrl-C cancels a request, and is raised with the trainer's answer. A second does not wait."""
    with ros_context(ros_arguments):
        node = Node(f"calibrate_{os.getpid()}")
        executor = SingleThreadedExecutor()
        client = TrainerClient(node)
        executor.add_node(node)
        yield client, lambda request: _wait(executor, request)


def _wait(executor: SingleThreadedExecutor, request: Request) -> Fields:
    interrupts = []

    def interrupt(*_: object) -> None:
        interrupts.append(True)
        request.cancel()

    previous = {n: signal.signal(n, interrupt) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        while not request.outcome.done() and len(interrupts) < 2:
            executor.spin_once(POLL_SECONDS)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    outcome = request.outcome.result() if request.outcome.done() else {}
    if interrupts:
        raise KeyboardInterrupt(outcome.get("message") or "cancelled")
    return outcome
