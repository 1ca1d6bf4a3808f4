"""BGAPI, the serial protocol of the BLED112 dongle. It has neither a sync byte nor a checksum."""

from collections.abc import Iterator
from enum import Enum
from uuid import UUID

HEADER_BYTES = 4
RESPONSE, EVENT = 0x00, 0x80


class Message(Enum):
    """Type, class and id; then the payload's size, and whether counted data follows that."""

    DISCONNECT = RESPONSE, 3, 0, 3
    READ = RESPONSE, 4, 4, 3
    WRITE = RESPONSE, 4, 5, 3
    SCAN = RESPONSE, 6, 2, 2
    CONNECT = RESPONSE, 6, 3, 3
    END_PROCEDURE = RESPONSE, 6, 4, 2
    STATUS = EVENT, 3, 0, 16
    DISCONNECTED = EVENT, 3, 4, 3
    DONE = EVENT, 4, 1, 5
    VALUE = EVENT, 4, 5, 5, True
    ADVERTISEMENT = EVENT, 6, 0, 11, True

    def __init__(self, kind: int, group: int, number: int, size: int, data: bool = False) -> None:
        self.key = (kind, group, number)
        self.size = size
        self.sizes = range(size, size + (32 if data else 1))


_MESSAGES = {message.key: message for message in Message}

# None stands for bytes that made no sense.
Frame = tuple[Message | None, bytes]


def command(response: Message, payload: bytes = b"") -> bytes:
    """The command that `response` answers."""
    kind, group, number = response.key
    return bytes([kind, len(payload), group, number]) + payload


class Parser:
    """Cuts bytes into frames. One counts only if another header, or nothing, follows it.

    Otherwise a frame that lost its tail would be filled up with the start of the next.
    """

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._in_step = True

    def feed(self, data: bytes) -> list[Frame]:
        self._buffer += data
        frames: list[Frame] = []
        while len(self._buffer) >= HEADER_BYTES:
            message = self._header(0)
            end = HEADER_BYTES + self._buffer[1]
            beyond = len(self._buffer) - end
            if message and beyond and beyond < HEADER_BYTES:
                break
            payload = bytes(self._buffer[HEADER_BYTES:end])
            if message and _whole(message, payload) and (not beyond or self._header(end)):
                frames.append((message, payload))
                self._in_step = True
            else:
                frames += [(None, b"")] * self._in_step
                self._in_step, end = False, 1
            del self._buffer[:end]
        return frames

    def _header(self, start: int) -> Message | None:
        kind, size, group, number = self._buffer[start : start + HEADER_BYTES]
        message = _MESSAGES.get((kind, group, number))
        return message if message and size in message.sizes else None


def advertised_services(data: bytes) -> Iterator[str]:
    """The 128-bit service UUIDs in advertising data, whichever field they come in."""
    while len(data) >= 2 and data[0]:
        kind, content, data = data[1], data[2 : 1 + data[0]], data[1 + data[0] :]
        if kind in (0x06, 0x07):
            for start in range(0, len(content) - 15, 16):
                yield str(UUID(bytes=content[start : start + 16][::-1]))


def _whole(message: Message, payload: bytes) -> bool:
    return len(message.sizes) == 1 or payload[message.size - 1] == len(payload) - message.size
