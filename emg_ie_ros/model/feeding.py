"""Recordings in the order in which their blocks would arrive live."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.tap import Tap

PIECE_SECONDS = 5.0


class Piece(NamedTuple):
    """Rows of a stream, with no gap among them."""

    name: str
    stream: Stream
    first_row: int
    starts_run: bool


def check_fit(taps: Sequence[Tap], recording: Recording) -> None:
    """Refuse a recording that lacks a stream of the taps, or has a different one."""
    for tap in taps:
        if tap.stream not in recording.streams:
            raise InputError(
                f"{recording.source} has {' and '.join(recording.streams)}, "
                f"but the model needs {tap.stream}; give a recording that has it"
            )
        try:
            tap.check_fit(recording.streams[tap.stream].info)
        except InputError as error:
            raise InputError(f"{recording.source}: {error}") from None


def pieces(taps: Sequence[Tap], recording: Recording) -> Iterator[Piece]:
    """The taps' streams in pieces, ordered by time. A chunk may lack some of the streams."""
    # A single stream has nothing to keep pace with.
    seconds = PIECE_SECONDS if len(taps) > 1 else 12 * PIECE_SECONDS
    found = []
    for tap in taps:
        if stream := recording.streams.get(tap.stream):
            longest = max(1, round(seconds * tap.rate))
            # Ordered by the latest time so far, so that a clock that goes back reorders nothing.
            times = np.maximum.accumulate(stream.stamps_ns)
            for run in stream.runs():
                for start in range(run.start, run.stop, longest):
                    rows = stream[start : min(start + longest, run.stop)]
                    piece = Piece(tap.stream, rows, start, start == run.start)
                    found.append((times[start], tap is taps[0], piece))
    found.sort(key=lambda entry: entry[:2])
    return (piece for *_, piece in found)
