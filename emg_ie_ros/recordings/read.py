"""The one way in for recordings of every format."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.datasets import myo_readings
from emg_ie_ros.recordings.options import DEFAULT_OPTIONS, ReadOptions
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import StreamInfo

__all__ = ["ReadOptions", "read_chunks", "read_recordings"]


def read_recordings(
    paths: Iterable[Path], options: ReadOptions = DEFAULT_OPTIONS
) -> list[Recording]:
    return [_read(file, options) for path in paths for file in _files(Path(path))]


def read_chunks(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Iterator[Recording]:
    offset = 0
    for recording in read_recordings([path], options):
        streams = {
            name: replace(stream, stamps_ns=stream.stamps_ns + offset)
            for name, stream in recording.streams.items()
        }
        yield replace(recording, streams=streams)
        offset += int(recording.lead.stamps_ns[-1] + 1e9 / recording.lead.info.rate)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(
        (file for file in path.iterdir() if file.suffix in (".csv", ".txt")),
        key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name),
    )


def _read(path: Path, options: ReadOptions) -> Recording:
    if re.fullmatch(r"\d\.txt", path.name):
        return myo_readings.read_file(path)
    header, *rows = (line.split(",") for line in path.read_text().splitlines())
    if options.rate is None:
        raise InputError(f"{path} has no time column; give its rate with --rate")
    channels = len(header) - ("label" in header)
    samples = np.array([row[:channels] for row in rows], dtype=float)
    labels = np.array([row[-1] for row in rows]) if "label" in header else None
    stream = Stream.regular(StreamInfo("emg", options.rate, channels), samples)
    return Recording(str(path), {"emg": stream}, labels)
