"""What the emulators of streaming devices share: a signal, and a thread that keeps its pace."""

import threading
import time
from itertools import count

import numpy as np

from support.threaded import Threaded

BASE = 100


def numbering(channels=8):
    """A signal of whole numbers from 1 to 100, whose samples tell their own row."""
    numbers = count()
    return lambda rows: numbered([next(numbers) for _ in range(rows)], channels)


def numbered(rows, channels=8):
    rows = np.asarray(rows)[:, None]
    return 1 + np.hstack(
        [rows // BASE % BASE, rows % BASE, (rows * np.arange(3, channels + 1)) % 97]
    )


def assert_nothing_false(watch, to_whole=1.0):
    """Every sample was played, none comes twice, and the counter hides no gap."""
    samples = np.rint(watch.samples() * to_whole).astype(int)
    rows = (samples[:, 0] - 1) * BASE + samples[:, 1] - 1
    np.testing.assert_array_equal(samples, numbered(rows, samples.shape[1]))
    steps = np.diff(rows) % BASE**2
    assert np.all(steps > 0)
    assert np.all(steps < BASE**2 - 100)  # Rows wrap round, so this would be a step back.
    assert np.all(steps[np.diff(watch.counters()[: len(rows)]) == 1] == 1)


class Paced(Threaded):
    """`with` it, `tick` is called under `lock` every `tick_seconds`, and catches up if late."""

    tick_seconds = 0.01

    def __init__(self):
        self.lock = threading.RLock()

    def open(self):
        self._due = time.monotonic()

    def wait(self, seconds):
        self._done.wait(seconds)

    def step(self):
        self.wait(max(self._due - time.monotonic(), 0))
        with self.lock:
            while self._due <= time.monotonic():
                self.tick()
                self._due += self.tick_seconds
