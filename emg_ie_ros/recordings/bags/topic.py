"""A topic of a bag."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rosbags.typesys.store import Typestore

from emg_ie_ros.recordings.bags.types import types_for

# The topic, the time at which the message was recorded, and its bytes.
RawMessage = tuple[str, int, bytes]


@dataclass(frozen=True)
class Topic:
    type: str
    definition: str

    @cached_property
    def _types(self) -> Typestore:
        return types_for(self.type, self.definition)

    def decode(self, data: bytes) -> Any:
        """The message, or None if it or its definition is damaged."""
        try:
            return self._types.deserialize_cdr(data, self.type)
        except Exception:  # noqa: BLE001 - generated code fails in many ways on the wrong bytes.
            return None
