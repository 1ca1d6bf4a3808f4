"""A working day's samples through the real graph: python -m benchmarks.endurance [HOURS]

The classifier, the hand and the trainer are processes of their own. The signal comes as fast as
they take it, and the model is trained anew eight times on the way.
"""

import sys
import time

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import GetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from benchmarks.probe import STEP, Armband, Heard, Topic, lost, open_node, open_trainer, succeed
from benchmarks.stage import Stage, staged, wait_until
from emg_ie_ros.model.model import Model
from emg_ie_ros.msg import Gesture
from emg_ie_ros.signals.stream import MYO_EMG, duration_ns

PARTS = 8
BLOCK = 100
# Their 100 decisions fit into the hand's socket, which holds about 150 while the hand cannot run.
BLOCKS_AT_ONCE = 5
MOST_GROWTH_MEGABYTES = 5


class Day:
    def __init__(self, node: Node, window: int) -> None:
        self.decisions = self.lost = 0
        self.models: set[str] = set()
        self._window, self._start_ns = window, time.time_ns()
        self._last: list[Heard] = []
        self._armband, self._gestures = Armband(node), Topic(node, Gesture, "gesture")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._hand = node.create_client(GetParameters, "hand/get_parameters")
        wait_until(lambda: self._armband.publisher.get_subscription_count() == 2, "subscribers")
        wait_until(self._hand.service_is_ready, "the hand")
        time.sleep(2)  # Until the other side of each connection knows of it too.

    @property
    def due(self) -> int:
        return (self._armband.sent - self._window) // STEP + 1

    def play_until(self, seconds: float) -> None:
        armband = self._armband
        while armband.sent < seconds * MYO_EMG.rate:
            for _ in range(BLOCKS_AT_ONCE):
                stamp_ns = self._start_ns + duration_ns(armband.sent, MYO_EMG.rate)
                armband.publisher.publish(armband.message(BLOCK, stamp_ns))
            wait_until(self._caught_up, "the classifier's decisions", poll_seconds=0.002)
            self._wait_for_hand()

    def _wait_for_hand(self) -> None:
        """It answers a call only after the gestures that were waiting for it."""
        answer = self._hand.call_async(GetParameters.Request())
        # Not spin_until_future_complete, which leaves a task behind on every call.
        wait_until(lambda: self._executor.spin_once(1) or answer.done(), "the hand", poll_seconds=0)

    def _caught_up(self) -> bool:
        if heard := self._gestures.take():
            self.lost += lost(self._last + heard)
            self.decisions += len(heard)
            self.models.add(heard[-1].message.model_id)
            self._last = heard[-1:]
        return self.decisions + self.lost >= self.due


def heard_by_hand(reports: Topic) -> int:
    time.sleep(2.5)  # It reports once a second.
    statuses = [status for heard in reports.take() for status in heard.message.status]
    latest = next(status for status in reversed(statuses) if status.name == "hand")
    return next(int(pair.value) for pair in latest.values if pair.key == "decisions")


def measure(stage: Stage, hours: float) -> None:
    nodes = {name: stage.node(name, model=stage.model) for name in ("classifier", "trainer")}
    nodes["hand"] = stage.node("hand")
    node = open_node(stage)
    reports = Topic(node, DiagnosticArray, "/diagnostics")
    trainer = open_trainer(stage, Node("retraining"))
    bags = [stage.recording(take) for take in range(2, 2 + PARTS)]
    day, began = Day(node, Model.load(stage.model).taps[0].window), time.monotonic()
    memory: dict[str, list[float]] = {name: [] for name in nodes}
    for part, bag in enumerate(bags, 1):
        training = trainer.send("train", paths=[bag], force=True)
        day.play_until(3600 * hours * part / PARTS)
        succeed(training)
        for name, program in nodes.items():
            memory[name].append(program.megabytes)
    seconds = time.monotonic() - began
    stage.show(f"{hours:g} hours of signal", f"{seconds:.0f} s, {len(day.models)} models")
    whole = day.decisions == day.due and not day.lost
    stage.check("decisions made", f"{day.decisions}, {day.lost} lost", str(day.due), whole)
    heard = heard_by_hand(reports)
    stage.check("decisions that the hand got", str(heard), str(day.due), heard == day.due)
    for name, megabytes in memory.items():
        stage.check(
            f"{name}, MB after each part",
            " ".join(f"{value:.1f}" for value in megabytes),
            f"grows under {MOST_GROWTH_MEGABYTES} MB",
            max(megabytes) - megabytes[0] < MOST_GROWTH_MEGABYTES,
        )


if __name__ == "__main__":
    with staged() as stage:
        measure(stage, float(sys.argv[1]) if sys.argv[1:] else 8)
