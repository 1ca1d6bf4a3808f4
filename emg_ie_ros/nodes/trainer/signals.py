"""The trainer's side of the signal topics: which are live, and their recent samples."""

import threading
import time
from collections.abc import Callable
from functools import partial

from sensor_msgs.msg import Imu

from emg_ie_ros.errors import InputError
from emg_ie_ros.msg import Signal
from emg_ie_ros.nodes.common.base import ReportingNode
from emg_ie_ros.nodes.common.imu_messages import ImuBlocks
from emg_ie_ros.nodes.common.queues import drain, polled
from emg_ie_ros.nodes.common.roster import REPLAYING, Roster
from emg_ie_ros.nodes.common.signal_messages import read_signal
from emg_ie_ros.provenance import SIMULATED
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.retraining.ring import Ring, rows_in
from emg_ie_ros.signals.stream import (
    SIGNAL_KINDS,
    STREAM_NAMES,
    Block,
    StreamInfo,
    imu_info,
)

TICK_SECONDS = 0.1
# Silence is counted in ticks, so a trainer that was itself held up does not blame a device.
SILENT_TICKS = 20
# Another source takes over a stream only after this much silence from the one before.
HANDOVER_TICKS = 5
MOST_RECENT_BYTES = 2**27
# An IMU's messages state no rate, so there is room for one this fast.
IMU = imu_info(500.0)


class Signals:
    """`live` and `recent` are also for the job thread. The node calls `tick`."""

    def __init__(self, node: ReportingNode, roster: Roster, recent_seconds: float) -> None:
        self.recent_seconds, self._roster = recent_seconds, roster
        self._lock = threading.RLock()
        self._rings: dict[str, Ring] = {}
        self._sources: dict[str, str] = {}
        self._heard_at: dict[str, int] = {}
        self.ticks = 0
        self._imu_blocks = ImuBlocks()
        # It gets each block at once. Without one, `tick` takes the messages in batches.
        self.listener: Callable[[StreamInfo, Block], None] | None = None
        self._voices = {name: roster.watch(name) for name in SIGNAL_KINDS}
        listen = partial(node.listen, callback_group=polled(unless=lambda: self.listener))
        self._inlets = {
            name: listen(Signal, name, partial(self._on_signal, name)) for name in SIGNAL_KINDS
        } | {"imu": listen(Imu, "imu", self._on_imu)}

    @property
    def heard(self) -> bool:
        """A replay counts before it plays, since it waits for the trainer's model."""
        return bool(self._sources) or self._has_replay

    @property
    def settled(self) -> bool:
        """Whether there has been time to learn what kind of signal there is."""
        return "emg" in self._sources or self._has_replay or self.ticks > SILENT_TICKS

    @property
    def _has_replay(self) -> bool:
        return self._roster.has_remarked("emg", REPLAYING)

    @property
    def foremost(self) -> str:
        """The stream whose source says whether the signal is `simulated`."""
        return next((name for name in SIGNAL_KINDS if name in self._sources), "")

    @property
    def simulated(self) -> bool:
        return self._sources.get(self.foremost) == SIMULATED

    @property
    def seconds(self) -> float:
        """How much of the lead stream has come from its present source."""
        lead = next((self._rings[name] for name in STREAM_NAMES if name in self._rings), None)
        return lead.count / lead.info.rate if lead else 0.0

    def live(self) -> dict[str, StreamInfo]:
        with self._lock:
            return {
                name: self._rings[name].info
                for name in STREAM_NAMES
                if name in self._rings and self.ticks - self._heard_at[name] <= SILENT_TICKS
            }

    def recent(self, seconds: float) -> Recording:
        """The latest `seconds` of the live streams, or for 0 all that is kept."""
        if not 0 <= seconds <= self.recent_seconds:
            raise InputError(
                f"recent_seconds is {seconds:g}, and the trainer keeps {self.recent_seconds:g} s; "
                "ask for less, or raise its parameter recent_seconds"
            )
        with self._lock:
            rings = {name: self._rings[name] for name in self.live()}
            streams = {name: ring.stream() for name, ring in rings.items() if ring.count}
        if not streams:
            raise InputError("there is no live signal; start its source, or give recordings")
        recording = Recording("the recent signal", streams)
        rows = max(1, round((seconds or self.recent_seconds) * recording.lead.info.rate))
        return recording[-rows:]

    def forget_recent(self) -> None:
        with self._lock:
            for ring in self._rings.values():
                ring.count = 0

    def published(self) -> set[str]:
        inlets = self._inlets.items()
        return {name for name, inlet in inlets if inlet.subscription.get_publisher_count()}

    def tick(self) -> None:
        for inlet in self._inlets.values():
            drain(inlet.subscription)
        self.ticks += 1

    def _on_signal(self, name: str, message: Signal) -> None:
        try:
            info, block = read_signal(name, message)
        except InputError:
            return  # The classifier reports it. Here the stream counts as silent.
        source = message.source
        self._voices[name].hear(source, block.first_sample, len(block.samples), time.monotonic())
        is_new = source != self._sources.get(name, source)
        if is_new and self.ticks - self._heard_at[name] <= HANDOVER_TICKS:
            return
        if len(block.samples):
            self._add(info, block, source)

    def _on_imu(self, message: Imu) -> None:
        self._add(IMU, self._imu_blocks.read(message), "")

    def _add(self, info: StreamInfo, block: Block, source: str) -> None:
        name = info.name
        with self._lock:
            ring = self._rings.get(name)
            if ring is None or ring.info != info or source != self._sources[name]:
                rows = min(round(self.recent_seconds * info.rate), rows_in(MOST_RECENT_BYTES, info))
                ring = self._rings[name] = Ring(info, rows)
            ring.add(block)
            self._sources[name], self._heard_at[name] = source, self.ticks
        if listener := self.listener:
            listener(info, block)
