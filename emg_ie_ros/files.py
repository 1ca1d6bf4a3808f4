"""Writing files without losing any."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emg_ie_ros.errors import InputError
from emg_ie_ros.pauses import in_pieces


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """A hidden path to write a file or folder to. It becomes `target` only once it is whole."""
    if target.exists() and not (target.is_file() or target.is_dir()):
        yield target  # A pipe or a device, such as /dev/stdout, must not be replaced.
        return
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}; create it")
    final = target.resolve()
    staging = final.parent / f".{secrets.token_hex(6)}.partial"
    try:
        staging.mkdir()
        draft = staging / final.name
        yield draft
        for written in (*draft.rglob("*"), draft):
            _flush(written)
        draft.replace(final)
        _flush(final.parent)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def write_whole(target: Path, content: bytes) -> None:
    with atomic_path(target) as draft, draft.open("wb") as file:
        file.writelines(in_pieces(content))


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
