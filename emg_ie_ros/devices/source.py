"""What the input devices share: a link, sample clocks, and a queue for their blocks."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.devices.link import Link
from emg_ie_ros.devices.sample_clock import SampleClock
from emg_ie_ros.signals.stream import Block, StreamInfo, duration_ns

QUEUED_BLOCKS = 2000
SILENCE_SECONDS = 2.0


class Source(ABC):
    """An input device. Its thread only reads and queues, so no consumer can hold it up."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.nominal_rate: float | None = None
        self.battery_percent: int | None = None
        self.link = Link(self._run_session, SILENCE_SECONDS)
        self._queue: deque[tuple[StreamInfo, Block]] = deque(maxlen=QUEUED_BLOCKS)
        self._clocks: dict[str, SampleClock] = {}
        self._now_ns: Callable[[], int] = time.time_ns
        self._wake: Callable[[], None] = lambda: None

    def start(
        self, now_ns: Callable[[], int] = time.time_ns, wake: Callable[[], None] = lambda: None
    ) -> None:
        """Connect. `wake` is called, on the device's thread, when there is a block to `take`."""
        self._now_ns, self._wake = now_ns, wake
        self.link.start()

    def close(self) -> None:
        self.link.close()

    def take(self) -> Iterator[tuple[StreamInfo, Block]]:
        while self._queue:
            yield self._queue.popleft()

    @abstractmethod
    def _session(self) -> None:
        """Open the device, set it up and read it, as `Link` describes."""

    def _run_session(self, _: Link) -> None:
        self._interrupt()
        self._session()

    def _interrupt(self) -> None:
        """What comes next does not follow on, and nobody knows how much is missing."""
        for clock in self._clocks.values():
            clock.interrupt()

    def _emit(self, info: StreamInfo, samples: Floats, lost: int = 0, age_ns: int = 0) -> int:
        """Queue consecutive samples, the last of them `age_ns` old. Returns how many were lost."""
        clock = self._clocks.setdefault(info.name, SampleClock(info.rate))
        clock.rate, lost_before = info.rate, clock.lost
        if block := clock.stamp(samples, self._now_ns() - age_ns, lost):
            self._queue.append((info, block))
            self._wake()
        return clock.lost - lost_before

    def _emit_runs(self, info: StreamInfo, samples: Floats, lost: Ints, age_ns: int = 0) -> None:
        """Queue and count samples, each of which follows `lost` missing ones."""
        positions = np.cumsum(lost + 1)
        for start, stop in pairwise([0, *(np.flatnonzero(lost[1:]) + 1), len(samples)]):
            age = age_ns + duration_ns(int(positions[-1] - positions[stop - 1]), info.rate)
            missing = self._emit(info, samples[start:stop], int(lost[start]), age)
            self.link.count(int(stop - start), missing)
