"""The one streaming decoder, behind both offline and live decisions."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emg_ie_ros.conventions import NANOSECONDS, UNKNOWN, Floats, Ints
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.fused import Fused
from emg_ie_ros.model.decoding.smoothing import MEMBERSHIPS, smooth_all, start_smoother
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.signals.description import Describer
from emg_ie_ros.signals.electrodes import Watch
from emg_ie_ros.signals.stream import durations_ns
from emg_ie_ros.signals.tap import Tap


class Decision(NamedTuple):
    """`best` is the forced choice for this window alone. `gesture` is what the hand gets."""

    time: float
    best: str
    gesture: str
    confidence: float
    strength: float
    # One for each of the model's classes: positive inside its container.
    memberships: list[float]
    last_sample: int
    stamp_ns: int


class Decided(NamedTuple):
    """Decisions as columns, which takes far less time than making a `Decision` of each."""

    # The smoother's output.
    values: Floats
    last_samples: Ints
    stamps_ns: Ints


class _Place:
    """How far a stream has come."""

    __slots__ = ("broken", "channels", "latest_ns", "next_sample", "period_ns", "rate")

    def __init__(self, tap: Tap) -> None:
        self.channels, self.rate, self.period_ns = tap.channels, tap.rate, NANOSECONDS / tap.rate
        self.next_sample, self.latest_ns, self.broken = 0, 0, True


class Decoder:
    """Turns blocks of samples into decisions, which do not depend on how the blocks are cut."""

    def __init__(self, model: Parts, reach: float = 1.0) -> None:
        if not 0 < reach < math.inf:
            raise InputError(f"reach is {reach:g}; give a number above 0, where 1 is as trained")
        self._names = (*model.classes, UNKNOWN)
        self._rate, self._lead = model.rate, model.taps[0].stream
        self._places = {tap.stream: _Place(tap) for tap in model.taps}
        self._smoother = start_smoother(model, reach)
        self._watch = model.taps[0].start_watch(model.limits, model.step)
        self._fused = Fused.if_possible(model, self._smoother, self._watch)
        if self._fused is None:
            self._describer = Describer(model.taps, model.step, model.settings.onset, self._watch)
            self._reduce, self._choose = model.reduction, model.classifier.start()

    @property
    def watch(self) -> Watch:
        """What is known of the lead stream's electrodes. Not part of the public interface."""
        return self._watch

    def restart(self) -> None:
        """Treat the lead stream's next block as coming after a gap."""
        self._places[self._lead].broken = True

    def push(
        self,
        block: ArrayLike,
        first_sample: int | None = None,
        stamp_ns: int | Ints | None = None,
        stream: str | None = None,
    ) -> list[Decision]:
        """Take (samples, channels) values, and return the decisions that they complete.

        `first_sample` is the source's counter. `stamp_ns` is the first sample's time, or each
        sample's. A jump in the counter, or time going backwards, restarts the window. Without them
        the block follows the previous one. A model of several streams needs `stream` named.
        """
        try:
            place = self._places[stream or self._lead]
            samples = np.ascontiguousarray(block, float)
            count, channels = samples.shape
        except (KeyError, TypeError, ValueError):
            raise self._refusal(stream) from None
        if channels != place.channels:
            raise self._refusal(stream, f", but the block has {channels}")
        if not count:
            return []
        if first_sample is None:
            first_sample = place.next_sample
        if stamp_ns is None:
            stamp_ns = round(first_sample * place.period_ns)
        elif isinstance(stamp_ns, np.ndarray):
            return self.decisions(self.push_columns(samples, first_sample, stamp_ns, stream))
        gap = place.broken or first_sample != place.next_sample or stamp_ns < place.latest_ns
        place.next_sample, place.latest_ns, place.broken = first_sample + count, stamp_ns, False
        fused = self._fused
        if fused is None or count > fused.longest_block:
            stamps_ns = stamp_ns + durations_ns(np.arange(count), place.rate)
            return self.decisions(self._decide(samples, first_sample, stamps_ns, gap, stream))
        decisions = []
        for k in range(fused.run(fused.box, samples, gap)):
            *values, row = fused.unpack(fused.rows[k])
            decided_ns = stamp_ns + round(row * place.period_ns)
            decisions.append(self._decision(values, first_sample + int(row), decided_ns))
        return decisions

    def push_columns(
        self, samples: Floats, first_sample: int, stamps_ns: Ints, stream: str | None
    ) -> Decided:
        """`push` for samples that are known to fit. Not part of the public interface."""
        if stamps_ns.shape != (len(samples),):
            raise InputError(f"there are {stamps_ns.size} stamps for {len(samples)} samples")
        place, samples = self._places[stream or self._lead], np.ascontiguousarray(samples, float)
        gap = place.broken or first_sample != place.next_sample or stamps_ns[0] < place.latest_ns
        place.next_sample, place.broken = first_sample + len(samples), False
        place.latest_ns = int(stamps_ns[-1])
        return self._decide(samples, first_sample, stamps_ns.astype(np.int64), bool(gap), stream)

    def decisions(self, decided: Decided) -> list[Decision]:
        """Of `push_columns`. Not part of the public interface either."""
        return list(map(self._decision, *(column.tolist() for column in decided)))

    def _decide(
        self, samples: Floats, first_sample: int, stamps_ns: Ints, gap: bool, stream: str | None
    ) -> Decided:
        fused = self._fused
        if fused is None:
            return self._decide_in_stages(samples, first_sample, stamps_ns, gap, stream)
        parts = []
        for start in range(0, len(samples), fused.longest_block):
            block = samples[start : start + fused.longest_block]
            parts.append(fused.out[: fused.run(fused.box, block, gap and not start)].copy())
            parts[-1][:, -1] += start
        out = np.concatenate(parts)
        rows = out[:, -1].astype(np.int64)
        return Decided(out[:, :-1], first_sample + rows, stamps_ns[rows])

    def _decide_in_stages(
        self, samples: Floats, first_sample: int, stamps_ns: Ints, gap: bool, stream: str | None
    ) -> Decided:
        due = self._describer.push(stream or self._lead, samples, first_sample, stamps_ns, gap)
        out = np.empty((len(due.vectors), MEMBERSHIPS + len(self._names) - 1))
        if len(out):
            vectors = self._reduce(due.vectors)
            best, accepted = self._choose(vectors)
            facts = due.states, due.amplitudes, due.electrodes, due.first_after_gap
            smooth_all(self._smoother, vectors, best, accepted, *facts, out)
        return Decided(out, due.counters, due.stamps_ns)

    def _decision(self, values: list[float], last_sample: int, stamp_ns: int) -> Decision:
        names = self._names
        # Twice as quick as calling the class.
        return tuple.__new__(
            Decision,
            (
                last_sample / self._rate,
                names[int(values[0])],
                names[int(values[1])],
                values[2],
                values[3],
                values[4:],
                last_sample,
                stamp_ns,
            ),
        )

    def _refusal(self, stream: str | None, found: str = "") -> InputError:
        name = stream or self._lead
        if name not in self._places:
            return InputError(f"the model takes {' and '.join(self._places)}, not {name}")
        channels = self._places[name].channels
        return InputError(
            f"the model takes {name} as numbers shaped (samples, {channels}): "
            f"{channels} channels{found}"
        )
