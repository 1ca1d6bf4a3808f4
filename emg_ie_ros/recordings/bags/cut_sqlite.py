"""A .db3 file that was cut short or left open, which rosbags refuses or reads only in part."""

import os
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.bags.topic import RawMessage, Topic

_MAGIC = b"SQLite format 3\0"
_DEFINITIONS = "SELECT topic_type, encoded_message_definition FROM message_definitions"
# In the order of writing, because the index of times may lie beyond the cut.
_MESSAGES = "SELECT topic_id, timestamp, data FROM messages NOT INDEXED ORDER BY id"


def is_unfinished(path: Path) -> bool:
    """Whether the file would open without complaint, and yet be misread."""
    return _has_log(path) or bool(_torn_bytes(path))


class CutSqlite:
    def __init__(self, path: Path, stack: ExitStack) -> None:
        with path.open("rb") as file:
            if not _MAGIC.startswith(file.read(len(_MAGIC))):
                raise InputError(f"{path} is not an SQLite bag; check the path")
        self.is_cut = bool(_torn_bytes(path))
        self._path = _whole_pages(path, stack) if self.is_cut else path
        definitions = {}
        if any(self._rows("SELECT 1 FROM sqlite_master WHERE name = 'message_definitions'")):
            definitions = dict(self._rows(_DEFINITIONS))
        listed = list(self._rows("SELECT id, name, type FROM topics"))
        self._names = {number: name for number, name, _ in listed}
        filled = {topic for topic, _, _ in self.messages(self._names.values())}
        self.topics = {
            name: Topic(kind, definitions.get(kind, ""))
            for _, name, kind in listed
            if name in filled
        }

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        for number, logged_ns, data in self._rows(_MESSAGES):
            if (topic := self._names.get(number, "")) in topics:
                yield topic, logged_ns, data

    def _rows(self, query: str) -> Iterator[Any]:
        access = "mode=ro" if _has_log(self._path) else "immutable=1"
        uri = f"{self._path.resolve().as_uri()}?{access}"
        with (
            suppress(sqlite3.Error),
            closing(sqlite3.connect(uri, uri=True, check_same_thread=False)) as database,
        ):
            # Without this SQLite refuses a file that has fewer pages than its header says.
            database.execute("PRAGMA writable_schema = ON")
            yield from database.execute(query)
            return
        self.is_cut = True


def _has_log(path: Path) -> bool:
    """Whether a killed recorder's last messages are still in the write-ahead log."""
    log = path.with_name(f"{path.name}-wal")
    return log.exists() and log.stat().st_size > 0


def _torn_bytes(path: Path) -> int:
    """How much there is of a last page that is not whole. SQLite fills it up with zeros."""
    with path.open("rb") as file:
        page_size = int.from_bytes(file.read(18)[16:], "big")
    return path.stat().st_size % (page_size if page_size > 1 else 65536)


def _whole_pages(path: Path, stack: ExitStack) -> Path:
    copy = Path(stack.enter_context(TemporaryDirectory())) / path.name
    shutil.copyfile(path, copy)
    os.truncate(copy, path.stat().st_size - _torn_bytes(path))
    return copy
