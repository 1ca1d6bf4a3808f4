"""From the last sample's publication to the hand's command: python -m benchmarks.latency

This process, the classifier and the hand are three processes. Two empty relays take turns with
those nodes, on a route of the same message types, so both meet the same machine.
"""

import sys
import threading
import time

import numpy as np
from rclpy.node import Node
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from benchmarks.probe import Armband, Heard, Topic, open_node, spread
from benchmarks.stage import Stage, staged, wait_until
from emg_ie_ros.conventions import REST, UNKNOWN
from emg_ie_ros.hand.urdf import load_description
from emg_ie_ros.msg import Gesture

TURNS = 10
TURN_SECONDS = 4.0
FEEDBACK_SECONDS = 0.02
MOST_RATIO = 3.0
MOST_SECONDS = 0.005


class Route:
    def __init__(self, node: Node, prefix: str) -> None:
        self._armband = Armband(node, f"{prefix}emg")
        self._gestures = Topic(node, Gesture, f"{prefix}gesture")
        self._commands = Topic(node, JointTrajectory, f"{prefix}joint_trajectory")
        self._states = node.create_publisher(JointState, f"{prefix}joint_states", 10)
        names = list(load_description("right", None).names)
        self._state = JointState(name=names, position=[0.0] * len(names))
        wait_until(self._armband.publisher.get_subscription_count, "the classifier")
        wait_until(self._commands.subscription.get_publisher_count, "the hand")

    def turn(self) -> list[float]:
        """The latency of each decision that asks for a movement. With no command it is infinite."""
        commands: list[Heard] = []
        done = threading.Event()
        controller = threading.Thread(target=self._follow, args=(commands, done))
        controller.start()
        try:
            time.sleep(0.1)  # The hand holds until it has had feedback.
            published = self._armband.play(TURN_SECONDS)
            time.sleep(0.1)
        finally:
            done.set()
            controller.join()
        latencies, unused = [], iter(commands)
        for gesture, sent, _ in self._gestures.take():
            if gesture.name not in (REST, UNKNOWN) and gesture.last_sample in published:
                # A command names no decision, so it is the first unused one that was sent later.
                arrival = next((c.received for c in unused if c.sent > sent), np.inf)
                latencies.append(arrival - published[gesture.last_sample])
        return latencies

    def _follow(self, commands: list[Heard], done: threading.Event) -> None:
        """Play ros2_control's part, for a hand that does as it is told."""
        while not done.wait(FEEDBACK_SECONDS):
            commands += self._commands.take()
            if commands and (points := commands[-1].message.points):
                self._state.position = points[0].positions
            self._states.publish(self._state)


def measure(stage: Stage) -> None:
    for name in ("classifier", "hand"):
        stage.start(sys.executable, "-m", "benchmarks.relay", name)
    stage.node("classifier", model=stage.model)
    stage.node("hand", driver="trajectory", allow_simulated="true")
    node = open_node(stage)
    routes = Route(node, "relays/"), Route(node, "")
    for route in routes:
        route.turn()  # Left out, as DDS may still be connecting.
    turns = [[route.turn() for route in routes] for _ in range(TURNS)]
    relays, nodes = (np.concatenate(latencies) for latencies in zip(*turns, strict=True))
    ratio, high = np.median(nodes) / np.median(relays), np.percentile(nodes, 99)
    stage.show("two empty relays", spread(relays))
    stage.show("classifier and hand", spread(nodes))
    stage.check("ratio of the medians", f"{ratio:.2f}", f"{MOST_RATIO:g}", ratio <= MOST_RATIO)
    stage.check("99th percentile", f"{1000 * high:.2f} ms", "under 5 ms", high < MOST_SECONDS)


if __name__ == "__main__":
    with staged() as stage:
        measure(stage)
