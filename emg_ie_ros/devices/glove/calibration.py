"""From a glove's readings to radians and newtons, and the file that says how."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from emg_ie_ros.conventions import Floats
from emg_ie_ros.devices.glove.formats import BEND, FORMATS
from emg_ie_ros.errors import InputError
from emg_ie_ros.files import atomic_path
from emg_ie_ros.resources import share
from emg_ie_ros.signals.units import NEWTONS_PER_GRAM

VERSION = 1
MAX_FILE_BYTES = 2**18
MAX_MAGNITUDE, MIN_STEP = 1e9, 1e-9
DEFAULT_FILES = {"analog": "analog.yaml", "lucid": "lucid.yaml", "lucid_avr": "lucid.yaml"}


@dataclass(frozen=True)
class Curve:
    """What a sensor reads at known `loads`: degrees of bend, or grams of weight."""

    readings: tuple[float, ...]
    loads: tuple[float, ...]

    def is_monotonic(self) -> bool:
        steps = np.diff(self.readings) * np.sign(self.readings[-1] - self.readings[0])
        return bool(np.all(steps > MIN_STEP) and np.all(np.diff(self.loads) > 0))

    def load_at(self, readings: Floats, extend: bool) -> Floats:
        """Linear between the points. Beyond them it is flat, or if `extend` it goes straight on."""
        order = 1 if self.readings[0] < self.readings[-1] else -1
        x, y = self.readings[::order], self.loads[::order]
        loads: Floats = np.interp(readings, x, y)
        if extend:
            loads += np.minimum(readings - x[0], 0) * (y[1] - y[0]) / (x[1] - x[0])
            loads += np.maximum(readings - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
        return loads


@dataclass(frozen=True)
class Calibration:
    """Curves by sensor. A sensor without one keeps its reading, in counts."""

    driver: str
    curves: dict[str, Curve]

    @classmethod
    def load(cls, driver: str, path: Path | None = None) -> "Calibration":
        """The driver's default curves, with those in the file at `path` in their place."""
        curves = {}
        if driver in DEFAULT_FILES:
            default = share("config", "calibration", DEFAULT_FILES[driver])
            curves = _curves(_document(default), driver, default)
        if path is not None:
            document = _document(path)
            if document.get("driver") != driver:
                raise InputError(
                    f"{path} is for the driver {_brief(document.get('driver'))}, not {driver!r};"
                    " use that driver, or run `emg-ie glove calibrate` for this one"
                )
            curves |= _curves(document, driver, path)
        return cls(driver, curves)

    def save(self, path: Path) -> None:
        curves = {
            sensor: {"readings": list(curve.readings), load_unit(sensor): list(curve.loads)}
            for sensor, curve in self.curves.items()
        }
        document = {"version": VERSION, "driver": self.driver, "curves": curves}
        with atomic_path(path) as draft:
            draft.write_text(yaml.safe_dump(document, sort_keys=False, default_flow_style=None))

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(
            "count" if sensor not in self.curves else "rad" if sensor.startswith(BEND) else "N"
            for sensor in FORMATS[self.driver].sensors
        )

    def apply(self, readings: Floats) -> Floats:
        """Readings, shaped (samples, sensors), in `units`."""
        values = readings.copy()
        for column, sensor in enumerate(FORMATS[self.driver].sensors):
            if curve := self.curves.get(sensor):
                # A bend sensor is close to linear. A force sensor saturates, and cannot pull.
                bend = sensor.startswith(BEND)
                scale = math.radians(1) if bend else NEWTONS_PER_GRAM
                values[:, column] = scale * curve.load_at(readings[:, column], extend=bend)
        return values


def load_unit(sensor: str) -> str:
    return "degrees" if sensor.startswith(BEND) else "grams"


def _document(path: Path) -> dict[Any, Any]:
    mend = "make one with `emg-ie glove calibrate`"
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
        document = yaml.safe_load(content) if len(content) <= MAX_FILE_BYTES else None
    except OSError as error:
        raise InputError(f"cannot read the calibration {path}: {error.strerror}; {mend}") from error
    except yaml.reader.ReaderError as error:
        raise InputError(f"{path} is not UTF-8 text; save it as that, or {mend}") from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}" if mark else ""
        raise InputError(f"{path} is not valid YAML{place}; mend it, or {mend}") from error
    if not isinstance(document, dict) or not isinstance(document.get("curves"), dict):
        raise InputError(f"{path} is not a glove calibration; {mend}")
    if document.get("version") not in (VERSION, str(VERSION)):
        raise InputError(
            f"{path} has the version {_brief(document.get('version'))}, and this release reads"
            f" {VERSION}; upgrade emg_ie_ros, or {mend}"
        )
    return document


def _curves(document: dict[Any, Any], driver: str, path: Path) -> dict[str, Curve]:
    curves = {}
    for sensor, entry in document["curves"].items():
        if sensor not in FORMATS[driver].sensors:
            raise InputError(
                f"{path}: this glove has no sensor {_brief(sensor)};"
                f" use {', '.join(FORMATS[driver].sensors)}"
            )
        unit = load_unit(sensor)
        fields = entry if isinstance(entry, dict) else {}
        curve = Curve(_numbers(fields.get("readings")), _numbers(fields.get(unit)))
        if not 2 <= len(curve.readings) == len(curve.loads):
            raise InputError(
                f"{path}: {sensor} needs `readings` and `{unit}`, two or more numbers each and"
                " as many of one as of the other"
            )
        if not curve.is_monotonic():
            raise InputError(
                f"{path}: the {unit} of {sensor} must rise, and its readings must only rise or"
                " only fall; calibrate it again"
            )
        curves[sensor] = curve
    return curves


def _numbers(value: object) -> tuple[float, ...]:
    if isinstance(value, list) and all(
        type(item) in (int, float) and abs(item) < MAX_MAGNITUDE for item in value
    ):
        return tuple(map(float, value))
    return ()


def _brief(value: object) -> str:
    if value is None:
        return "(not given)"
    return "(a collection)" if isinstance(value, list | dict) else repr(value)[:40]
