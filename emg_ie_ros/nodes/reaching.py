"""A closed-loop test's link to a running graph. It only sets targets, and never moves the hand."""

import time
from collections.abc import Callable
from pathlib import Path

from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from emg_ie_ros.axes import control_in
from emg_ie_ros.conventions import NANOSECONDS, UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.evaluation.reaching.conducting import REST_SECONDS, Conductor, Plan
from emg_ie_ros.evaluation.reaching.trial import summary
from emg_ie_ros.hand.task import Task, announcement
from emg_ie_ros.msg import Cue, Gesture
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.pose_topic import HeardPoses
from emg_ie_ros.nodes.common.signal_messages import cue_message, to_nanoseconds
from emg_ie_ros.nodes.recorder import RecorderNode

PATIENCE_SECONDS = 15.0
# Until then the hand's own poses may still be on their way.
LISTENING_SECONDS = 1.0


class TrialRecorder(RecorderNode):
    """The graph may have a recorder of its own, and should not miss this one afterwards."""

    temporary = True

    def __init__(self, bag: Path) -> None:
        renaming = ["--ros-args", "-r", "__node:=test_bag"]
        super().__init__(
            parameter_overrides=[Parameter("output", value=str(bag))], cli_args=renaming
        )


class ReachingNode(ReportingNode):
    """Publishes each target on `target`, and calls `show` whenever that changes."""

    temporary = True

    def __init__(self, plan: Plan, show: Callable[[Conductor], None]) -> None:
        super().__init__("test")
        self._plan, self._show = plan, show
        self._conductor: Conductor | None = None
        self._gesture: Gesture | None = None
        self._first_ns = self._latest_ns = 0
        self._heard = dict.fromkeys(("gesture", "joint_states"), time.monotonic())
        self._poses = HeardPoses(self)
        self._cues = self.create_publisher(Cue, "cue", qos.GESTURES)
        self._targets = self.create_publisher(String, "target", qos.LATCHED)
        self.create_subscription(Gesture, "gesture", self._on_gesture, qos.GESTURES)
        self.listen(JointState, "joint_states", self._on_joints)
        self.create_timer(1.0, self._check_graph, clock=self.steady_clock)

    def health(self) -> Health:
        if self._conductor is None:
            return Health(Level.WARN, "waiting for the classifier and the hand")
        return Health(Level.OK, f"{len(self._conductor.trials)} trials done")

    def close(self) -> None:
        if self._conductor and self._conductor.task:
            self._announce(self._conductor, None)

    def _on_gesture(self, gesture: Gesture) -> None:
        if self._conductor and self._gesture and gesture.model_id != self._gesture.model_id:
            raise InputError("the model changed during the test; start the test again")
        self._gesture, self._heard["gesture"] = gesture, time.monotonic()

    def _on_joints(self, state: JointState) -> None:
        stamp_ns, self._heard["joint_states"] = to_nanoseconds(state.header.stamp), time.monotonic()
        if stamp_ns < self._latest_ns - NANOSECONDS:
            raise InputError("the hand's clock went back; start the test again")
        self._first_ns, self._latest_ns = self._first_ns or stamp_ns, stamp_ns
        gesture = self._gesture
        if gesture is None or stamp_ns - self._first_ns < LISTENING_SECONDS * NANOSECONDS:
            return
        words = gesture.header.frame_id
        if self._conductor is None:
            control = control_in(words) or "gesture"
            self._conductor = Conductor(self._plan, gesture.classes, control, self._poses.table())
        conductor = self._conductor
        conductor.model, conductor.words = gesture.model_id, words
        if conductor.push(stamp_ns, dict(zip(state.name, state.position, strict=False))):
            self._announce(conductor, conductor.task)
            self._show(conductor)
        if conductor.finished:
            self.finished.set()

    def _announce(self, conductor: Conductor, task: Task | None) -> None:
        # What the wearer does to get there is not known, so the signal has no label.
        seconds = task.timeout if task else REST_SECONDS
        self._cues.publish(cue_message(UNLABELLED, seconds, self.now_ns()))
        text = announcement(task, self._latest_ns, summary(conductor.trials))
        self._targets.publish(String(data=text))

    def _check_graph(self) -> None:
        if self.count_publishers(self._targets.topic_name) > 1 and self._conductor is None:
            raise InputError("another test is running in this graph; wait for it to end")
        for topic, heard in self._heard.items():
            if time.monotonic() - heard > PATIENCE_SECONDS:
                raise InputError(
                    f"nothing came on {self.resolve_topic_name(topic)} for {PATIENCE_SECONDS:g} s; "
                    "start the graph with `emg-ie run`, or give --bag"
                )
