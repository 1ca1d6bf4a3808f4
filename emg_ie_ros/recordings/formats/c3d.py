"""The analog channels of a C3D file, as motion capture systems write it."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.chunks import CHUNK_VALUES
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.described import Described, described_kinds
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.source import Format, Parts, Source


def _read(source: Source) -> Parts:
    path, c3d = source.path, require("c3d")
    with path.open("rb") as file, _guarded(path):
        reader = c3d.Reader(file)
        count = int(reader.analog_used)
        if not count or not reader.analog_per_frame:
            raise InputError(f"{path} is C3D with no analog channels; export it with its devices")
        names, units, devices = (
            _texts(reader, n, count) for n in ("LABELS", "UNITS", "DESCRIPTIONS")
        )
        # The rate is kept in single precision.
        rate = float(f"{float(reader.analog_rate):.7g}")
    return [
        _chunks(path, Described(source, names, units, described_kinds(names, units, devices)), rate)
    ]


def _chunks(path: Path, described: Described, rate: float) -> Iterator[Recording]:
    with path.open("rb") as file:
        with _guarded(path):
            reader = require("c3d").Reader(file)
            frames = (analog.T for _, _, analog in reader.read_frames(copy=False, check_nan=False))
            per_frame, promised = int(reader.analog_per_frame), int(reader.frame_count)
            most = CHUNK_VALUES // (per_frame * int(reader.analog_used)) + 1
        read = 0
        while True:
            with _guarded(path):
                batch = list(islice(frames, most))
            if not batch:
                break
            yield described.chunk(list(np.concatenate(batch).T), rate, read * per_frame)
            read += len(batch)
    if 0 < read < promised:
        logging.getLogger(__name__).warning(
            "%s was cut short; %d of its %d frames are read", path, read, promised
        )


def _texts(reader: Any, name: str, count: int) -> list[str]:
    parameter = reader.get(f"ANALOG:{name}")
    texts: Any = np.ravel(parameter.string_array) if parameter and parameter.total_bytes else []
    return [*(str(text).strip("\0 ") for text in texts), *[""] * count][:count]


def _guarded(path: Path) -> AbstractContextManager[None]:
    return damage_reported(f"{path} is not a readable C3D file", "export it again")


FORMAT = Format(
    "C3D", lambda source: source.suffix == ".c3d", _read, (".c3d",), is_last_resort=True
)
