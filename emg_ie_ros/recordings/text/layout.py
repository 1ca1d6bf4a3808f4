"""Which columns of a table are the signal, the labels and the time."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.channels import UNSTATED_KIND, choose
from emg_ie_ros.recordings.options import NONE, ReadOptions
from emg_ie_ros.recordings.text import cells, headings
from emg_ie_ros.recordings.text.table import OPENING_ROWS, Table
from emg_ie_ros.signals.stream import SIGNAL_KINDS
from emg_ie_ros.text import listed

_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|^\W*(?:rate|fs))(?:\W*hz)?\W+(\d+(?:[.,]\d+)?)\s*(k?)", re.I
)
# Fewer rows than this can rise, or stand still, by chance.
_TELLING_ROWS = 12


@dataclass(frozen=True)
class Layout:
    format: str
    # The columns of each stream. Under CHANNEL are those of a kind that the file does not state.
    signals: dict[str, list[int]]
    label: int | None = None
    label_names: Mapping[str, str] = field(default_factory=dict)
    # The label of every row, in formats that have a file for each gesture.
    file_label: str | None = None
    repetition: int | None = None
    time: int | None = None
    # The device's own count of samples, which wraps.
    counter: int | None = None
    stated_rate: float | None = None
    unit: str = ""
    factor: float = 1.0
    notes: tuple[str, ...] = ()


def stated_rate(table: Table) -> float | None:
    """The rate in a line above the header, such as `Sample Rate = 250 Hz`."""
    for line in table.preamble:
        if found := _STATED_RATE.search(line):
            # 1,000 Hz is a thousand, and 1,111 kHz a little more.
            is_grouped = not found[2] and re.fullmatch(r"\d[.,]\d{3}|\d\d,000", found[1])
            number = re.sub("[.,]", "" if is_grouped else ".", found[1])
            return float(number) * (1000 if found[2] else 1)
    return None


def with_choices(layout: Layout, table: Table, options: ReadOptions) -> Layout:
    """The layout, changed by what the user has said."""
    if options.label_column:
        label = _chosen_label(table, options)
        names = layout.label_names if label == layout.label else {}
        layout = replace(layout, label=label, label_names=names, file_label=None)
    signals = layout.signals
    if options.columns:
        columns = choose(options.columns, table.header, "--columns", table.path)
        kinds = [kind for kind, known in signals.items() if set(columns) <= set(known)]
        signals = {options.signal or next(iter(kinds), headings.CHANNEL): columns}
    signals = {kind: [k for k in known if k != layout.label] for kind, known in signals.items()}
    notes = layout.notes
    if unstated := signals.pop(headings.CHANNEL, None):
        signals[options.signal or "emg"] = unstated
        notes += () if options.signal else (UNSTATED_KIND,)
    signals = {kind: columns for kind, columns in signals.items() if columns}
    if not signals:
        raise InputError(f"{table.path} has no columns of signal; choose them with --columns")
    used = {layout.label, layout.time, layout.counter}.union(*signals.values())
    if unread := [_title(table, k) for k in range(table.width) if k not in used]:
        notes += (f"Columns not read: {listed(unread)}.",)
    is_signal = any(layout.time in columns for columns in signals.values())
    time = None if options.time_unit == NONE or is_signal else layout.time
    return replace(layout, signals=signals, time=time, notes=notes)


def general_layout(table: Table, options: ReadOptions) -> Layout:
    """For a table of no known make: by the names of its columns, or else by their content."""
    roles = [headings.role(name) if name else None for name in table.header]
    if not table.header[0]:
        roles[0] = _role_of_first(table)
    open_columns = [k for k, role in enumerate(roles) if role is None and any(table.column(k))]
    if headings.TIME not in roles and (clocks := list(filter(table.is_clock, open_columns))):
        roles[clocks[0]] = headings.TIME
    numeric = list(filter(table.is_numeric, open_columns))
    texts = [k for k in open_columns if k not in numeric and not table.is_clock(k)]
    signals = _named_signals(table, roles)
    label = _chosen_label(table, options) if options.label_column else _named_label(table, roles)
    settled = label is not None or options.label_column
    if not settled and len(texts) == 1 and not (signals and table.header[texts[0]]):
        label = texts[0]
    elif not settled and not signals and not options.columns and len(numeric) > 1:
        _refuse_if_labels(table, numeric[-1])
    if not options.columns:
        unsure = [*(numeric if signals else []), *([] if settled else texts)]
        _warn_of_unread([k for k in unsure if k != label], table)
    times = [k for k, role in enumerate(roles) if role == headings.TIME]
    time = next((k for k in times if table.is_numeric(k) or table.is_clock(k)), None)
    return Layout(
        "delimited text",
        signals or {headings.CHANNEL: numeric},
        label,
        time=time,
        stated_rate=stated_rate(table),
    )


def _title(table: Table, column: int) -> str:
    return table.header[column] or str(column + 1)


def _chosen_label(table: Table, options: ReadOptions) -> int | None:
    if options.label_column == NONE:
        return None
    return choose([str(options.label_column)], table.header, "--label-column", table.path)[0]


def _named_label(table: Table, roles: list[str | None]) -> int | None:
    named = [k for k, role in enumerate(roles) if role == headings.LABEL]
    ranks = [headings.LABEL_NAMES.index(headings.words(table.header[k])) for k in named]
    if ranks.count(min(ranks, default=0)) > 1:
        raise InputError(f"{table.path} has two columns of labels; choose with --label-column")
    return named[ranks.index(min(ranks))] if named else None


def _named_signals(table: Table, roles: list[str | None]) -> dict[str, list[int]]:
    signals = {}
    for kind in (*SIGNAL_KINDS, headings.CHANNEL):
        columns = [k for k, role in enumerate(roles) if role == kind]
        names = [
            re.fullmatch(r"(\D*)(\d{1,9})\D*", headings.words(table.header[k])) for k in columns
        ]
        numbers = {int(name[2]): k for name, k in zip(names, columns, strict=True) if name}
        # emg1, emg10, emg2 is how a spreadsheet sorts them.
        if len(numbers) == len(columns) and len({name[1] for name in names if name}) == 1:
            columns = [numbers[number] for number in sorted(numbers)]
        if columns:
            signals[kind] = columns
    if "emg" in signals:
        signals.pop(headings.CHANNEL, None)
    return signals


def _role_of_first(table: Table) -> str | None:
    """A nameless first column counts the rows or the time if it never falls."""
    steps = np.diff(table.numbers(0)[:OPENING_ROWS])
    if table.width == 1 or not (any(table.header) or len(steps) >= _TELLING_ROWS):
        return None
    if len(steps) and np.mean(steps == 1) > 0.9:
        return headings.INDEX
    steps = np.diff(table.numbers(0))
    if len(steps) and np.mean(steps < 0) < 0.02 and np.mean(steps > 0) > 0.3:
        return headings.TIME
    return headings.INDEX if any(table.header) else None


def _refuse_if_labels(table: Table, column: int) -> None:
    opening = table.column(column)[:OPENING_ROWS]
    changes = sum(map(str.__ne__, opening, opening[1:]))
    is_whole = all(
        cells.is_missing(c) or re.fullmatch(r"-?\d+(?:[.,]0+(?:e.*)?)?", c) for c in opening
    )
    if is_whole and len(opening) >= _TELLING_ROWS and changes <= len(opening) / 20:
        raise InputError(
            f"{table.path}: column {_title(table, column)} may be labels or a quiet channel; "
            f"give --label-column {column + 1} or --label-column none"
        )


def _warn_of_unread(columns: list[int], table: Table) -> None:
    if columns:
        logging.getLogger(__name__).warning(
            "%s: the columns %s are not read; --columns and --label-column choose what is",
            table.path,
            listed(_title(table, column) for column in columns),
        )
