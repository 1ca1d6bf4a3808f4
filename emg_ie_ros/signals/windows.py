"""Where the windows of the lead stream lie: at a fixed step, or from each onset."""

import numpy as np

from emg_ie_ros.conventions import Floats, Ints

# A trial's decision is repeated for this long, so that the hand has time to carry it out.
TRIAL_REPEAT_SECONDS = 1.0
# The signal must stay under the threshold for this long before another trial can start.
QUIET_SECONDS = 0.1


class SlidingWindows:
    """Positions count samples from the last gap."""

    def __init__(self, length: int, step: int) -> None:
        self._length, self._step = length, step
        self._seen = 0
        self.first_needed = 0

    def advance(self, samples: Floats) -> tuple[Ints, Ints]:
        """For each decision that `samples` complete: its window's start, and its own position."""
        self._seen += len(samples)
        starts = np.arange(self.first_needed, self._seen - self._length + 1, self._step)
        self.first_needed += len(starts) * self._step
        return starts, starts + self._length - 1


class TrialWindows:
    """One window from each sample at which any channel reaches the onset threshold."""

    def __init__(self, length: int, step: int, rate: float, onset: float) -> None:
        self._length, self._step, self._onset = length, step, onset
        self._repeats = int(TRIAL_REPEAT_SECONDS * rate / step) if onset else 0
        self._quiet = round(QUIET_SECONDS * rate) if onset else 0
        self._seen = 0
        self._last_loud = -self._quiet - 1
        self._free_from = 0
        self._due: list[tuple[int, int]] = []

    @property
    def first_needed(self) -> int:
        return self._due[0][0] if self._due else self._seen

    def advance(self, samples: Floats) -> tuple[Ints, Ints]:
        loud = self._seen + np.flatnonzero(np.abs(samples).max(axis=1) >= self._onset)
        self._seen += len(samples)
        onsets = loud[np.diff(loud, prepend=self._last_loud) > self._quiet]
        self._last_loud = loud[-1] if len(loud) else self._last_loud
        while len(onsets := onsets[onsets >= self._free_from]):
            self._begin(int(onsets[0]))
        ready = [decision for decision in self._due if decision[1] < self._seen]
        del self._due[: len(ready)]
        starts, positions = np.array(ready, np.int64).reshape(-1, 2).T
        return starts.copy(), positions.copy()

    def _begin(self, start: int) -> None:
        self._free_from = start + self._length
        self._due = [
            (older, at) for older, at in self._due if at < max(start, older + self._length)
        ]
        end = start + self._length - 1
        self._due += [(start, end + k * self._step) for k in range(self._repeats + 1)]
