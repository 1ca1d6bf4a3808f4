"""The rate of a table and the counter of each row, from whatever the file has to tell them."""

import logging
import math

import numpy as np

from emg_ie_ros.conventions import NANOSECONDS, Floats, Ints
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.options import TIME_UNITS_NS, ReadOptions
from emg_ie_ros.recordings.text import headings
from emg_ie_ros.recordings.text.layout import Layout
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.recordings.timing import Cadence, cadence, lost_samples
from emg_ie_ros.signals.stream import HIGHEST_RATE, LOWEST_RATE

_SECONDS = {unit: size / NANOSECONDS for unit, size in TIME_UNITS_NS.items()}
_PLAUSIBLE_RATES = (10, 20_000)
_UNIX_SECONDS = (1e9, 4e9)
# Timestamps agree with a given rate if they are this near it.
_AGREEMENT = 0.15


class Clock:
    """Made from the first rows; then `counters` takes every batch, those rows included."""

    def __init__(
        self,
        table: Table,
        layout: Layout,
        options: ReadOptions,
        rows: Ints,
        times: Floats | None,
        counts: Floats | None,
    ) -> None:
        self._path = table.path
        self._count_step, self._count_wrap = _counting(counts)
        self._unit_seconds: float | None = None
        self._slack = 0.0
        self._before: tuple[int, float, float] | None = None
        self._counter = 0
        rate, self.note = options.rate, "The rate is from --rate."
        if layout.stated_rate is not None:
            rate = options.agreed_rate(float(layout.stated_rate), table.path)
            self.note = "The rate is that of the file or its format."
        if times is not None and layout.time is not None and not (rate and self._count_step):
            unit = options.time_unit or _marked_unit(table, layout.time, times)
            rate = self._follow_times(cadence(times, rows), unit, rate, len(times))
        if rate is None:
            raise InputError(f"{table.path} has no time column; give its rate with --rate")
        self.rate = rate

    def counters(self, rows: Ints, times: Floats | None, counts: Floats | None) -> Ints:
        unknown = np.full(len(rows), np.nan)
        times, counts = (unknown if values is None else values for values in (times, counts))
        last_row, last_time, last_count = self._before or (-1, math.nan, math.nan)
        self._before = (int(rows[-1]), times[-1], counts[-1])
        lost = np.diff(rows, prepend=last_row) - 1
        if self._count_step:
            steps = np.nan_to_num(np.diff(counts, prepend=last_count), nan=self._count_step)
            skipped = (steps - self._count_step) % self._count_wrap // self._count_step
            lost = np.maximum(lost, np.nan_to_num(skipped).astype(np.int64))
        elif self._unit_seconds:
            seconds = np.diff(times, prepend=last_time) * self._unit_seconds
            lost = np.maximum(lost, lost_samples(seconds, self.rate, self._slack))
        counters = self._counter + np.cumsum(lost + 1) - 1
        self._counter = int(counters[-1]) + 1
        return counters

    def _follow_times(
        self, pace: Cadence | None, unit: str | None, rate: float | None, rows: int
    ) -> float:
        if pace is None:
            if rate is None:
                raise InputError(f"{self._path}: its times do not advance; give --rate")
            if rows > 1:
                logging.getLogger(__name__).warning("%s: its times do not advance", self._path)
            return rate
        only_counts = unit is None and pace.step == 1 and not pace.jitter
        if only_counts and rate:
            self._unit_seconds, self._slack = 1 / rate, pace.slack(1 / rate)
            return rate
        unit = unit or self._likely_unit(pace, rate, only_counts)
        measured = pace.rate(_SECONDS[unit])
        # A short file of uneven times cannot contradict much.
        leeway = _AGREEMENT + 2 * pace.jitter / pace.span
        if rate and not math.isclose(measured, rate, rel_tol=leeway):
            raise InputError(
                f"{self._path}: its times, in {unit}, give {measured:g} Hz and not {rate:g} Hz; "
                "leave --rate out, or give the right --time-unit (`none` ignores the times)"
            )
        if not LOWEST_RATE <= measured <= HIGHEST_RATE:
            raise InputError(
                f"{self._path}: its times, in {unit}, give {measured:g} Hz; give --time-unit"
            )
        if rate is None:
            mean = 1 / (pace.step * _SECONDS[unit])
            self.note = f"The rate is from the times, in {unit}, which average {mean:.6g} Hz."
        self._unit_seconds, self._slack = _SECONDS[unit], pace.slack(_SECONDS[unit])
        return rate or measured

    def _likely_unit(self, pace: Cadence, rate: float | None, only_counts: bool) -> str:
        rates = {unit: 1 / (pace.step * seconds) for unit, seconds in _SECONDS.items()}
        if rate:
            return min(rates, key=lambda unit: abs(math.log(rates[unit] / rate)))
        low, high = _PLAUSIBLE_RATES
        plausible = [unit for unit in rates if 0.99 * low <= rates[unit] <= high]
        if len(plausible) != 1 or only_counts:
            raise InputError(
                f"{self._path}: its times advance by {pace.step:.4g}, which does not tell their "
                "unit; give --time-unit or --rate"
            )
        return plausible[0]


def _marked_unit(table: Table, column: int, times: Floats) -> str | None:
    """The unit in the column's name, or the one in which the times are recent Unix times."""
    if table.is_clock(column):
        return "s"
    first, last = _UNIX_SECONDS
    middle = times[len(times) // 2]
    # Microseconds since power-on reach the size of Unix seconds within the hour.
    is_unix = {unit: first < middle * seconds < last for unit, seconds in _SECONDS.items()}
    is_unix["s"] &= bool(np.any(times % 1 > 0))
    unix = next((unit for unit in is_unix if is_unix[unit]), None)
    return headings.time_unit(table.header[column]) or unix


def _counting(counts: Floats | None) -> tuple[int, int]:
    """The step and the modulus of a device's counter. The step is 0 if it does not count."""
    if counts is None or len(counts) < 2 or not np.isfinite(counts).all():
        return 0, 0
    steps = np.diff(counts)
    step = next((step for step in (1, 2) if np.mean(steps == step) > 0.9), 0)
    tops = counts[:-1][steps < 0]
    if len(tops):
        return step, int(tops.max() - counts.min()) + step
    return step, 256 if counts.max() < 256 else 2**32
