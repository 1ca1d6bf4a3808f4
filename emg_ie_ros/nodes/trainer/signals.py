"""The trainer's side of the signal topics: the recent signal, and guided recording."""

import threading
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial

from rclpy.node import Node
from sensor_msgs.msg import Imu
from std_msgs.msg import Empty

from emg_ie_ros.conventions import UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.retraining.capture import Capture, Guidance
from emg_ie_ros.model.retraining.job import Job
from emg_ie_ros.model.retraining.ring import Ring, rows_in
from emg_ie_ros.model.retraining.schedule import Schedule
from emg_ie_ros.msg import Cue, Signal
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.gate import Gate
from emg_ie_ros.nodes.common.imu_messages import ImuBlocks
from emg_ie_ros.nodes.common.queues import drain
from emg_ie_ros.nodes.common.signal_messages import read_signal
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.signals.stream import (
    HIGHEST_RATE,
    LOWEST_RATE,
    SIGNAL_KINDS,
    STREAM_NAMES,
    Block,
    StreamInfo,
    imu_info,
)

TICK_SECONDS = 0.1
# Silence is counted in ticks, so a trainer that was itself held up does not blame a device.
SILENT_TICKS = 20
MOST_RECENT_BYTES = 2**27
# An IMU's messages state no rate, so there is room for one this fast.
IMU = imu_info(500.0)
SIMULATED = "simulated"
LARGEST_COUNTER = 2**62


@dataclass(eq=False)
class _Order:
    """A recording that the job thread waits for."""

    schedule: Schedule
    needed: Collection[str]
    ordered_at: int
    capture: Capture | None = None
    finished: Future[Capture] = field(default_factory=Future)


class Signals:
    """`live`, `recent` and `record` are for the job thread. The node calls `tick`."""

    def __init__(self, node: Node, recent_seconds: float) -> None:
        self._node, self._recent_seconds = node, recent_seconds
        self._lock = threading.RLock()
        self._rings: dict[str, Ring] = {}
        self._sources: dict[str, str] = {}
        self._heard_at: dict[str, int] = {}
        self._ticks = 0
        self._imu_blocks = ImuBlocks()
        self._order: _Order | None = None
        self._cues = node.create_publisher(Cue, "cue", qos.GESTURES)
        self._hold = node.create_publisher(Empty, "hold", 1)
        # Only cues need each message at once. At other times `tick` takes them in batches.
        listen = partial(
            node.create_subscription,
            qos_profile=qos.SIGNALS,
            callback_group=Gate(lambda: self._order),
        )
        self._subscriptions = {
            name: listen(Signal, name, partial(self._on_signal, name)) for name in SIGNAL_KINDS
        } | {"imu": listen(Imu, "imu", self._on_imu)}

    @property
    def heard(self) -> bool:
        return bool(self._sources)

    @property
    def settled(self) -> bool:
        """Whether there has been time to learn what kind of signal there is."""
        return "emg" in self._sources or self._ticks > SILENT_TICKS

    @property
    def simulated(self) -> bool:
        sources = (self._sources[name] for name in SIGNAL_KINDS if name in self._sources)
        return next(sources, "") == SIMULATED

    def live(self) -> dict[str, StreamInfo]:
        with self._lock:
            return {
                name: self._rings[name].info
                for name in STREAM_NAMES
                if name in self._rings and self._ticks - self._heard_at[name] <= SILENT_TICKS
            }

    def recent(self, seconds: float) -> Recording:
        """The latest `seconds` of the live streams, or for 0 all that is kept."""
        if not 0 <= seconds <= self._recent_seconds:
            raise InputError(
                f"recent_seconds is {seconds:g}, and the trainer keeps {self._recent_seconds:g} s; "
                "ask for less, or raise its parameter recent_seconds"
            )
        with self._lock:
            streams = {name: self._rings[name].stream() for name in self.live()}
        if not streams:
            raise InputError("there is no live signal; start its source, or give recordings")
        recording = Recording("the recent signal", streams)
        rows = max(1, round((seconds or self._recent_seconds) * recording.lead.info.rate))
        return recording[-rows:]

    def record(self, job: Job, schedule: Schedule, needed: Collection[str]) -> Recording:
        """Cue the wearer, and wait for the end. Streams with a publisher are `needed` too."""
        self._order = order = _Order(schedule, needed, self._ticks)
        try:
            job.wait_until(order.finished.done)
        finally:
            with self._lock:
                self._order = None
                if order.capture:
                    self._cue(UNLABELLED, 0.0)
        return order.finished.result().recording()

    def guidance(self) -> Guidance | None:
        """What the wearer should see, during a recording."""
        if (order := self._order) is None:
            return None
        return order.capture.guidance() if order.capture else Guidance(0.0, "", "", 0.0)

    def tick(self) -> None:
        for subscription in self._subscriptions.values():
            drain(subscription)
        with self._lock:
            self._ticks += 1
            if (order := self._order) and not order.finished.done():
                self._hold.publish(Empty())
                try:
                    self._watch(order)
                except InputError as error:
                    order.finished.set_exception(error)

    def _watch(self, order: _Order) -> None:
        live = self.live()
        if order.capture:
            if silent := [name for name in order.capture.streams if name not in live]:
                raise InputError(
                    f"{silent[0]} fell silent during the recording, so nothing was stored; "
                    "check the device and record again"
                )
            return
        published = (name for name, s in self._subscriptions.items() if s.get_publisher_count())
        silent = sorted({*published, *order.needed} - set(live))
        if live and not silent:
            order.capture = Capture(order.schedule, live)
            self._cue_step(order.capture)
        elif self._ticks - order.ordered_at > 2 * SILENT_TICKS:
            raise InputError(
                f"{silent[0] if silent else 'every stream'} is silent, so nothing can be recorded; "
                "check the device with `emg-ie doctor`, or stop its node"
            )

    def _on_signal(self, name: str, message: Signal) -> None:
        try:
            info, block = read_signal(name, message)
        except InputError:
            return  # The classifier reports it. Here the stream counts as silent.
        sound = LOWEST_RATE <= info.rate <= HIGHEST_RATE and block.first_sample < LARGEST_COUNTER
        if sound and len(block.samples):
            self._add(info, block, message.source)

    def _on_imu(self, message: Imu) -> None:
        self._add(IMU, self._imu_blocks.read(message), "")

    def _add(self, info: StreamInfo, block: Block, source: str) -> None:
        name = info.name
        with self._lock:
            ring = self._rings.get(name)
            if ring is None or ring.info != info or source != self._sources[name]:
                rows = min(
                    round(self._recent_seconds * info.rate), rows_in(MOST_RECENT_BYTES, info)
                )
                ring = self._rings[name] = Ring(info, rows)
            ring.add(block)
            self._sources[name], self._heard_at[name] = source, self._ticks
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
        cue = Cue(name=name, duration=float(seconds))
        cue.header.stamp = self._node.get_clock().now().to_msg()
        self._cues.publish(cue)
