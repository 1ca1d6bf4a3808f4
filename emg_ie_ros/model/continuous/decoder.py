"""The decoder of a continuous model: the usual one, and an estimate from each of its windows."""

import math
from typing import Any, NamedTuple

import numba
import numpy as np

from emg_ie_ros.axes import VELOCITY, name_of
from emg_ie_ros.boxes import boxed
from emg_ie_ros.compiled import compiled, compiled_in_place, compiled_inline
from emg_ie_ros.conventions import REST, UNKNOWN, Floats, Singles
from emg_ie_ros.learning.projection import by_columns, project
from emg_ie_ros.model.continuous.regressor import MOVING, Regressor
from emg_ie_ros.model.decoding.decoder import Decision, Decoder
from emg_ie_ros.model.decoding.fused import Fused
from emg_ie_ros.model.decoding.gate import NO_CLASS
from emg_ie_ros.model.decoding.smoothing import BEST, MEMBERSHIPS
from emg_ie_ros.model.parts import Parts

SMOOTHING_SECONDS = 0.06
# An axis is still below this, and below this share of the strongest axis.
DEAD_ZONE = 0.12
LEAST_SHARE = 0.4
# The wearer is letting go while the mean log amplitude is this far under its running mean.
RELAXING = 0.15
RELAXING_SECONDS = 0.4


class ContinuousDecision(Decision):
    """`gesture` is rest, unknown, or else says that the hand gets `estimate`."""

    # A value for each of the regressor's names, whatever `gesture` is.
    estimate: list[float]
    # What the hand gets: the estimate, the resting posture, or None to hold.
    command: list[float] | None


class Estimator(NamedTuple):
    projection: Singles
    memory_weights: Floats
    mean: Floats
    scales: Floats
    centres: Singles
    centre_lengths: Floats
    weights: Singles
    offsets: Floats
    low: Floats
    high: Floats
    smoothing_weight: float
    relaxing_weight: float
    channels: int
    has_dead_zone: bool
    # What the usual decoder has just made.
    vectors: Singles
    decided: Floats
    # Whether the memories have begun, and the running mean of the log amplitude.
    state: Floats
    projected: Singles
    memories: Floats
    point: Singles
    heights: Singles
    sums: Singles
    smoothed: Floats
    # A row for each decision: the smoother's output, the estimate, whether the wearer is
    # relaxing, and the sample's row in the block.
    out: Floats


class ContinuousDecoder(Decoder):
    def __init__(self, model: Parts, regressor: Regressor, reach: float = 1.0) -> None:
        super().__init__(model, reach)
        assert self._fused is not None, "the settings allow only the usual pipeline"
        self._fused = _Estimating(model, regressor, self._fused)
        settings = model.settings
        self._first_value = MEMBERSHIPS + len(model.classes)
        self._axes = regressor.names if settings.follow == "cues" else ()
        self._at_rest = regressor.resting.tolist() if settings.at_rest == "return" else None
        # Else the hand would follow the fading effort back, and open on the way to rest.
        self._holds_on_relaxing = settings.controls != VELOCITY and self._at_rest is None

    def _decision(self, values: list[float], last_sample: int, stamp_ns: int) -> Decision:
        relaxing, estimate = values.pop(), values[self._first_value :]
        name, command = self._names[int(values[1])], None
        if name not in (REST, UNKNOWN):
            name = name_of(estimate, self._axes) if self._axes else MOVING
            name = REST if relaxing and self._holds_on_relaxing else name
        if name != UNKNOWN:
            command = self._at_rest if name == REST else estimate
        decision = ContinuousDecision(
            last_sample / self._rate,
            self._names[int(values[0])],
            name,
            values[2],
            values[3] if command is estimate else 0.0,
            values[MEMBERSHIPS : self._first_value],
            last_sample,
            stamp_ns,
        )
        decision.estimate, decision.command = estimate, command
        return decision


class _Estimating(Fused):
    """Runs the usual compiled call, and adds to its rows."""

    def __init__(self, model: Parts, regressor: Regressor, usual: Fused) -> None:
        bumps, interval, count = regressor.bumps, model.step / model.rate, len(regressor.names)
        self.box, self.longest_block = usual.box, usual.longest_block
        self._make_out(usual.out.shape[1] + count + 1)
        times = np.array([SMOOTHING_SECONDS, RELAXING_SECONDS])
        smoothing, relaxing = memory_weights(times, interval).tolist()
        estimator = boxed(
            Estimator(
                np.ascontiguousarray(regressor.projection),
                memory_weights(regressor.memories, interval),
                bumps.mean,
                bumps.scales,
                by_columns(bumps.centres),
                np.square(bumps.centres, dtype=float).sum(axis=1),
                np.ascontiguousarray(bumps.weights),
                bumps.offsets,
                regressor.low,
                regressor.high,
                smoothing,
                relaxing,
                len(model.taps[0].used),
                model.settings.follow == "cues",
                usual.vectors,
                usual.out,
                state=np.zeros(2),
                projected=np.zeros(regressor.projection.shape[1], np.float32),
                memories=np.zeros(len(bumps.mean)),
                point=np.zeros(len(bumps.mean), np.float32),
                heights=np.zeros(len(bumps.centres), np.float32),
                sums=np.zeros(count, np.float32),
                smoothed=regressor.resting.copy(),
                out=self.out,
            )
        )
        estimate = _run.compile((numba.typeof(estimator), numba.int64, numba.boolean))  # type: ignore[attr-defined]
        self.run = lambda box, samples, gap: estimate(estimator, usual.run(box, samples, gap), gap)


def memory_weights(seconds: Floats, interval: float) -> Floats:
    """The share that a new value takes in each running mean. A time of 0 remembers nothing."""
    return -np.expm1(-interval / np.maximum(seconds, 1e-9))


@compiled
def _run(box: Any, count: int, after_gap: bool) -> int:
    _estimate_all(box.pipeline, count, after_gap)
    return count


@compiled_in_place
def _estimate_all(e: Estimator, count: int, after_gap: bool) -> None:
    if after_gap:
        e.state[0] = 0.0
    for row in range(count):
        decided, out = e.decided[row], e.out[row]
        first_value = len(decided) - 1
        for k in range(first_value):
            out[k] = decided[k]
        out[-2], out[-1] = 0.0, decided[-1]
        # A window with NaN samples leaves the estimate as it was.
        if decided[BEST] != NO_CLASS:
            out[-2] = _remember(e, e.vectors[row])
            _regress(e)
            e.state[0] = 1.0
        for k in range(len(e.smoothed)):
            out[first_value + k] = e.smoothed[k]
        if e.has_dead_zone:
            _quieten(out[first_value:-2])


@compiled_inline
def _remember(e: Estimator, vector: Singles) -> bool:
    """Update the running means, and say whether the wearer is relaxing."""
    project(e.projection, vector, e.projected)
    width, level = len(e.projected), 0.0
    for m in range(len(e.memory_weights)):
        weight = e.memory_weights[m] if e.state[0] else 1.0
        for k in range(width):
            e.memories[m * width + k] += weight * (e.projected[k] - e.memories[m * width + k])
    for c in range(e.channels):
        level += e.projected[c] / e.channels
    e.state[1] += (e.relaxing_weight if e.state[0] else 1.0) * (level - e.state[1])
    return bool(level < e.state[1] - RELAXING)


@compiled_inline
def _regress(e: Estimator) -> None:
    length = 0.0
    for k in range(len(e.point)):
        e.point[k] = (e.memories[k] - e.mean[k]) * e.scales[k]
        length += e.point[k] ** 2
    project(e.centres, e.point, e.heights)
    for k in range(len(e.heights)):
        e.heights[k] = math.exp(np.float32(2.0 * e.heights[k] - length - e.centre_lengths[k]))
    project(e.weights, e.heights, e.sums)
    weight = e.smoothing_weight if e.state[0] else 1.0
    for k in range(len(e.sums)):
        value = min(max(e.offsets[k] + e.sums[k], e.low[k]), e.high[k])
        e.smoothed[k] += weight * (value - e.smoothed[k])


@compiled_in_place
def _quieten(values: Floats) -> None:
    """Take out the dead zone, without a jump at its edge."""
    strongest = 0.0
    for value in values:
        strongest = max(strongest, math.fabs(value))
    edge, gain = max(DEAD_ZONE, LEAST_SHARE * strongest), 0.0
    if strongest > edge:
        gain = (strongest - DEAD_ZONE) / (1 - DEAD_ZONE) / (strongest - edge)
    for k in range(len(values)):
        size = gain * (math.fabs(values[k]) - edge)
        values[k] = math.copysign(size, values[k]) if size > 0 else 0.0
