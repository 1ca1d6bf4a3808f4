"""A rate and gaps from timestamps, which are often times of arrival and not of sampling."""

import math
from dataclasses import dataclass

import numpy as np

from emg_ie_ros.conventions import Floats, Ints

USUAL_RATES = (
    *(10, 20, 25, 30, 40, 50, 60, 100, 125, 128, 200, 250, 256, 300, 400, 500, 512, 600, 800),
    *(1000, 1024, 1200, 1500, 1600, 2000, 2048, 2400, 2500, 3000, 4000, 4096, 5000, 5120),
    *(8000, 10000, 10240, 16000),
)
# How far a device's clock, with a little loss, may be from its nominal rate.
CLOCK_TOLERANCE = 0.03
# Samples that arrive in bursts are late by less than this when none is lost.
LONGEST_DELAY_SECONDS = 0.1
# A longer jump is a clock that was set, or a torn timestamp.
LONGEST_PAUSE_SECONDS = 3600


@dataclass(frozen=True)
class Cadence:
    """How timestamps advance, in their own unit."""

    step: float
    # The largest difference of a step from the mean, among those that are not gaps.
    jitter: float
    span: float
    even: bool

    def rate(self, unit_seconds: float) -> float:
        """The roundest rate that the timestamps allow."""
        measured = 1 / (self.step * unit_seconds)
        usual = min(USUAL_RATES, key=lambda rate: abs(rate / measured - 1))
        exact = self.jitter < 1e-3 * self.step
        if not exact and math.isclose(usual, measured, rel_tol=CLOCK_TOLERANCE):
            return float(usual)
        doubt = max(2 * self.jitter / self.span, 1e-12)
        rounded = (float(f"{measured:.{digits}g}") for digits in range(2, 18))
        return next(rate for rate in rounded if math.isclose(rate, measured, rel_tol=doubt))

    def slack(self, unit_seconds: float) -> float:
        """How many seconds a sample may be late without any having been lost."""
        if self.even:
            return self.step * unit_seconds / 2
        return max(LONGEST_DELAY_SECONDS, self.jitter * unit_seconds)


def cadence(times: Floats, rows: Ints | None = None) -> Cadence | None:
    """None unless time advances. `rows` numbers the samples, where some have been skipped."""
    steps = np.diff(times)
    if rows is not None:
        steps = steps[np.diff(rows) == 1]
    steps = steps[np.isfinite(steps)]
    forward = steps[steps > 0]
    if not len(forward) or np.mean(steps < 0) > 0.25:
        return None
    usual = np.quantile(forward, 0.5, method="lower")
    regular = np.abs(steps - usual) < 0.45 * usual
    # A late sample is followed by an early one. After a lost sample, none is.
    even = bool(np.mean(regular) >= 0.6 and not (np.abs(steps) <= 0.55 * usual).any())
    # Times that were rounded, such as 2, 5, 7, 10, have steps of two sizes.
    even &= bool(np.mean(np.abs(steps / usual - 1.5) < 0.1) < 0.05)
    burst = np.quantile(forward, 0.9, method="lower")
    kept = steps[regular if even else np.abs(steps) <= 6 * burst]
    if kept.sum() <= 0:
        return None
    step = float(kept.mean())
    return Cadence(step, float(np.abs(kept - step).max()), float(kept.sum()), even)


def lost_samples(seconds: Floats, rate: float, slack: float) -> Ints:
    """How many samples are missing in each of these steps of time. A step back counts as one."""
    late = np.nan_to_num(seconds - 1 / rate, posinf=0, neginf=0)
    lost = np.where((late > 0) & (late < LONGEST_PAUSE_SECONDS), np.rint(late * rate), 1)
    return np.where(np.abs(late) > slack, np.maximum(lost, 1), 0).astype(np.int64)
