"""The Motion Test's link to a running graph."""

import time
from collections.abc import Callable

from emg_ie_ros.conventions import NANOSECONDS, UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.evaluation.motion_test import Conductor, Plan, Prompt
from emg_ie_ros.msg import Cue, Gesture
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.signal_messages import cue_message, to_nanoseconds

PATIENCE_SECONDS = 15.0


class MotionTestNode(ReportingNode):
    """Publishes each prompt on `cue`, and passes it to `show`."""

    temporary = True

    def __init__(self, plan: Plan, show: Callable[[Prompt, Conductor], None]) -> None:
        super().__init__("motion_test")
        self._plan, self._show = plan, show
        self._conductor: Conductor | None = None
        self._first_ns = self._latest_ns = 0
        self._heard = time.monotonic()
        self._cues = self.create_publisher(Cue, "cue", qos.GESTURES)
        self.create_subscription(Gesture, "gesture", self._on_gesture, qos.GESTURES)
        self.create_timer(1.0, self._check_silence, clock=self.steady_clock)

    def health(self) -> Health:
        if self._conductor is None:
            return Health(Level.WARN, "waiting for decisions")
        return Health(Level.OK, f"{len(self._conductor.trials)} trials done")

    def close(self) -> None:
        if self._conductor:
            self._publish(Prompt(UNLABELLED, 0.0))

    def _on_gesture(self, gesture: Gesture) -> None:
        stamp_ns, self._heard = to_nanoseconds(gesture.header.stamp), time.monotonic()
        if self._conductor is None:
            self._conductor, self._first_ns = Conductor(self._plan, gesture.classes), stamp_ns
        if stamp_ns < self._latest_ns - NANOSECONDS:
            raise InputError("the signal's clock went back; start the test again")
        self._latest_ns, seconds = stamp_ns, (stamp_ns - self._first_ns) / NANOSECONDS
        if prompt := self._conductor.push(seconds, gesture.best, gesture.name):
            self._publish(prompt)
            self._show(prompt, self._conductor)
        if self._conductor.finished:
            self.finished.set()

    def _publish(self, prompt: Prompt) -> None:
        self._cues.publish(cue_message(prompt.name, prompt.seconds, self.now_ns()))

    def _check_silence(self) -> None:
        if time.monotonic() - self._heard > PATIENCE_SECONDS:
            raise InputError(
                f"no decision came on {self.resolve_topic_name('gesture')} for "
                f"{PATIENCE_SECONDS:g} s; start the graph with `emg-ie run`, or give --recording"
            )
