"""NumPy's .npy and .npz files. Nothing in them is unpickled, since that could run its code."""

import logging
import math
import zipfile
from pathlib import Path

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.outputs import MODEL
from emg_ie_ros.recordings.arrays.reader import read_arrays
from emg_ie_ros.recordings.arrays.roles import Arrays
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.limits import refuse_too_large
from emg_ie_ros.recordings.source import Format, Parts, Source

_SUFFIXES = (".npy", ".npz")


def _read(source: Source) -> Parts:
    path = source.path
    if MODEL.is_kind_of(path):
        raise InputError(f"{path} is a model, and a recording is needed here; check the order")
    complaint = f"{path} is not a whole NumPy file of plain arrays"
    with damage_reported(complaint, "save or copy it again"):
        arrays = _members(path) if source.suffix == ".npz" else {"the array": _mapped(path)}
    if len(arrays) == 1 and (fields := (table := next(iter(arrays.values()))).dtype.names):
        arrays = {field: table[field] for field in fields}
    return read_arrays(path, arrays, source.options)


def _mapped(path: Path) -> np.ndarray:
    return np.asarray(np.lib.format.open_memmap(path, "r"))


def _members(path: Path) -> Arrays:
    arrays, unpacked = {}, 0
    with zipfile.ZipFile(path) as archive:
        for name in (name for name in archive.namelist() if name.endswith(".npy")):
            with archive.open(name) as member:
                if np.lib.format.read_magic(member) == (1, 0):
                    shape, _, dtype = np.lib.format.read_array_header_1_0(member)
                else:
                    shape, _, dtype = np.lib.format.read_array_header_2_0(member)
                unpacked += abs(math.prod(shape)) * max(8, dtype.itemsize)
                refuse_too_large(unpacked, path)
                if dtype.hasobject:
                    logging.getLogger(__name__).warning(
                        "%s: %s holds Python objects, and is not read; save it with astype(str)",
                        *(path, name),
                    )
                    continue
                member.seek(0)
                arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member)
    return arrays


FORMAT = Format(
    "NumPy",
    lambda source: source.suffix in _SUFFIXES,
    _read,
    _SUFFIXES,
    is_aside=lambda path: path.suffix.lower() == ".npz" and MODEL.is_kind_of(path),
    is_last_resort=True,
)
