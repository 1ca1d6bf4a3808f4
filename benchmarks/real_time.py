"""Whether `emg-ie demo` keeps real time on two cores: python -m benchmarks.real_time [SECONDS]

The demo runs with MuJoCo and a cylinder to grasp. It is watched from this process, on the same two
cores: with no page open, with a client that asks for frames as fast as the page does, and with the
page in Chromium, if that is on PATH. Chromium gets no GPU, so it draws on those two cores as well.
"""

import asyncio
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import aiohttp
import numpy as np
import psutil
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import JointState

from emg_ie_ros.conventions import NANOSECONDS, STALE_SECONDS
from emg_ie_ros.msg import Gesture
from emg_ie_ros.nodes import qos
from emg_ie_ros.nodes.hand import TICK_RATE
from emg_ie_ros.nodes.signal_messages import to_nanoseconds

DECISION_RATE = 40
TOLERANCE = 0.02
SETTLING_SECONDS = 5
PARAMETERS = """
/**/hand: {ros__parameters: {object: cylinder}}
/**/dashboard: {ros__parameters: {port: 0}}
"""
CHROMIUM_FLAGS = (
    "--disable-background-networking --disable-component-update --disable-gpu --disable-quic"
    " --disable-sync --no-first-run"
)
RESOLVE_NOTHING = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
COUNT_FRAMES = """
    window.asked = 0;
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (text) { asked++; send.call(this, text); };"""

# Lets that many seconds pass, and returns how many frames were received in them.
Watch = Callable[[float], int]


class Listener(Node):
    def __init__(self) -> None:
        super().__init__("benchmark")
        self.ages: list[float] = []
        self.joint_times: list[float] = []
        self.create_subscription(Gesture, "gesture", self._on_gesture, qos.GESTURES)
        self.create_subscription(JointState, "joint_states", self._on_joints, 100)

    def _on_gesture(self, gesture: Gesture) -> None:
        self.ages.append((time.time_ns() - to_nanoseconds(gesture.header.stamp)) / NANOSECONDS)

    def _on_joints(self, state: JointState) -> None:
        self.joint_times.append(to_nanoseconds(state.header.stamp) / NANOSECONDS)


@contextmanager
def listening() -> Iterator[Listener]:
    rclpy.init(args=[])
    listener, executor = Listener(), SingleThreadedExecutor()
    executor.add_node(listener)
    thread = threading.Thread(target=executor.spin)
    thread.start()
    try:
        yield listener
    finally:
        executor.shutdown()
        thread.join()
        rclpy.try_shutdown()


@contextmanager
def demo(folder: Path) -> Iterator[tuple[psutil.Process, str]]:
    """The running demo, and its dashboard's address."""
    log, parameters = folder / "demo.log", folder / "parameters.yaml"
    parameters.write_text(PARAMETERS)
    command = [sys.executable, "-m", "emg_ie_ros", "demo", "--params", str(parameters)]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as run:
        try:
            while not (address := re.search(r"http://127\.0\.0\.1:\d+", log.read_text())):
                if run.poll() is not None:
                    sys.exit(f"the demo did not start:\n{log.read_text()}")
                time.sleep(0.2)
            yield psutil.Process(run.pid), address[0]
        finally:
            run.send_signal(signal.SIGINT)


async def ask_for_frames(address: str, seconds: float) -> int:
    frames, end = 0, time.monotonic() + seconds
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{address}/live", origin=address) as page,
    ):
        while time.monotonic() < end:
            await page.send_str("next")
            await page.receive_json(timeout=10)
            frames += 1
    return frames


def watchers(address: str) -> Iterator[tuple[str, Watch]]:
    def nobody(seconds: float) -> int:
        time.sleep(seconds)
        return 0

    yield "No page", nobody
    yield "A client", lambda seconds: asyncio.run(ask_for_frames(address, seconds))
    if program := shutil.which("chromium"):
        with chromium(program, address) as watch:
            yield "Chromium", watch


@contextmanager
def chromium(program: str, address: str) -> Iterator[Watch]:
    from playwright.sync_api import sync_playwright

    def watch(seconds: float) -> int:
        before = page.evaluate("asked")
        time.sleep(seconds)
        return page.evaluate("asked") - before

    with sync_playwright() as playwright:
        flags = [*CHROMIUM_FLAGS.split(), RESOLVE_NOTHING]
        page = playwright.chromium.launch(executable_path=program, args=flags).new_page()
        page.add_init_script(COUNT_FRAMES)
        page.goto(address)
        time.sleep(SETTLING_SECONDS)
        yield watch


def measure(
    listener: Listener, graph: psutil.Process, title: str, watch: Watch, seconds: float
) -> bool:
    """Print the figures, and tell whether real time was kept."""
    listener.ages, listener.joint_times = [], []
    graph.cpu_percent()
    started = time.monotonic()
    frames = watch(seconds)
    ages, joint_times = np.array(listener.ages), np.array(listener.joint_times)
    elapsed, cpu = time.monotonic() - started, graph.cpu_percent()
    if not len(ages) or len(joint_times) < 2:
        sys.exit("no gestures or no joint states came from the demo")
    decisions, joint_states = len(ages) / elapsed, len(joint_times) / elapsed
    median, high, highest = 1000 * np.percentile(ages, [50, 99, 100])
    kept = (
        abs(decisions / DECISION_RATE - 1) < TOLERANCE
        and abs(joint_states / TICK_RATE - 1) < TOLERANCE
        and ages.max() < STALE_SECONDS
    )
    print(
        f"{title}, {elapsed:.0f} s: real time is {'kept' if kept else 'NOT kept'}\n"
        f"  decisions       {decisions:.1f} a second, of {DECISION_RATE}\n"
        f"  gesture's age   median {median:.1f} ms, 99 % {high:.1f} ms, most {highest:.1f} ms\n"
        f"  joint states    {joint_states:.1f} a second, of {TICK_RATE:g}; "
        f"longest interval {1000 * np.diff(joint_times).max():.0f} ms\n"
        f"  frames          {frames / elapsed:.1f} a second\n"
        f"  graph's process {cpu:.0f} % of one core, {graph.memory_info().rss / 2**20:.0f} MB",
        flush=True,
    )
    return bool(kept)


def main() -> None:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 60
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = "59"  # Away from a graph that may be running with a real hand.
    os.environ.pop("ROS_STATIC_PEERS", None)
    print(f"Simulated signal; {len(os.sched_getaffinity(0))} cores; load {os.getloadavg()[0]:.1f}")
    with TemporaryDirectory() as folder:
        os.environ["ROS_HOME"] = folder
        with demo(Path(folder)) as (graph, address), listening() as listener:
            if "driver mujoco" not in Path(folder, "demo.log").read_text():
                sys.exit("this benchmark needs the physics: pip install mujoco")
            time.sleep(SETTLING_SECONDS)
            kept = [measure(listener, graph, *watcher, seconds) for watcher in watchers(address)]
    sys.exit(0 if all(kept) else 1)


if __name__ == "__main__":
    main()
