"""Run one node, or several in one process, until Ctrl-C or until one of them has finished."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions

from emg_ie_ros.errors import InputError
from emg_ie_ros.nodes.base import ReportingNode

# The node NAME is the class NameNode in the module emg_ie_ros.nodes.NAME.
NODES = (
    "myo",
    "glove",
    "eeg",
    "wearer",
    "replay",
    "recorder",
    "scorer",
    "classifier",
    "trainer",
    "hand",
    "dashboard",
)
# An amplifier that feeds `emg` may run beside one that feeds `eeg`, so it takes another name.
RENAMED = {"emg": "eeg"}
POLL_SECONDS = 0.1

NodeFactory = Callable[[], ReportingNode]


def run_graph(
    parameters: Mapping[str, Mapping[str, Any]],
    ros_arguments: Sequence[str] = (),
    observers: Sequence[NodeFactory] = (),
) -> None:
    """Run the `observers`, then the nodes named in `parameters`, created in that order."""
    with _stop_requests() as stop, _ros_context(ros_arguments), ExitStack() as cleanup:
        nodes = []
        for factory in [*observers, *(_factory(*item) for item in parameters.items())]:
            if stop.is_set():
                return
            nodes.append(factory())
            cleanup.callback(nodes[-1].destroy_node)
            cleanup.callback(nodes[-1].close)
        # A thread each, so that no node's callback holds up another's.
        with ThreadPoolExecutor(len(nodes)) as threads:
            spins = [threads.submit(_spin, node, stop) for node in nodes]
            while not stop.is_set():
                threading.Event().wait(POLL_SECONDS)  # Not stop.wait: a handler may set it.
        for spin in spins:
            spin.result()


def _factory(name: str, values: Mapping[str, Any]) -> NodeFactory:
    kind = RENAMED.get(name, name)
    node_class = getattr(import_module(f"{__package__}.{kind}"), f"{kind.title()}Node")
    renaming = ["--ros-args", "-r", f"__node:={name}"] if name in RENAMED else None
    overrides = [Parameter(key, value=value) for key, value in values.items()]
    return lambda: node_class(parameter_overrides=overrides, cli_args=renaming)


def _spin(node: ReportingNode, stop: threading.Event) -> None:
    executor = SingleThreadedExecutor()
    try:
        executor.add_node(node)
        while not (stop.is_set() or node.finished.is_set()):
            executor.spin_once(POLL_SECONDS)
    finally:
        stop.set()
        executor.shutdown()


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """Turn Ctrl-C and SIGTERM into an event, so that nodes close while ROS still works."""
    stop = threading.Event()
    previous = {
        number: signal.signal(number, lambda *_: stop.set())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            # Under `ros2 launch` one Ctrl-C arrives twice: from the terminal, and from launch.
            signal.signal(number, signal.SIG_IGN if stop.is_set() else handler)


@contextmanager
def _ros_context(ros_arguments: Sequence[str]) -> Iterator[None]:
    if ros_arguments and ros_arguments[0] != "--ros-args":
        raise InputError(f"unexpected {ros_arguments[0]!r}; ROS arguments follow --ros-args")
    try:
        rclpy.init(args=["emg-ie", *ros_arguments], signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS did not start: {error}") from error
    try:
        yield
    finally:
        rclpy.try_shutdown()
