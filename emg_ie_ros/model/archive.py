"""The .npz form of a model: a JSON manifest, and the arrays that it points into.

A classifier loads a model on one thread while it decides on another. So no single call here holds
Python's lock for long: large copies go in pieces, and there is a pause at every record.
"""

import dataclasses
import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from pathlib import Path
from types import MappingProxyType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from emg_ie_ros.conventions import MAX_MODEL_BYTES
from emg_ie_ros.errors import InputError
from emg_ie_ros.pauses import PIECE_BYTES, pause, paused, with_pauses
from emg_ie_ros.versioned import added_fields

FORMAT = "emg_ie_ros model"
VERSION = 2
# Arrays of one type lie end to end in one member, as there are thousands with many gestures.
POOLS = ("float64", "float32", "int64", "bool")
# For what a record holds as bytes. The member is left out where there are none.
BYTES = "uint8"
DAMAGE = (
    ArithmeticError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)

Record = TypeVar("Record")
Members = dict[str, NDArray[Any]]


def pack(record: object) -> bytes:
    members: dict[str, Any] = {name: np.concatenate(p) for name, p in _parts(record).items()}
    _check_size(sum(member.nbytes for member in members.values()), "the model")
    content = io.BytesIO()
    np.savez(content, **members)
    return content.getvalue()


def digest(record: object) -> str:
    content = hashlib.sha256()
    for part in with_pauses(chain.from_iterable(_parts(record).values())):
        content.update(part.data)
    return content.hexdigest()[:12]


def read_file(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size, str(path))
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read the model {path}: {error.strerror}; make one with `emg-ie train`"
        ) from error


def unpack(
    kind: type[Record], content: bytes, source: str, check: Callable[[Record], None]
) -> Record:
    """Rebuild what `pack` wrote. `check` raises `ValueError` if the parts do not fit together."""
    if not content.startswith(b"PK"):
        raise _foreign(source)
    try:
        members = _load(content, source)
        manifest = json.loads(members["manifest"].tobytes(), object_hook=paused)
        if manifest["format"] != FORMAT:
            raise _foreign(source)
        if manifest["version"] not in range(1, VERSION + 1):
            raise InputError(
                f"{source} has model format {manifest['version']}, and this release reads "
                f"formats up to {VERSION}; upgrade emg_ie_ros"
            )
        record = _decode(kind, manifest["model"], members)
        check(record)
    except InputError as error:
        if source in str(error):
            raise
        raise InputError(f"{source} is refused: {error}") from error
    except DAMAGE as error:
        raise InputError(
            f"{source} is cut short or damaged ({error}); copy it again, or train again"
        ) from error
    return record


def _foreign(source: str) -> InputError:
    return InputError(f"{source} is not an emg_ie_ros model; make one with `emg-ie train`")


def _check_size(size: int, source: str) -> None:
    if size > MAX_MODEL_BYTES:
        raise InputError(
            f"{source} takes {size / 2**20:.0f} MiB unpacked, and a model may take "
            f"{MAX_MODEL_BYTES // 2**20} MiB; train on fewer channels or gestures"
        )


def _load(content: bytes, source: str) -> Members:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "manifest.npy" not in package.namelist():
            raise _foreign(source)
        _check_size(sum(entry.file_size for entry in package.infolist()), source)
        names = "manifest", *POOLS, *([BYTES] if f"{BYTES}.npy" in package.namelist() else [])
        return {name: _load_member(package, f"{name}.npy") for name in names}


def _load_member(package: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """Unlike `np.load`, this cannot be made to reserve more memory than the content holds."""
    stream = io.BytesIO()
    with package.open(name) as member:
        stream.writelines(with_pauses(iter(partial(member.read, PIECE_BYTES), b"")))
    stream.seek(0)
    np.lib.format.read_magic(stream)
    shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    return np.frombuffer(stream.getbuffer(), dtype, math.prod(shape), stream.tell())


class _Pool:
    def __init__(self, name: str) -> None:
        self._name, self._size = name, 0
        self.parts: list[NDArray[Any]] = [np.empty(0, name)]

    def add(self, array: NDArray[Any]) -> dict[str, Any]:
        """Returns its entry in the manifest."""
        self.parts.append(np.asarray(array, self._name).ravel())
        self._size += array.size
        return {"array": self._name, "start": self._size - array.size, "shape": array.shape}


def _parts(record: object) -> dict[str, list[NDArray[Any]]]:
    """Of each member, in the oldest format that fits, so that a stored record keeps its digest."""
    pools = {name: _Pool(name) for name in POOLS}
    versions = {1}
    encoded = _encode(type(record), record, pools, versions)
    manifest = {"format": FORMAT, "version": max(versions), "model": encoded}
    text = json.dumps(manifest, default=lambda record: dict(paused(record)))
    return {
        "manifest": [np.frombuffer(text.encode(), np.uint8)],
        **{name: pool.parts for name, pool in pools.items()},
    }


@cache
def _fields(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


@cache
def _is_record(kind: Any) -> bool:
    return dataclasses.is_dataclass(kind)


def _is_opaque(kind: Any) -> bool:
    """One that `bytes()` stores, and its own `from_bytes` brings back."""
    return hasattr(kind, "__bytes__")


@cache
def _is_union(kind: Any) -> bool:
    return get_origin(kind) in (Union, UnionType)


@cache
def _pool_of(kind: Any) -> str | None:
    """The pool that holds arrays of this annotation, if it is one of an array."""
    if get_origin(kind) is np.ndarray:
        return np.dtype(get_args(get_args(kind)[1])[0]).name
    return None


def _encode(kind: Any, value: Any, pools: dict[str, _Pool], versions: set[int]) -> Any:
    if value is None:
        return None
    record_type: Any = type(value)
    if _is_record(record_type):
        pause()
        encoded = {"kind": record_type.__name__}
        versions.add(getattr(value, "oldest_format", 1))
        for name, hint in _fields(record_type).items():
            version, default = added_fields(record_type).get(name, (1, None))
            content = getattr(value, name)
            if version == 1 or isinstance(content, np.ndarray) or content != default:
                versions.add(version)
                encoded[name] = _encode(hint, content, pools, versions)
        return MappingProxyType(encoded)
    if _is_union(kind):
        return _encode(get_args(kind)[0], value, pools, versions)
    if pool := _pool_of(kind):
        return pools[pool].add(value)
    if _is_opaque(kind):
        return pools.setdefault(BYTES, _Pool(BYTES)).add(np.frombuffer(bytes(value), BYTES))
    if get_origin(kind) is tuple:
        return [_encode(get_args(kind)[0], item, pools, versions) for item in value]
    return kind(value)


def _decode(kind: Any, value: Any, members: Members) -> Any:
    if _is_union(kind):
        if value is None and type(None) in get_args(kind):
            return None
        records = {option.__name__: option for option in get_args(kind) if _is_record(option)}
        return _decode(records[value["kind"]] if records else get_args(kind)[0], value, members)
    if _is_record(kind):
        pause()
        hints = _fields(kind)
        names = (name for name in hints if name in value or name not in added_fields(kind))
        return kind(**{name: _decode(hints[name], value[name], members) for name in names})
    if pool := _pool_of(kind):
        span = slice(value["start"], value["start"] + math.prod(value["shape"]))
        return members[pool][span].astype(pool, casting="equiv", copy=False).reshape(value["shape"])
    if _is_opaque(kind):
        return kind.from_bytes(_decode(NDArray[np.uint8], value, members).tobytes())
    if get_origin(kind) is tuple:
        return tuple(_decode(get_args(kind)[0], item, members) for item in value)
    if type(value) is not kind:
        raise TypeError(f"{value!r:.40} is not of the type {kind.__name__}")
    return value
