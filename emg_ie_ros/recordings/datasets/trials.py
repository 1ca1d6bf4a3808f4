"""What the data sets with one gesture in each file or trial share."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.channels import narrowed
from emg_ie_ros.recordings.chunks import join
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.options import DEFAULT_OPTIONS
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.recordings.source import Format, Parts, Source
from emg_ie_ros.recordings.text.layout import Layout
from emg_ie_ros.recordings.text.reader import read_table
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.signals.stream import StreamInfo


def trial(source: str, info: StreamInfo, samples: Floats, label: str, repetition: int) -> Recording:
    stream = Stream.regular(info, samples)
    return Recording(source, {info.name: stream}, np.full(len(stream), label), repetition)


def read_folder(
    folder: Path, names: re.Pattern[str], read_file: Callable[[Path], Recording], example: str
) -> list[Recording]:
    """The files of `folder` that have such `names`, by repetition and then by number."""
    files = [file for file in folder.glob("*") if names.fullmatch(file.name)]
    if not files:
        raise InputError(f"{folder} has no files named like {example}; see `emg-ie fetch --help`")
    files.sort(key=lambda file: [int(digits) for digits in re.findall(r"\d+", file.name)])
    return sorted(map(read_file, files), key=lambda recording: recording.repetition or 0)


def read_whole(known: Format, path: Path) -> Recording:
    """A file of one trial, as the commands read it."""
    source = Source(path, DEFAULT_OPTIONS)
    if not known.recognises(source):
        raise InputError(f"{path} is not a file of {known.name}; fetch the data set again")
    return join([chunk for part in known.read(source) for chunk in part])


def table_format(
    name: str, file_names: re.Pattern[str], layout: Callable[[Table], Layout | None]
) -> Format:
    """A data set of text files, which are known by their names and by having a `layout`."""

    def recognises(source: Source) -> bool:
        is_named_so = file_names.fullmatch(source.path.name)
        return bool(is_named_so and source.is_text and layout(source.table))

    return Format(name, recognises, lambda source: read_table(source, layout(source.table)))


def matlab_format(
    name: str, recognises: Callable[[Source], bool], trials: Callable[[Source], list[Recording]]
) -> Format:
    """A data set that is read from the variables of a .mat file."""

    def read(source: Source) -> Parts:
        complaint = f"{source.path}: its variables are not matrices of numbers"
        with damage_reported(complaint, kinds=(ValueError, TypeError, IndexError)):
            return [[narrowed(recording, source.options)] for recording in trials(source)]

    return Format(name, recognises, read)
