"""Recordings, with the session or person that each belongs to."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations
from pathlib import Path

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.folders import is_bag, natural_order, recordings_in
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.recording import Recording


def read_groups(
    paths: Sequence[Path], options: ReadOptions, pattern: str | None = None
) -> tuple[list[Recording], list[str]]:
    """Each path is a group, unless `pattern` finds its group's name in it.

    A lone folder stands for what is in it.
    """
    if len(paths) == 1 and paths[0].is_dir() and not is_bag(paths[0]):
        paths = _inner_folders(paths[0]) or recordings_in(paths[0])
    names = [_group(path, pattern) for path in paths]
    found = [read_recordings(_sessions(path), options) for path in paths]
    groups = [name for name, its in zip(names, found, strict=True) for _ in its]
    return [recording for its in found for recording in its], groups


def refuse_repeats(paths: Sequence[Path]) -> None:
    """A recording that is given twice would be tested after it was learned."""
    for (inner, resolved), (outer, around) in permutations([(p, p.resolve()) for p in paths], 2):
        if resolved.is_relative_to(around):
            where = "twice" if resolved == around else f"by itself and inside {outer}"
            raise InputError(f"{inner} is given {where}; give each recording once")


def _group(path: Path, pattern: str | None) -> str:
    if pattern is None:
        return str(path)
    try:
        match = re.search(pattern, str(path))
    except re.error as error:
        raise InputError(f"--group {pattern!r} is no regular expression: {error}") from None
    if not match:
        raise InputError(f"--group {pattern!r} matches nothing in {path}; change it")
    return match[match.lastindex or 0]


def _sessions(path: Path) -> Iterator[Path]:
    """A person's folder may hold a folder for each session."""
    inner = _inner_folders(path) if path.is_dir() and not is_bag(path) else []
    for folder in inner:
        yield from _sessions(folder)
    if not inner:
        yield path


def _inner_folders(folder: Path) -> list[Path]:
    """The folders in one that has no recordings of its own."""
    try:
        recordings_in(folder)
    except InputError:
        inner = (entry for entry in folder.iterdir() if entry.is_dir())
        return sorted((e for e in inner if not e.name.startswith(".")), key=natural_order)
    return []
