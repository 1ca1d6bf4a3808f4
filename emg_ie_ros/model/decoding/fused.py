"""The usual pipeline as one compiled call: one stream, sliding windows, rich features, rules.

It runs the same kernels as the general pipeline, without its Python between them.
"""

import math
import struct
from typing import Any, NamedTuple

import numba
import numpy as np

from emg_ie_ros.boxes import boxed
from emg_ie_ros.compiled import compiled_in_place, compiled_inline
from emg_ie_ros.conventions import Floats, Ints, Singles
from emg_ie_ros.lanes import DOUBLES, aligned_zeros, load, padded, store
from emg_ie_ros.learning.rules import Rules
from emg_ie_ros.learning.walk import Strata, walk
from emg_ie_ros.model.decoding.smoothing import MEMBERSHIPS, Smoother, forget, smooth
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.signals.description import DEAD_CHANNEL, SOUND, UNUSABLE
from emg_ie_ros.signals.electrodes import Watch, check_window
from emg_ie_ros.signals.features import RICH
from emg_ie_ros.signals.filters import Filter, filter_sample, start_filter
from emg_ie_ros.signals.rich import Rich, centre_window, describe, mean_amplitude

DECISIONS_AT_ONCE = 256
_HEAD, _UNTIL_DUE = range(2)


class Pipeline(NamedTuple):
    running: Filter
    rich: Rich
    strata: Strata
    smoother: Smoother
    watch: Watch
    step: int
    # Each sample is written twice, one window apart, so that every window is contiguous.
    ring: Floats
    counters: Ints
    sizes: Floats
    # A row for each decision.
    vectors: Singles
    # The smoother's output, and then its sample's row in the block.
    out: Floats


class Fused:
    def __init__(self, model: Parts, rules: Rules, smoother: Smoother, watch: Watch) -> None:
        (tap,) = model.taps
        width = padded(len(tap.used))
        self.longest_block = DECISIONS_AT_ONCE * model.step
        self._make_out(MEMBERSHIPS + len(model.classes) + 1)
        self.vectors = np.zeros((DECISIONS_AT_ONCE, len(tap.columns)), np.float32)
        self.box = boxed(
            Pipeline(
                start_filter(tap.sections, tap.used),
                tap.start_rich(),
                rules.packed(),
                smoother,
                watch,
                model.step,
                ring=aligned_zeros((2 * tap.window, width)),
                counters=np.zeros(2, np.int64),
                sizes=np.zeros((2, width)),
                vectors=self.vectors,
                out=self.out,
            )
        )
        block = numba.types.Array(numba.float64, 2, "C", readonly=True)
        # run(box, samples, after_gap) gives the number of decisions in `out`. It checks no types.
        self.run = _run.compile((numba.typeof(self.box), block, numba.boolean))  # type: ignore[attr-defined]

    def _make_out(self, columns: int) -> None:
        self.out = np.zeros((DECISIONS_AT_ONCE, columns))
        # The quickest way from one row to Python's numbers.
        self.rows: list[Any] = [row.data for row in self.out]
        self.unpack = struct.Struct(f"{columns}d").unpack

    @classmethod
    def if_possible(cls, model: Parts, smoother: Smoother, watch: Watch) -> "Fused | None":
        rules = model.classifier
        usual = (
            [tap.features for tap in model.taps] == [(RICH,)]
            and model.settings.onset is None
            and model.reduction.keeps_all
        )
        if usual and isinstance(rules, Rules) and not rules.quantum:
            return cls(model, rules, smoother, watch)
        return None


@compiled_in_place
def _run(box: Any, samples: Floats, after_gap: bool) -> int:
    pipeline: Pipeline = box.pipeline
    ring, counters = pipeline.ring, pipeline.counters
    length = len(ring) // 2
    if after_gap:
        pipeline.running.age[0] = 0
        counters[_UNTIL_DUE] = length
        forget(pipeline.smoother)
    decisions = 0
    for row in range(len(samples)):
        head = counters[_HEAD]
        filter_sample(pipeline.running, samples[row], ring[head])
        for c in range(0, ring.shape[1], DOUBLES):
            store(ring, (head + length, c), load(ring, (head, c), DOUBLES))
        counters[_HEAD] = head + 1 if head + 1 < length else 0
        counters[_UNTIL_DUE] -= 1
        if counters[_UNTIL_DUE] == 0:
            counters[_UNTIL_DUE] = pipeline.step
            _decide(pipeline, pipeline.vectors[decisions], pipeline.out[decisions])
            pipeline.out[decisions, -1] = row
            decisions += 1
    return decisions


@compiled_inline
def _decide(pipeline: Pipeline, vector: Singles, out: Floats) -> None:
    rich, sizes = pipeline.rich, pipeline.sizes
    centre_window(rich, pipeline.ring, pipeline.counters[_HEAD], sizes)
    state = UNUSABLE
    if pipeline.running.age[0] >= len(rich.centred):
        state = SOUND if check_window(pipeline.watch, rich.centred, sizes) else DEAD_CHANNEL
    describe(rich, sizes[0], vector)
    finite = True
    for k in range(len(vector)):
        finite &= math.isfinite(vector[k])
    state = state if finite else UNUSABLE
    best, accepted = walk(pipeline.strata, vector)
    facts = state, mean_amplitude(rich, sizes), pipeline.watch.states
    smooth(pipeline.smoother, vector, best, accepted, *facts, out)
