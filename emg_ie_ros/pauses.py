"""Doing a long job, such as loading a model, in the gaps between live decisions.

A busy thread delays a decision through Python's lock and through the cores. So it works for a
short while after each decision, and then waits for the next. Where none are made, it never waits.
"""

import gc
import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

# Decisions are usually 25 ms apart, and the last step of a stretch of work may take 10 ms.
WORK_SECONDS = 0.01
SILENT_SECONDS = 0.1
PIECE_BYTES = 2**18

Item = TypeVar("Item")

_decided = threading.Condition()
_decided_at = -math.inf


def note_decision() -> None:
    global _decided_at
    with _decided:
        _decided_at = time.monotonic()
        _decided.notify_all()


def wait_for_gap() -> None:
    """Before a step that needs all the time between two decisions."""
    with _decided:
        _decided.wait(_decided_at + SILENT_SECONDS - time.monotonic())


def pause() -> None:
    """Between short steps."""
    if WORK_SECONDS < time.monotonic() - _decided_at < SILENT_SECONDS:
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
