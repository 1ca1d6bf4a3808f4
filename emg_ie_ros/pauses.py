"""Doing a long job, such as loading a model, in the gaps between live decisions.

A busy thread delays a decision through Python's lock and through the cores. So it stops a little
before one is due, and goes on when that is made. Where none are made, it never waits.
"""

import gc
import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

# What a long step needs. A short one takes at most half of it.
GAP_SECONDS = 0.025
# A decision that is later than this may never come.
OVERDUE_SECONDS = 0.075
PIECE_BYTES = 2**18

Item = TypeVar("Item")

_decided = threading.Condition()
_due_at, _margin = -math.inf, 0.0


def note_decision(next_in_seconds: float) -> None:
    global _due_at, _margin
    with _decided:
        _due_at = time.monotonic() + next_in_seconds
        _margin = min(next_in_seconds, GAP_SECONDS) / 2
        _decided.notify_all()


def wait_for_gap() -> None:
    """Before a long step."""
    with _decided:
        if (left := _due_at - time.monotonic()) < GAP_SECONDS:
            _decided.wait(left + OVERDUE_SECONDS)


def pause() -> None:
    """Between short steps."""
    if -OVERDUE_SECONDS < _due_at - time.monotonic() < _margin:
        wait_for_gap()


def paused(item: Item) -> Item:
    pause()
    return item


def with_pauses(items: Iterable[Item]) -> Iterator[Item]:
    return map(paused, items)


def in_pieces(content: bytes | memoryview) -> Iterator[memoryview]:
    """Small content has no pause, so a node's own thread may write it."""
    whole = memoryview(content)
    yield whole[:PIECE_BYTES]
    for start in with_pauses(range(PIECE_BYTES, len(whole), PIECE_BYTES)):
        yield whole[start : start + PIECE_BYTES]


@contextmanager
def without_collections() -> Iterator[None]:
    """A load's many objects would set off full garbage collections, which stop all threads."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
