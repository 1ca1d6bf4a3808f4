"""The variables of a MATLAB file, old or 7.3. A field of a struct is named as in `data.emg`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.arrays.mat_elements import check_elements
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.limits import refuse_too_large

_HDF5 = b"\x89HDF\r\n\x1a\n"


def load_variables(path: Path, *required: str) -> dict[str, Any]:
    with path.open("rb") as file, damage_reported(f"{path} is not a whole MATLAB file"):
        start = file.read(512 + len(_HDF5))
        file.seek(0)
        variables = (_hdf5 if start[512:] == _HDF5 else _classic)(file, path)
    if missing := [name for name in required if name not in variables]:
        raise InputError(f"{path} has no variable {missing[0]}; is it from another data set?")
    return variables


def _classic(file: BinaryIO, path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    check_elements(file, path)
    file.seek(0)
    refuse_too_large(8 * sum(math.prod(shape) for _, shape, _ in whosmat(file)), path)
    file.seek(0)
    variables = {name: value for name, value in loadmat(file).items() if not name.startswith("__")}
    return dict(field for name, value in variables.items() for field in _fields(name, value))


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value.flat[0][field])
    elif isinstance(value, np.ndarray):
        yield name, value


def _hdf5(file: BinaryIO, path: Path) -> dict[str, Any]:
    h5py = require("h5py")
    with h5py.File(file, "r") as root:
        nodes: dict[str, Any] = {}
        root.visititems(nodes.__setitem__)
        # Data that is said to lie in other files is not followed there.
        arrays = {
            name: node
            for name, node in nodes.items()
            if isinstance(node, h5py.Dataset) and not (node.external or node.is_virtual)
        }
        sizes = (max(8 * (node.size or 0), node.nbytes) for node in arrays.values())
        refuse_too_large(sum(sizes), path)
        return {
            name.replace("/", "."): _hdf5_array(node, root)
            for name, node in arrays.items()
            if not name.startswith("#")
        }


def _hdf5_array(node: Any, root: Any) -> Any:
    """As SciPy would give it. Of cell arrays only the texts are read."""
    if node.attrs.get("MATLAB_empty"):
        return np.empty((0, 0))
    values = np.asarray(node).T
    if _is_text(node):
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(values).tolist()])
    if node.attrs.get("MATLAB_class") == b"cell" and _is_text(root[values.flat[0]]):
        cells = (root[reference] for reference in values.flat)
        return np.array(["".join(_hdf5_array(c, root).flat) if _is_text(c) else "" for c in cells])
    return values


def _is_text(node: Any) -> bool:
    return node.attrs.get("MATLAB_class") == b"char" and not (node.external or node.is_virtual)
