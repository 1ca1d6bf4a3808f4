"""myo-readings: a file for each gesture, in which rest and the gesture alternate every 5 s."""

import re
from pathlib import Path

import numpy as np

from emg_ie_ros.recordings.chunks import join
from emg_ie_ros.recordings.datasets.trials import read_folder, table_format
from emg_ie_ros.recordings.options import DEFAULT_OPTIONS
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.text.layout import Layout
from emg_ie_ros.recordings.text.reader import read_text
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.signals.stream import MYO_EMG

FILE_NAMES = re.compile(r"\d\.txt", re.IGNORECASE)
GESTURES = ("rest", "flexion", "extension", "radial", "ulnar", "pronation", "supination", "fist")
# A few sessions have this gesture too.
_NAMES = {str(code): name for code, name in enumerate((*GESTURES, "horns"))}


def read_session(folder: Path) -> list[Recording]:
    """0.txt to 7.txt, in that order. `Recording.holds` finds the repetitions in each."""
    return read_folder(folder, FILE_NAMES, read_file, "0.txt")


def read_file(path: Path) -> Recording:
    return join(list(read_text(path, DEFAULT_OPTIONS, layout)))


def layout(table: Table) -> Layout | None:
    """Eight counts and the number of a gesture, with no header."""
    label = MYO_EMG.channels
    if any(table.header) or table.filled_width != label + 1:
        return None
    if np.mean(np.isin(table.numbers(label), range(len(_NAMES)))) < 0.95:
        return None
    signals = {"emg": list(range(MYO_EMG.channels))}
    return Layout(signals, label, _NAMES, stated_rate=MYO_EMG.rate, unit=MYO_EMG.unit)


FORMAT = table_format("myo-readings", FILE_NAMES, layout)
