"""Counters and evenly spaced times for samples that arrive in bursts, without a clock."""

import math

from emg_ie_ros.conventions import NANOSECONDS, STALE_SECONDS, Floats
from emg_ie_ros.signals.stream import Block

WINDOW_SECONDS = 0.25
SETTLING_SECONDS = 2.0
MAX_SLEW = 0.02
MAX_LAG_SECONDS = 0.03
MAX_LEAD_SECONDS = 0.1
CLOCK_RESET_SECONDS = 2.0


class SampleClock:
    """Times follow from the count of samples, and are steered slowly towards the host's clock.

    Transport only ever delays a sample, so the least lag in a window is the error to steer away.
    A lag that stays, where a backlog would drain, is a loss that the device did not show.
    """

    def __init__(self, rate: float) -> None:
        self.rate = rate
        self.lost = 0
        self._counter = 0
        self._origin_ns: int | None = None
        self._next = self._arrival = self._lag = self._slew = 0.0  # Seconds, from the origin.
        self._interrupted = self._waiting = False
        self._opened, self._seen = 0.0, 0
        self._least, self._least_before = math.inf, 0.0

    def interrupt(self) -> None:
        """The device was away, so what comes next does not follow on."""
        self._interrupted = True

    def stamp(self, samples: Floats, arrival_ns: int, lost: int = 0) -> Block | None:
        """Place `samples`, the last of which came at `arrival_ns`, after `lost` missing ones.

        Returns None, and counts them as lost, if their times would lie in the future.
        """
        span = (len(samples) - 1) / self.rate
        if self._origin_ns is None:
            self._origin_ns, self._next, self._interrupted = arrival_ns, -span, False
        arrival = (arrival_ns - self._origin_ns) / NANOSECONDS
        if arrival < self._arrival - CLOCK_RESET_SECONDS:
            self._next, self._interrupted = arrival - span, True
        self._arrival = arrival
        self._skip(lost)
        lag = arrival - span - self._next
        self._waiting = lag < (0.0 if self._waiting else -MAX_LEAD_SECONDS)
        if self._waiting:
            self._counter += len(samples)
            self.lost += len(samples)
            return None
        self._follow(lag, len(samples))
        block = Block(samples, self._counter, self._origin_ns + round(self._next * NANOSECONDS))
        self._counter += len(samples)
        self._next += (len(samples) + max(len(samples) * self._slew, -0.5)) / self.rate
        return block

    def _follow(self, lag: float, samples: int) -> None:
        if self._interrupted:
            self._counter += max(round(lag * self.rate), 1)
            self._next += max(lag, 0.0)
            self._interrupted, self._lag = False, 0.0
            self._forget_lags()
            return
        if lag - self._lag > STALE_SECONDS:
            self._counter += 1  # Backlog or loss? It is too early to tell, so assume a gap.
        self._lag = lag
        self._least = min(self._least, lag)
        self._seen += samples
        if min(self._arrival - self._opened, self._seen / self.rate) >= WINDOW_SECONDS:
            self._close_window()

    def _close_window(self) -> None:
        least, before = self._least, self._least_before
        limit = max(MAX_LAG_SECONDS, 2.5 / self.rate)
        self._forget_lags()
        if least <= limit:
            self._slew = min(max(least / SETTLING_SECONDS, -MAX_SLEW), MAX_SLEW)
        elif before > limit and least > before - limit / 2:
            self._skip(round(min(least, before) * self.rate))
            self._lag -= min(least, before)
        else:
            self._least_before = least

    def _forget_lags(self) -> None:
        self._opened, self._seen = self._arrival, 0
        self._least, self._least_before = math.inf, 0.0

    def _skip(self, samples: int) -> None:
        self._counter += samples
        self._next += samples / self.rate
        self.lost += samples
