"""Scheme and Englehart's contraction-intensity set: seven classes, each at several efforts."""

import re
from functools import partial
from pathlib import Path

from emg_ie_ros.recordings.datasets.trials import read_folder, read_whole, table_format
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.text.layout import Layout
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.signals.stream import StreamInfo

INFO = StreamInfo("emg", 1000.0, 8)
GESTURES = ("rest", "flexion", "extension", "pronation", "supination", "chuck", "open")
_NAMES = re.compile(r"S\d+_(?:Light|Medium|Hard|Ramp|\d\dP)_C([1-7])_R([1-9])\.csv")


def read_effort(person: Path, effort: str) -> list[Recording]:
    """The trials of one effort, such as Medium or 20P, in a folder such as S1."""
    names = re.compile(rf"S\d+_{re.escape(effort)}_C[1-7]_R[1-9]\.csv")
    return read_folder(person, names, partial(read_whole, FORMAT), f"S1_{effort}_C1_R1.csv")


def _layout(table: Table) -> Layout | None:
    if any(table.header) or table.filled_width != INFO.channels:
        return None
    gesture, repetition = map(int, _NAMES.findall(table.path.name)[0])
    return Layout(
        {"emg": list(range(INFO.channels))},
        file_label=GESTURES[gesture - 1],
        repetition=repetition - 1,
        stated_rate=INFO.rate,
    )


FORMAT = table_format("the contraction-intensity set", _NAMES, _layout)
