"""One wearer's recordings and models on disk, with the order in which the models ran.

A file is written whole before the index names it, and none is changed, or removed unasked. So
whatever stops a write, everything that the index named before is still there.
"""

import fcntl
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from itertools import count, groupby
from pathlib import Path

from emg_ie_ros.errors import InputError
from emg_ie_ros.files import atomic_path, write_whole
from emg_ie_ros.retraining.index import (
    NAME,
    Index,
    ModelEntry,
    RecordingEntry,
    index_text,
    parse_index,
)
from emg_ie_ros.retraining.packed import Packed

GIVEN = "000-given"


class Store:
    """`given` is the model to begin with. Nothing is written until there is something new."""

    def __init__(self, folder: Path, given: Packed | None = None) -> None:
        self.folder = folder
        self._given = given
        self.index = self.read()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Be the only writer, with the latest index and without the drafts of a killed one."""
        try:
            for part in ("models", "recordings"):
                (self.folder / part).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot write the store {self.folder}: {error.strerror}; "
                "set the trainer's parameter `store` to another folder"
            ) from error
        with only_writer(self.folder):
            for draft in (*self.folder.glob(".*.partial"), *self.folder.glob("*/.*.partial")):
                shutil.rmtree(draft, ignore_errors=True)
            self.index = self.read()
            yield

    def find_model(self, name_or_id: str) -> ModelEntry:
        for entry in reversed(self.index.models):
            if name_or_id in (entry.name, entry.id):
                return entry
        raise _unknown("model", name_or_id, [entry.name for entry in self.index.models])

    def load_model(self, name: str) -> Packed:
        if name == GIVEN and self._given:
            return self._given
        return Packed.load(self._model_path(self.find_model(name).name))

    def add_model(self, model: Packed, origin: str, parent: str, summary: str) -> str:
        """Keep a model without activating it, and return its name."""
        taken = [entry.name for entry in self.index.models]
        taken += [file.name for file in (self.folder / "models").iterdir()]
        numbers = (name.partition("-")[0] for name in taken)
        name = f"{1 + max(map(int, filter(str.isdecimal, numbers)), default=0):03}-{origin}"
        self._write_model(name, model)
        entry = ModelEntry(name, model.id, _now(), model.classes, parent, summary)
        self._commit(replace(self.index, models=(*self.index.models, entry)))
        return name

    def activate(self, name: str) -> None:
        if (name := self.find_model(name).name) != self.index.active:
            self._commit(replace(self.index, activated=(*self.index.activated, name)))

    def previous(self) -> str:
        """The model that `roll_back` returns to."""
        if len(self.index.activated) < 2:
            raise InputError("no model ran before this one; activate one by name, or train one")
        return self.index.activated[-2]

    def roll_back(self) -> None:
        self.previous()
        self._commit(replace(self.index, activated=self.index.activated[:-1]))

    def recording_path(self, name: str) -> Path:
        if name not in (names := [entry.name for entry in self.index.recordings]):
            raise _unknown("recording", name, names)
        return self.folder / "recordings" / name

    def free_recording_name(self, wanted: str) -> str:
        """`wanted` if it can be used, or for an empty one the date and time."""
        taken = {path.name for path in (self.folder / "recordings").iterdir()}
        taken |= {entry.name for entry in self.index.recordings}
        if not wanted:
            now = f"{datetime.now():%Y%m%d-%H%M%S}"
            names = (f"{now}-{number}" if number > 1 else now for number in count(1))
            return next(name for name in names if name not in taken)
        if not NAME.fullmatch(wanted):
            raise InputError(
                f"{wanted!r} cannot name a recording; use 1 to 60 letters, digits, - and _"
            )
        if wanted in taken:
            raise InputError(f"there is a recording {wanted!r} already; choose another name")
        return wanted

    def add_recording(
        self, name: str, gestures: tuple[str, ...], seconds: float, write: Callable[[Path], None]
    ) -> None:
        write(self.folder / "recordings" / self.free_recording_name(name))
        entry = RecordingEntry(name, _now(), gestures, seconds)
        self._commit(replace(self.index, recordings=(*self.index.recordings, entry)))

    def check_room(self, size: int) -> None:
        """By taking the room for a moment, since a quota does not show in the free space."""
        try:
            with tempfile.TemporaryFile(dir=self.folder) as trial:
                os.posix_fallocate(trial.fileno(), 0, size)
        except OSError as error:
            raise InputError(
                f"the store {self.folder} has no room for {size / 1e6:.0f} MB more "
                f"({error.strerror}); make room, as with `emg-ie store remove`"
            ) from error

    def path_of(self, name: str) -> Path:
        """A model by its name or id, or a recording. `recordings/NAME` is never a model."""
        with suppress(InputError):
            return self._model_path(self.find_model(name).name)
        with suppress(InputError):
            return self.recording_path(name.removeprefix("recordings/"))
        newest = [model.name for model in self.index.models[-3:]]
        newest += [recording.name for recording in self.index.recordings[-2:]]
        raise _unknown("model or recording", name, newest)

    def remove(self, names: Sequence[str]) -> None:
        """The files go before their entries, so that this makes room on a full disk."""
        paths = [self.path_of(name) for name in names]
        if self._model_path(GIVEN) in paths:
            raise InputError(f"{GIVEN} is the model that this store began with, and stays")
        if self._model_path(self.index.active) in paths:
            raise InputError(f"{self.index.active} is the active model; activate another first")
        for path in paths:
            if path.is_dir():
                shutil.rmtree(path)
            path.unlink(missing_ok=True)
        index = self.index
        activated = (name for name in index.activated if self._model_path(name) not in paths)
        self._commit(
            Index(
                tuple(each for each in index.models if self._model_path(each.name) not in paths),
                tuple(e for e in index.recordings if self.recording_path(e.name) not in paths),
                tuple(name for name, _ in groupby(activated)),
            )
        )

    def _model_path(self, name: str) -> Path:
        return self.folder / "models" / f"{name}.npz"

    def _write_model(self, name: str, model: Packed) -> None:
        write_whole(self._model_path(name), model.content)

    def _commit(self, index: Index) -> None:
        if self._given and not self._model_path(GIVEN).exists():
            self._write_model(GIVEN, self._given)
        with atomic_path(self.folder / "index.json") as draft:
            draft.write_text(index_text(index), encoding="utf-8")
        self.index = index

    def read(self) -> Index:
        """The index as it is on disk now."""
        path = self.folder / "index.json"
        try:
            return parse_index(json.loads(path.read_bytes()), path)
        except (FileNotFoundError, NotADirectoryError):
            if not (given := self._given):
                return Index()
            entry = ModelEntry(GIVEN, given.id, _now(), given.classes, "", "Given at the start.")
            return Index(models=(entry,), activated=(GIVEN,))
        except InputError:
            raise
        except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(
                f"cannot read {path} ({error}); restore it or move it away, "
                "which leaves the models and recordings beside it as they are"
            ) from error


@contextmanager
def only_writer(folder: Path) -> Iterator[None]:
    lock = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another trainer or command is writing to {folder}; wait for it, or give each "
                "trainer its own `wearer`"
            ) from None
        yield
    finally:
        os.close(lock)


def _unknown(kind: str, name: str, names: list[str]) -> InputError:
    known = f"the newest are {', '.join(names[-5:])}" if names else "it has none yet"
    return InputError(f"the store has no {kind} {name!r}; {known}")


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
