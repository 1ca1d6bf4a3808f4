"""A .db3 file that was cut short or left open, which rosbags refuses or reads only in part."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.bags.topic import RawMessage, Topic

_MAGIC = b"SQLite format 3\0"
_DEFINITIONS = "SELECT topic_type, encoded_message_definition FROM message_definitions"
# In the order of writing, because the index of times may lie beyond the cut.
_MESSAGES = "SELECT topic_id, timestamp, data FROM messages NOT INDEXED ORDER BY id"


class CutSqlite:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            if not _MAGIC.startswith(file.read(len(_MAGIC))):
                raise InputError(f"{path} is not an SQLite bag; check the path")
        self._path = path
        self.is_cut = False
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
        held = None
        for number, logged_ns, data in self._rows(_MESSAGES):
            if not isinstance(data, bytes):
                self.is_cut = True
                break
            if held:
                yield held
            topic = self._names.get(number, "")
            held = (topic, logged_ns, data) if topic in topics else None
        # SQLite reads zeros past the end of a file, so the last message there may be made of them.
        if held and not self.is_cut:
            yield held

    def _rows(self, query: str) -> Iterator[Any]:
        has_log = self._path.with_name(f"{self._path.name}-wal").exists()
        uri = f"{self._path.resolve().as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"
        with (
            suppress(sqlite3.Error),
            closing(sqlite3.connect(uri, uri=True, check_same_thread=False)) as database,
        ):
            # Without this SQLite refuses a file that has fewer pages than its header says.
            database.execute("PRAGMA writable_schema = ON")
            yield from database.execute(query)
            return
        self.is_cut = True
