"""Calibration of one's own glove, from known angles and weights."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from fnmatch import fnmatchcase

import numpy as np

from emg_ie_ros.conventions import FINGERS, Floats
from emg_ie_ros.devices.glove.calibration import Calibration, Curve
from emg_ie_ros.devices.glove.driver import Glove
from emg_ie_ros.devices.glove.formats import BEND, FORMATS
from emg_ie_ros.devices.link import State
from emg_ie_ros.errors import InputError

MEASURING_SECONDS = 0.5
NOISE_MARGIN = 4.0
FLEXION = (*(BEND + finger for finger in FINGERS), "*_base", "*_mcp", "*_ip", "*_pip", "*_dip")


def choose_sensors(driver: str, patterns: Sequence[str] = ()) -> list[str]:
    """The sensors that the shell-style `patterns` name; by default those of finger flexion."""
    sensors = FORMATS[driver].sensors
    for pattern in patterns:
        if not any(fnmatchcase(sensor, pattern) for sensor in sensors):
            raise InputError(f"no sensor matches {pattern!r}; use {', '.join(sensors)}")
    return [s for s in sensors if any(fnmatchcase(s, pattern) for pattern in patterns or FLEXION)]


def calibrate(
    start: Calibration,
    port: str,
    baud: int,
    sensors: Sequence[str],
    degrees: Sequence[float],
    grams: Sequence[float],
    ask: Callable[[str], object],
) -> tuple[Calibration, list[str]]:
    """Measure `sensors`; `ask` returns once the wearer has done what it says.

    Returns `start` with the new curves, and the sensors that got one.
    """
    for name, loads in (("degrees", degrees), ("grams", grams)):
        if len(set(loads)) < 2 or not np.all(np.abs(loads) < 1e6):
            raise InputError(f"give two or more different, finite numbers of {name}")
    columns = FORMATS[start.driver].sensors
    measured: dict[str, dict[float, Floats]] = {sensor: {} for sensor in sensors}
    with closing(Glove(Calibration(start.driver, {}), port, baud)) as glove:
        glove.start()
        _measure(glove, 0.0)
        for instruction, group, load in _steps(sensors, sorted({*degrees}), sorted({*grams})):
            ask(instruction)
            readings = _measure(glove, MEASURING_SECONDS)
            for sensor in group:
                measured[sensor][load] = readings[:, columns.index(sensor)]
    curves = {sensor: curve for sensor in sensors if (curve := _fit(measured[sensor]))}
    if not curves:
        raise InputError("no sensor followed its loads; check the wiring, and hold each step still")
    if failed := [sensor for sensor in sensors if sensor not in curves]:
        logging.getLogger(__name__).warning(
            "left as they were, because they did not follow their loads: %s", ", ".join(failed)
        )
    return Calibration(start.driver, start.curves | curves), list(curves)


def _steps(
    sensors: Sequence[str], degrees: list[float], grams: list[float]
) -> list[tuple[str, list[str], float]]:
    bends = [sensor for sensor in sensors if sensor.startswith(BEND)]
    joints = ", ".join(sensor.removeprefix(BEND) for sensor in bends)
    steps = [(f"Hold at {angle:g} degrees: {joints}", bends, angle) for angle in degrees if bends]
    return steps + [
        (f"Put {weight:g} g on {sensor}", [sensor], weight)
        for sensor in sensors
        if sensor not in bends
        for weight in grams
    ]


def _measure(glove: Glove, seconds: float) -> Floats:
    list(glove.take())  # These are from before the wearer was ready.
    blocks: list[Floats] = []
    errors_from = time.monotonic() + (5.0 if glove.link.status().received else 0.0)
    while sum(map(len, blocks)) <= seconds * glove.info.rate:
        status = glove.link.status()
        if status.state is State.FAILED and time.monotonic() >= errors_from:
            raise InputError(status.last_error)
        time.sleep(0.02)
        blocks += [block.samples for _, block in glove.take()]
    return np.concatenate(blocks)


def _fit(measured: dict[float, Floats]) -> Curve | None:
    """None unless each step moves the reading the same way, and well clear of its noise."""
    medians = [round(float(np.median(readings)), 6) for readings in measured.values()]
    noise = max(np.median(np.abs(values - np.median(values))) for values in measured.values())
    curve = Curve(tuple(medians), tuple(map(float, measured)))
    clear = np.abs(np.diff(medians)).min() > NOISE_MARGIN * noise
    return curve if clear and curve.is_monotonic() else None
