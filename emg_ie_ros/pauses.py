"""Letting the thread that decides run, while another loads a model.

A loop of short NumPy calls gives up Python's lock and takes it back before a waiting thread has
woken. That thread's wait then starts anew each time, so it can be kept out for the whole loop.
"""

import gc
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

WORK_SECONDS, PAUSE_SECONDS = 0.002, 0.0002

Item = TypeVar("Item")


def with_pauses(items: Iterable[Item]) -> Iterator[Item]:
    resumed = time.monotonic()
    for item in items:
        if time.monotonic() - resumed > WORK_SECONDS:
            time.sleep(PAUSE_SECONDS)
            resumed = time.monotonic()
        yield item


@contextmanager
def without_collections() -> Iterator[None]:
    """A load's many objects would set off full garbage collections, which stop all threads."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
