"""A store's index.json: what it holds, and the order in which its models ran."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from emg_ie_ros.errors import InputError

FORMAT = "emg_ie_ros store"
VERSION = 1
NAME = re.compile(r"\w[\w-]{0,59}")
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class ModelEntry:
    name: str
    id: str
    created: str
    classes: tuple[str, ...]
    parent: str
    summary: str


@dataclass(frozen=True)
class RecordingEntry:
    name: str
    created: str
    gestures: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Index:
    models: tuple[ModelEntry, ...] = ()
    recordings: tuple[RecordingEntry, ...] = ()
    # The last is active, and rolling back drops it.
    activated: tuple[str, ...] = ()

    @property
    def active(self) -> str:
        return self.activated[-1] if self.activated else ""

    def passed_over(self, parent: str) -> list[str]:
        """The models made while `parent` ran that were refused or rolled back, newest first."""
        made = (entry.name for entry in reversed(self.models) if entry.parent == parent)
        return [name for name in made if name not in self.activated]


def index_text(index: Index) -> str:
    return json.dumps({"format": FORMAT, "version": VERSION, **asdict(index)}, indent=2) + "\n"


def parse_index(content: Any, path: Path) -> Index:
    if content["format"] != FORMAT:
        raise ValueError("it is not the index of a store")
    if content["version"] != VERSION:
        raise InputError(
            f"{path} has store format {content['version']!r}, and this release reads "
            f"format {VERSION}; upgrade emg_ie_ros"
        )
    index = _decode(Index, content)
    models = {entry.name for entry in index.models}
    for name in (*models, *(entry.name for entry in index.recordings)):
        if not NAME.fullmatch(name):
            raise ValueError(f"{name!r} is not a name")
    if not models.issuperset(index.activated):
        raise ValueError("it activates a model that it does not list")
    return index


def _decode(kind: type[Kind], value: Any) -> Kind:
    decoded: Any
    if get_origin(kind) is tuple and type(value) is list:
        decoded = tuple(_decode(get_args(kind)[0], item) for item in value)
    elif kind in (Index, ModelEntry, RecordingEntry):
        hints = get_type_hints(kind).items()
        decoded = kind(**{name: _decode(hint, value[name]) for name, hint in hints})
    elif kind is float and type(value) in (int, float):
        decoded = float(str(value))
    elif kind is str and type(value) is str:
        decoded = value.encode().decode()  # JSON can hold lone surrogates, and a message cannot.
    else:
        raise TypeError(f"{value!r:.40} has the wrong type")
    return decoded
