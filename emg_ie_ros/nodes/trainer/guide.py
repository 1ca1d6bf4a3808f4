"""A guided recording: it cues the wearer, holds the hand and keeps the signal."""

import threading
from collections.abc import Collection, Mapping
from concurrent.futures import Future
from dataclasses import asdict, dataclass, field

from rclpy.node import Node
from std_msgs.msg import Empty

from emg_ie_ros.conventions import UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.hand.poses import PoseTable
from emg_ie_ros.hand.wording import in_words
from emg_ie_ros.msg import Cue
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.coaching_topics import COACHING, teller
from emg_ie_ros.nodes.common.signal_messages import cue_message
from emg_ie_ros.nodes.trainer.signals import SILENT_TICKS, Signals
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.retraining.capture import Capture, Guidance
from emg_ie_ros.retraining.job import Job
from emg_ie_ros.retraining.schedule import Schedule
from emg_ie_ros.signals.stream import Block, StreamInfo


@dataclass(eq=False)
class _Order:
    """A recording that the job thread waits for."""

    schedule: Schedule
    needed: Collection[str]
    levels: Mapping[str, float]
    poses: PoseTable
    ordered_at: int
    capture: Capture | None = None
    finished: Future[Capture] = field(default_factory=Future)


class Guide:
    """`record` is for the job thread. The node calls `tick`."""

    def __init__(self, node: Node, signals: Signals) -> None:
        self._node, self._signals = node, signals
        self._lock = threading.Lock()
        self._order: _Order | None = None
        self._cues = node.create_publisher(Cue, "cue", qos.GESTURES)
        self._hold = node.create_publisher(Empty, "hold", 1)
        self._coach = teller(node, COACHING)

    def record(
        self,
        job: Job,
        schedule: Schedule,
        needed: Collection[str],
        levels: Mapping[str, float],
        poses: PoseTable,
    ) -> Recording:
        """Cue the wearer, and wait for the end. Streams with a publisher are `needed` too."""
        self._order = order = _Order(schedule, needed, levels, poses, self._signals.ticks)
        self._signals.listener = self._hear
        try:
            job.wait_until(order.finished.done)
        finally:
            with self._lock:
                self._order = self._signals.listener = None
                if order.capture:
                    self._cue(UNLABELLED, 0.0)
        return order.finished.result().recording()

    def guidance(self) -> Guidance | None:
        """What the wearer should see, during a recording."""
        if (order := self._order) is None:
            return None
        return order.capture.guidance() if order.capture else Guidance(0.0, "", "", 0.0)

    def tick(self) -> None:
        with self._lock:
            if (order := self._order) and not order.finished.done():
                self._hold.publish(Empty())
                try:
                    if order.capture:
                        self._check_live(order.capture)
                        self._tell_coaching(order.capture, order.poses)
                    else:
                        self._begin_when_live(order)
                except InputError as error:
                    order.finished.set_exception(error)

    def _begin_when_live(self, order: _Order) -> None:
        live = self._signals.live()
        silent = sorted({*self._signals.published(), *order.needed} - set(live))
        if live and not silent:
            order.capture = Capture(order.schedule, live, order.levels)
            self._cue_step(order.capture)
        elif self._signals.ticks - order.ordered_at > 2 * SILENT_TICKS:
            raise InputError(
                f"{silent[0] if silent else 'every stream'} is silent, so nothing can be recorded; "
                "check the device with `emg-ie doctor`, or stop its node"
            )

    def _tell_coaching(self, capture: Capture, poses: PoseTable) -> None:
        if coaching := capture.coaching():
            pose = poses.find(coaching.gesture) or {}
            drawn = poses.opened | pose if pose else None
            self._coach(asdict(coaching) | {"pose": drawn, "words": in_words(pose, poses.opened)})

    def _check_live(self, capture: Capture) -> None:
        live = self._signals.live()
        if silent := [name for name in capture.streams if name not in live]:
            raise InputError(
                f"{silent[0]} fell silent during the recording, so nothing was stored; "
                "check the device and record again"
            )

    def _hear(self, info: StreamInfo, block: Block) -> None:
        with self._lock:
            if (order := self._order) and order.capture and not order.finished.done():
                try:
                    if order.capture.add(info, block):
                        self._cue_step(order.capture)
                except InputError as error:
                    order.finished.set_exception(error)
                if order.capture.step is None:
                    order.finished.set_result(order.capture)

    def _cue_step(self, capture: Capture) -> None:
        if step := capture.step:
            self._cue(step.cue, step.seconds)

    def _cue(self, name: str, seconds: float) -> None:
        self._cues.publish(cue_message(name, seconds, self._node.get_clock().now().nanoseconds))
