"""Kanoga's long-term Myo data set: 22 single and compound gestures, four trials a day."""

import re
from functools import partial
from pathlib import Path

from emg_ie_ros.recordings.datasets.trials import read_folder, read_whole, table_format
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.text.layout import Layout
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.signals.stream import MYO_EMG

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
    return read_folder(folder, FILE_NAMES, partial(read_whole, FORMAT), "D1M1T1.csv")


def layout(table: Table) -> Layout | None:
    if any(table.header) or table.filled_width != MYO_EMG.channels:
        return None
    _, movement, number = map(int, re.findall(r"\d+", table.path.stem))
    return Layout(
        {"emg": list(range(MYO_EMG.channels))},
        file_label=GESTURES[movement - 1],
        repetition=number - 1,
        stated_rate=MYO_EMG.rate,
    )


FORMAT = table_format("Kanoga's data set", FILE_NAMES, layout)
