"""Kanoga's long-term Myo data set: 22 single and compound gestures, four trials a day."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from emg_ie_ros.recordings.datasets.trials import MYO, read_folder, trial
from emg_ie_ros.recordings.recording import Recording

FILE_NAMES = re.compile(r"D\d+M([1-9]|1\d|2[0-2])T([1-9]\d*)\.csv", re.IGNORECASE)
_BENDS = ("flexion", "extension", "radial", "ulnar")
_TURNS = ("pronation", "supination")
GESTURES = (
    "rest",
    *_BENDS,
    *_TURNS,
    "fist",
    *(f"{bend}+{turn}" for turn in _TURNS for bend in _BENDS),
    *(f"{movement}+fist" for movement in (*_BENDS, *_TURNS)),
)


def read_day(folder: Path) -> list[Recording]:
    """A folder such as sub1/day1. Trial T1 is repetition 0."""
    return read_folder(folder, FILE_NAMES, read_file, "D1M1T1.csv")


def read_file(path: Path) -> Recording:
    _, movement, number = map(int, re.findall(r"\d+", path.stem))
    samples = np.loadtxt(path, delimiter=",")
    return trial(str(path), replace(MYO, unit=""), samples, GESTURES[movement - 1], number - 1)
