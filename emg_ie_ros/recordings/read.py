"""The one way in for recordings of every format."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.channels import narrowed
from emg_ie_ros.recordings.checks import Checker
from emg_ie_ros.recordings.chunks import end_to_end, join, split
from emg_ie_ros.recordings.datasets import (
    cote_allard,
    kanoga,
    myo_readings,
    ninapro,
    openvibe,
    uci_basic_hand,
)
from emg_ie_ros.recordings.edf import read_edf
from emg_ie_ros.recordings.folders import is_bag, recordings_in
from emg_ie_ros.recordings.matlab import load_variables
from emg_ie_ros.recordings.options import DEFAULT_OPTIONS, ReadOptions
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.text.reader import read_text
from emg_ie_ros.recordings.xdf import read_xdf
from emg_ie_ros.text import listed

Chunks = Iterable[Recording]


def read_recordings(
    paths: Iterable[Path], options: ReadOptions = DEFAULT_OPTIONS
) -> list[Recording]:
    """A recording for each file, trial or bag, with those of a folder in natural order."""
    return [join(list(part)) for path in paths for part in read_parts(path, options)]


def read_chunks(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Iterator[Recording]:
    """The same in consecutive chunks. Each file's counters start anew, and its times follow on."""
    return end_to_end(read_parts(path, options))


def read_parts(path: Path, options: ReadOptions = DEFAULT_OPTIONS) -> Iterator[Chunks]:
    """The chunks of each file, trial or bag under `path`."""
    path = Path(path)
    if not path.exists():
        raise InputError(f"there is no recording {path}; check the path")
    checker = Checker(path)
    for file in _files(path):
        for part in _parts(file, options):
            yield checker.checked(chain.from_iterable(map(split, part)))


def _files(path: Path) -> list[Path]:
    if not path.is_dir() or is_bag(path):
        return [path]
    return recordings_in(path)


def _parts(file: Path, options: ReadOptions) -> Iterable[Chunks]:
    suffix = file.suffix.lower()
    if is_bag(file):
        # Imported here, because rosbags takes longer to load than most files take to read.
        from emg_ie_ros.recordings.bags.reader import read_bag

        return [read_bag(file, options)]
    if suffix == ".bag":
        raise InputError(f"{file} is a ROS 1 bag; make it a ROS 2 bag with rosbags-convert")
    if suffix == ".mat":
        return [[narrowed(recording, options)] for recording in _read_matlab(file, options)]
    if suffix in (".edf", ".bdf"):
        return [[read_edf(file, options)]]
    if suffix == ".xdf":
        return [[read_xdf(file, options)]]
    if cote_allard.FILE_NAMES.fullmatch(file.name):
        return [[narrowed(cote_allard.read_file(file), options)]]
    layouts = (s.layout for s in (myo_readings, kanoga) if s.FILE_NAMES.fullmatch(file.name))
    return [read_text(file, options, next(layouts, None))]


def _read_matlab(file: Path, options: ReadOptions) -> list[Recording]:
    variables = load_variables(file)
    try:
        if "emg" in variables:
            return [ninapro.from_variables(file, variables, options)]
        if variables.keys() >= set(uci_basic_hand.VARIABLES):
            return uci_basic_hand.from_variables(file, variables)
        if variables.keys() >= set(openvibe.VARIABLES):
            return [openvibe.from_variables(file, variables, options)]
    except InputError:
        raise
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"{file}: its variables are not matrices of numbers ({error})") from error
    raise InputError(
        f"{file} has the variables {listed(variables)}; "
        "save the signal as `emg`, with a row for each sample"
    )
