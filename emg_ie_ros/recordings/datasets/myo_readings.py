"""myo-readings: a file for each gesture, in which rest and the gesture alternate every 5 s."""

import re
from pathlib import Path

import numpy as np

from emg_ie_ros.recordings.datasets.trials import MYO, read_folder
from emg_ie_ros.recordings.recording import Recording, Stream

FILE_NAMES = re.compile(r"\d\.txt", re.IGNORECASE)
GESTURES = ("rest", "flexion", "extension", "radial", "ulnar", "pronation", "supination", "fist")


def read_session(folder: Path) -> list[Recording]:
    """0.txt to 7.txt, in that order. `Recording.holds` finds the repetitions in each."""
    return read_folder(folder, FILE_NAMES, read_file, "0.txt")


def read_file(path: Path) -> Recording:
    rows = [line.split(",") for line in path.read_text().splitlines()]
    counters = np.array([k for k, row in enumerate(rows) if len(row) == 9 and all(row)])
    table = np.array([rows[k] for k in counters], dtype=float)
    labels = np.array(GESTURES)[table[:, 8].astype(int)]
    return Recording(str(path), {"emg": Stream.regular(MYO, table[:, :8], counters)}, labels)
