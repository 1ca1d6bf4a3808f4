"""The `wearer` node: simulated EMG, for trying the graph without a device."""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from sensor_msgs.msg import JointState

from emg_ie_ros.conventions import NANOSECONDS, REST, Fields
from emg_ie_ros.devices.aiming import Aiming
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.msg import Cue, Signal
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.coaching_topics import COACHING, listen
from emg_ie_ros.nodes.common.signal_messages import (
    cue_message,
    signal_message,
    to_nanoseconds,
)
from emg_ie_ros.nodes.common.target_topic import HeardTarget
from emg_ie_ros.provenance import SIMULATED
from emg_ie_ros.signals.stream import MYO_EMG, Block, duration_ns

BLOCK_SECONDS = 0.025
LONGEST_CATCH_UP_SECONDS = 1.0
# The wearer waits this long beyond another node's cue before going back to its own routine.
PATIENCE_SECONDS = 1.0
OWN_CUE = "wearer"


@dataclass(frozen=True)
class Parameters:
    gestures: list[str]
    seed: int = parameters.between(0, 2**31)
    hold: float = parameters.between(0.5, 600)
    turn: float = parameters.between(-8, 8)


class WearerNode(ReportingNode):
    """It announces its routine on `cue`, and follows the cues of others, such as the trainer.

    In a closed-loop test it watches the hand, and goes for the target.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__("wearer", **options)
        self._settings = settings = parameters.declare(self, "wearer", Parameters)
        self._wearer = Wearer(settings.seed, take=1, turn=settings.turn)
        self._routine = cycle([name for g in settings.gestures or [REST] for name in (REST, g)])
        self._doing = REST
        self._start_ns: int | None = None
        self._sent = self._busy_until = 0
        self._emg = self.create_publisher(Signal, "emg", qos.SIGNALS)
        self.join_roster().claim("emg")
        self._cues = self.create_publisher(Cue, "cue", qos.GESTURES)
        self.create_subscription(Cue, "cue", self._on_cue, qos.GESTURES)
        listen(self, COACHING, self._on_coaching)
        self._aiming: Aiming | None = None
        self._watching = False
        self._target = HeardTarget(self, self._on_target)
        self.create_timer(BLOCK_SECONDS, self._publish_due)
        self.get_logger().info("ready: this wearer and its EMG are simulated")

    def health(self) -> Health:
        return Health(Level.OK, f"simulated wearer: {self._doing}", hardware="simulated")

    def _on_cue(self, cue: Cue) -> None:
        if cue.header.frame_id != OWN_CUE:
            self._begin(cue.name or REST, cue.duration + PATIENCE_SECONDS)

    def _on_coaching(self, coaching: Fields) -> None:
        self._wearer.effort = coaching.get("effort_asked") or 1.0

    def _on_target(self) -> None:
        task = self._target.task
        self._aiming = Aiming(list(task.axes), task.tolerance, task.control) if task else None
        if task and not self._watching:
            self._watching = True
            self.create_subscription(JointState, "joint_states", self._on_joints, qos.unreliable(1))

    def _on_joints(self, state: JointState) -> None:
        if self._aiming and (task := self._target.task):
            errors = task.errors(dict(zip(state.name, state.position, strict=False)))
            seconds = (to_nanoseconds(state.header.stamp) - task.start_ns) / NANOSECONDS
            if all(map(math.isfinite, errors)):
                self._wearer.follow(self._aiming.levels(errors, seconds))

    def _begin(self, name: str, seconds: float) -> None:
        self._wearer.cue(name)
        self._doing, self._wearer.effort = name, 1.0
        self._busy_until = self._sent + round(seconds * MYO_EMG.rate)

    def _publish_due(self) -> None:
        now_ns, sent_ns = self.now_ns(), duration_ns(self._sent, MYO_EMG.rate)
        behind = (
            None if self._start_ns is None else (now_ns - self._start_ns - sent_ns) / NANOSECONDS
        )
        if behind is None or not 0 <= behind <= LONGEST_CATCH_UP_SECONDS:
            self._sent += behind is not None  # The clock has jumped, so the counter shows a gap.
            self._start_ns = now_ns - duration_ns(self._sent, MYO_EMG.rate)
            return
        count, stamp_ns = int(behind * MYO_EMG.rate), (self._start_ns or 0) + sent_ns
        if self._sent >= self._busy_until:
            self._begin(next(self._routine), self._settings.hold)
            self._cues.publish(cue_message(self._doing, self._settings.hold, stamp_ns, OWN_CUE))
        if count:
            block = Block(self._wearer.samples(count), self._sent, stamp_ns)
            self._emg.publish(signal_message(MYO_EMG, block, SIMULATED))
            self._sent += count
