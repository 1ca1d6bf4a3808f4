"""Run one node, or several in one process, until Ctrl-C or until one of them has finished."""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from rclpy.parameter import Parameter
from threadpoolctl import threadpool_limits

from emg_ie_ros.device_table.lookup import node_class
from emg_ie_ros.device_table.own import NODES as NODES
from emg_ie_ros.device_table.own import RENAMED
from emg_ie_ros.nodes.common.allocator import release_large_blocks
from emg_ie_ros.nodes.common.base import ReportingNode
from emg_ie_ros.nodes.common.context import ros_context
from emg_ie_ros.nodes.common.spinning import NodeExecutor

POLL_SECONDS = 0.1
# A decision passes through several threads, and each may wait this long for a busy one to yield.
SWITCH_SECONDS = 0.0005

NodeFactory = Callable[[], ReportingNode]


def run_graph(
    parameters: Mapping[str, Mapping[str, Any]],
    ros_arguments: Sequence[str] = (),
    observers: Sequence[NodeFactory] = (),
) -> None:
    """Run the `observers`, then the nodes named in `parameters`, created in that order."""
    release_large_blocks()
    with _stop_requests() as stop, ros_context(ros_arguments), ExitStack() as cleanup:
        nodes = []
        for factory in [*observers, *(_factory(*item) for item in parameters.items())]:
            if stop.is_set():
                return
            nodes.append(factory())
            cleanup.callback(nodes[-1].destroy_node)
            cleanup.callback(nodes[-1].close)
        # A full collection would stop every thread while it walks through all the libraries.
        gc.freeze()
        sys.setswitchinterval(SWITCH_SECONDS)
        # While a model loads, BLAS's threads would spin on the cores that the decisions need.
        cleanup.enter_context(threadpool_limits(1, "blas"))
        # A thread each, so that no node's callback holds up another's.
        executors = {node: NodeExecutor(node) for node in nodes}
        with ThreadPoolExecutor(len(nodes)) as threads:
            spins = [threads.submit(_spin, *pair, stop) for pair in executors.items()]
            while not (stop.is_set() or any(node.finished.is_set() for node in nodes)):
                threading.Event().wait(POLL_SECONDS)  # Not stop.wait: a handler may set it.
            stop.set()
            for executor in executors.values():
                executor.wake()
        for executor in executors.values():
            executor.shutdown()
        for spin in spins:
            spin.result()


def _factory(name: str, values: Mapping[str, Any]) -> NodeFactory:
    create = node_class(RENAMED.get(name, name))
    renaming = ["--ros-args", "-r", f"__node:={name}"] if name in RENAMED else None
    overrides = [Parameter(key, value=value) for key, value in values.items()]
    return lambda: create(parameter_overrides=overrides, cli_args=renaming)


def _spin(node: ReportingNode, executor: NodeExecutor, stop: threading.Event) -> None:
    try:
        while not (stop.is_set() or node.finished.is_set()):
            executor.step()
    finally:
        stop.set()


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
