"""The layouts of the programs and data sets whose text files are recognised."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_ie_ros.conventions import REST, UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.text import headings
from emg_ie_ros.recordings.text.layout import Layout, general_layout, stated_rate
from emg_ie_ros.recordings.text.table import Table
from emg_ie_ros.signals.units import MICROVOLT

LIBEMG_NAMES = re.compile(
    r"(?=.*(?<![a-z])R_(\d+))(?=.*(?<![a-z])C_(\d+))(?!.*_imu\.).*\.(?:csv|txt)", re.IGNORECASE
)
_LIBEMG_REST = ("no motion", "no movement")
_PUTEMG_RATE = 5120.0
_PUTEMG_GESTURES = {
    "-1": UNLABELLED,
    "0": REST,
    "1": "fist",
    "2": "flexion",
    "3": "extension",
    "6": "pinch_index",
    "7": "pinch_middle",
    "8": "pinch_ring",
    "9": "pinch_little",
}


def find_layout(table: Table, options: ReadOptions) -> Layout:
    for recognise in (_openbci, _brainflow, _libemg, _putemg):
        if layout := recognise(table, options):
            return layout
    return general_layout(table, options)


def _openbci(table: Table, options: ReadOptions) -> Layout | None:
    names = [headings.words(name) for name in table.header]
    channels = [k for k, name in enumerate(names) if name.startswith("exg channel")]
    if not channels and not any(re.match(r'"?%\s*openbci', line, re.I) for line in table.preamble):
        return None
    channels.sort(key=lambda k: (len(names[k]), names[k]))
    # The old layout has no header: a counter, the board's channels, then three or more others.
    count = next(
        (count for count in (16, 8, 4) if table.filled_width >= count + 4), table.width - 1
    )
    return Layout(
        "OpenBCI GUI text",
        {headings.CHANNEL: channels or list(range(1, count + 1))},
        time=names.index("timestamp") if "timestamp" in names else None,
        counter=names.index("sample index") if "sample index" in names else None if channels else 0,
        stated_rate=stated_rate(table),
        unit="V",
        factor=MICROVOLT,
    )


def _brainflow(table: Table, options: ReadOptions) -> Layout | None:
    """BrainFlow writes no header, and Unix time in the last column but one."""
    time = table.filled_width - 2
    if (
        any(table.header)
        or time < 2
        or not np.mean(np.abs(table.numbers(time) - 2.5e9) < 1.5e9) > 0.9
    ):
        return None
    layout = Layout("BrainFlow", {}, time=time, counter=0, unit="V", factor=MICROVOLT)
    if options.columns:
        return layout
    boards = [board for board in _brainflow_boards() if board["num_rows"] == table.filled_width]
    rate = options.rate or _rough_rate(table, time)
    if len(boards) > 1:
        boards = [
            board for board in boards if math.isclose(board["sampling_rate"], rate, rel_tol=0.2)
        ]
    makes = {(tuple(board["channels"]), board["sampling_rate"]) for board in boards}
    if len(makes) != 1:
        raise InputError(
            f"{table.path} is BrainFlow's, but its {table.filled_width} columns do not tell "
            "the board; give the signal's columns, as in --columns 2-9"
        )
    board = boards[0]
    return replace(
        layout,
        format=f"BrainFlow, with the columns of the board {board['name']}",
        signals={headings.CHANNEL if "emg_channels" in board else "eeg": board["channels"]},
        counter=board.get("package_num_channel"),
        # Some boards can be set to another rate than their usual one.
        stated_rate=board["sampling_rate"]
        if math.isclose(board["sampling_rate"], rate, rel_tol=0.2)
        else None,
    )


def _rough_rate(table: Table, time: int) -> float:
    seconds = np.diff(table.numbers(time))
    usual = np.nansum(seconds[np.abs(seconds) < 60])
    return (table.sampled_rows - 1) / usual if usual > 0 else math.inf


def _brainflow_boards() -> Iterator[dict[str, Any]]:
    shim = require("brainflow.board_shim")
    for board_id in shim.BoardIds:
        try:
            board = shim.BoardShim.get_board_descr(board_id.value)
        except shim.BrainFlowError:
            continue
        channels = board.get("emg_channels") or board.get("eeg_channels")
        if channels and "sampling_rate" in board:
            yield {**board, "channels": channels}


def _libemg(table: Table, options: ReadOptions) -> Layout | None:
    named = LIBEMG_NAMES.fullmatch(table.path.name)
    if not named:
        return None
    layout = Layout("", {"emg": list(range(table.filled_width))})
    if any(table.header):
        layout = general_layout(table, options)
    number = str(int(named[2]))
    name = str(_libemg_classes(table.path.parent).get(number, number))
    label = REST if headings.words(name) in _LIBEMG_REST else name
    return replace(layout, format="LibEMG", file_label=label, repetition=int(named[1]))


def _libemg_classes(folder: Path) -> dict[str, object]:
    details = folder / "collection_details.json"
    if not details.is_file():
        return {}
    try:
        return dict(json.loads(details.read_bytes())["class_map"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{details} has no readable class_map; mend it, or move it away"
        ) from error


def _putemg(table: Table, options: ReadOptions) -> Layout | None:
    names = [headings.words(name) for name in table.header]
    if "traj gt" not in names:
        return None
    layout = general_layout(table, options)
    # Its first column has the time. People thin these files out, so that has the last word.
    rate = _PUTEMG_RATE if layout.time is None and options.rate is None else None
    return replace(
        layout, format="putEMG", label_names=_PUTEMG_GESTURES, stated_rate=rate, unit="count"
    )
