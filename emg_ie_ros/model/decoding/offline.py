"""A model's decisions for recordings, from the same decoder that runs live."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from emg_ie_ros.conventions import Bools, Floats, Ints, Names
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.decoder import Decided, Decision, Decoder
from emg_ie_ros.model.decoding.starting import start_decoder
from emg_ie_ros.model.feeding import check_fit, pieces
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.model.signal_faults import electrode_faults, signal_faults
from emg_ie_ros.recordings.recording import Recording

logger = logging.getLogger(__name__)

# An electrode that is left out for less than this is not worth a warning.
MENTIONED_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Decisions:
    """The decisions for one recording, as columns."""

    # The row of the model's lead stream at which each was made.
    rows: Ints
    stamps_ns: Ints
    best: Names
    gesture: Names
    confidence: Floats
    strength: Floats
    # False where a whole trial's decision is only being repeated for the hand.
    original: Bools


def decode_columns(
    decoder: Decoder, model: Parts, chunks: Iterable[Recording]
) -> Iterator[Decided]:
    """Each chunk's decisions, if it has any. A recording that gives none is refused."""
    parts = _decode(decoder, model, chunks)
    if (first := next(parts, None)) is None:
        onset = f" from the onset level {model.settings.onset:g} on" if model.settings.onset else ""
        raise InputError(
            f"the recording is shorter than one window: it never has {model.taps[0].window} "
            f"samples in a row{onset}; give a longer one"
        )
    return chain([first], parts)


def decode_chunks(
    model: Parts, chunks: Iterable[Recording], reach: float = 1.0
) -> Iterator[Decision]:
    """The same, one decision at a time."""
    decoder = start_decoder(model, reach)
    return chain.from_iterable(map(decoder.decisions, decode_columns(decoder, model, chunks)))


def decode_with_rows(
    model: Parts, recording: Recording, reach: float = 1.0, warns: bool = True
) -> tuple[list[Decision], Ints]:
    decoder = start_decoder(model, reach)
    parts = _decode(decoder, model, [recording], warns)
    decisions = [decision for part in parts for decision in decoder.decisions(part)]
    counters = recording.streams[model.taps[0].stream].counters
    indices = np.concatenate([[0], np.diff(counters).clip(1).cumsum()])
    return decisions, np.searchsorted(indices, [decision.last_sample for decision in decisions])


def decode_recording(
    model: Parts, recording: Recording, reach: float = 1.0, warns: bool = True
) -> Decisions:
    decisions, rows = decode_with_rows(model, recording, reach, warns)
    return Decisions(
        rows,
        np.array([decision.stamp_ns for decision in decisions], np.int64),
        np.array([decision.best for decision in decisions], np.str_),
        np.array([decision.gesture for decision in decisions], np.str_),
        np.array([decision.confidence for decision in decisions]),
        np.array([decision.strength for decision in decisions]),
        are_original(model, rows),
    )


def are_original(model: Parts, rows: Ints) -> Bools:
    """A trial's decision is repeated one step later, and trials lie further apart than that."""
    repeats = np.diff(rows, prepend=-model.step - 1) == model.step
    return ~repeats | (not model.settings.onset)


def _decode(
    decoder: Decoder, model: Parts, chunks: Iterable[Recording], warns: bool = True
) -> Iterator[Decided]:
    """Samples count from 0. Lost samples count too, and a counter that goes back counts on."""
    lead, previous, index = model.taps[0].stream, None, -1
    warned: set[str] = set()
    for number, chunk in enumerate(chunks):
        # Only the first chunk must have every stream: one may fall silent later.
        check_fit([tap for tap in model.taps if not number or tap.stream in chunk.streams], chunk)
        before, parts = decoder.watch.totals.copy(), []
        for name, stream, _, _ in pieces(model.taps, chunk):
            first = int(stream.counters[0])
            if name == lead:
                if previous is not None and first <= previous:
                    decoder.restart()
                start = index + (1 if previous is None else max(first - previous, 1))
                previous, index = int(stream.counters[-1]), start + len(stream) - 1
                first = start
            parts.append(decoder.push_columns(stream.samples, first, stream.stamps_ns, name))
        if any(len(part.values) for part in parts):
            yield Decided._make(map(np.concatenate, zip(*parts, strict=True)))
        for fault in _faults(model, chunk, decoder.watch.totals - before) if warns else ():
            if fault not in warned:
                warned.add(fault)
                logger.warning("%s: %s", chunk.source, fault)


def _faults(model: Parts, chunk: Recording, bad_windows: Ints) -> Iterator[str]:
    """`bad_windows` counts, for each of the lead's channels, the windows in each bad state."""
    lasting = bad_windows.sum(axis=1) * model.step >= MENTIONED_SECONDS * model.rate
    states = bad_windows.argmax(axis=1) * lasting
    for fault in electrode_faults(model.taps[0], states, bool(model.regressor)):
        yield f"{fault}, and that the model is of this wearer and placement"
    for tap in model.taps:
        if stream := chunk.streams.get(tap.stream):
            watched = model.limits is not None and tap is model.taps[0]
            yield from signal_faults(tap, stream.samples, watched)
