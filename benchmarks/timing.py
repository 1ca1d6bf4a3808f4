"""Timing of training and of the decoder, for the benchmarks that need no ROS."""

import time
from collections.abc import Callable
from typing import TypeVar

from emg_ie_ros.conventions import Floats
from emg_ie_ros.model.model import Model

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def seconds_per_decision(model: Model, samples: Floats) -> float:
    """Push one step's samples at a time from Python, so that each call gives one decision."""
    blocks = [samples[start : start + model.step] for start in range(0, len(samples), model.step)]
    push, decisions = model.decoder().push, 0
    started = time.perf_counter()
    for block in blocks:
        decisions += len(push(block))
    return (time.perf_counter() - started) / decisions
