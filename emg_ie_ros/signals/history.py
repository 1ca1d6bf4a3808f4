"""The recent, filtered samples of one stream."""

import numpy as np

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.signals.filters import filter_block, start_filter
from emg_ie_ros.signals.tap import Tap


class History:
    """Samples with their stamps, and their ages: the count of good samples that each one ends."""

    def __init__(self, tap: Tap) -> None:
        self.tap = tap
        self._filter = start_filter(tap.sections, tap.used)
        self.samples: Floats = np.empty((0, len(tap.used)))
        self.stamps_ns: Ints = np.empty(0, np.int64)
        self.ages: Ints = np.empty(0, np.int64)
        # How many samples came before the first that is kept.
        self.offset = 0

    def __len__(self) -> int:
        return len(self.samples)

    def extend(self, samples: Floats, stamps_ns: Ints, after_gap: bool) -> None:
        if after_gap:
            self._filter.age[0] = 0
        filtered = np.empty((len(samples), len(self.tap.used)))
        ages = np.empty(len(samples), np.int64)
        # Writable, because a read-only array would have numba compile the kernel once more.
        filter_block(self._filter, np.require(samples, np.float64, ["C", "W"]), filtered, ages)
        self.samples = np.concatenate([self.samples, filtered])
        self.stamps_ns = np.concatenate([self.stamps_ns, stamps_ns])
        self.ages = np.concatenate([self.ages, ages])

    def forget(self, rows: int) -> None:
        """Drop the oldest `rows` samples."""
        rows = max(rows, 0)
        self.samples, self.stamps_ns = self.samples[rows:], self.stamps_ns[rows:]
        self.ages = self.ages[rows:]
        self.offset += rows
