"""A text file as chunks of a recording."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from emg_ie_ros.conventions import UNLABELLED, Floats, Names
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.checks import refuse_too_wide
from emg_ie_ros.recordings.labels import clean_name, labels_from
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.recordings.spreadsheet import from_cell
from emg_ie_ros.recordings.text.clock import Clock
from emg_ie_ros.recordings.text.decoding import CodePage, line_batches
from emg_ie_ros.recordings.text.delsys import is_delsys, read_delsys
from emg_ie_ros.recordings.text.layout import Layout, with_choices
from emg_ie_ros.recordings.text.makes import find_layout
from emg_ie_ros.recordings.text.rows import RowReader, Rows
from emg_ie_ros.recordings.text.table import Table, find_table
from emg_ie_ros.signals.stream import StreamInfo

_WHOLE_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?e[-+]\d\d|-?\d+[.,]0+")


def read_text(
    path: Path, options: ReadOptions, recognise: Callable[[Table], Layout | None] | None = None
) -> Iterator[Recording]:
    """`recognise` gives the layout of a data set's file, or None if the table is not one."""
    batches = line_batches(path, options.encoding)
    head = next(batches, [])
    table = find_table(path, head, options)
    batches = chain([head[table.start :]], batches)
    if is_delsys(table):
        yield read_delsys(table, batches, options)
        return
    layout = (recognise and recognise(table)) or find_layout(table, options)
    yield from _chunks(table, with_choices(layout, table, options), batches, options)


def _chunks(
    table: Table, layout: Layout, batches: Iterator[list[str]], options: ReadOptions
) -> Iterator[Recording]:
    for columns in layout.signals.values():
        refuse_too_wide(len(columns), table.path)
    extras = [column for column in (layout.time, layout.counter) if column is not None]
    numeric = sorted({*chain(*layout.signals.values()), *extras} - {layout.label})
    place = {column: index for index, column in enumerate(numeric)}
    code_page = CodePage(table.path)
    clock = None

    def column_of(rows: Rows, column: int | None) -> Floats | None:
        if column not in place:
            return None
        values = rows.values[:, place[column]]
        return np.where(np.abs(values) < 2**63, values, np.nan)

    for rows in RowReader(table, numeric, layout.label).read(batches):
        timing = rows.numbers, column_of(rows, layout.time), column_of(rows, layout.counter)
        clock = clock or Clock(table, layout, options, *timing)
        counters = clock.counters(*timing)
        streams = {
            name: Stream.regular(
                StreamInfo(name, clock.rate, len(columns), layout.unit, _names(table, columns)),
                rows.values[:, [place[column] for column in columns]] * layout.factor,
                counters,
            )
            for name, columns in layout.signals.items()
        }
        labels = _labels(rows, layout, code_page, table.path)
        notes = (f"Format: {layout.format}.", clock.note, *layout.notes)
        yield Recording(str(table.path), streams, labels, layout.repetition, notes)
    if clock is None:
        raise InputError(f"{table.path} holds no samples: it has no rows of numbers")


def _names(table: Table, columns: list[int]) -> tuple[str, ...]:
    """The names of the channels, unless they only count them."""
    names = tuple(table.header[column] for column in columns)
    only_count = all(re.fullmatch(r"(?:emg|eeg|glove)\d+", name, re.IGNORECASE) for name in names)
    return names if all(names) and not only_count else ()


def _labels(rows: Rows, layout: Layout, code_page: CodePage, path: Path) -> Names | None:
    if layout.label is None:
        if layout.file_label is None:
            return None
        return labels_from([clean_name(layout.file_label)], np.zeros_like(rows.numbers), path)
    places = {text: place for place, text in enumerate(dict.fromkeys(rows.labels))}
    names = [_name(text) for text in code_page.mend(list(places))]
    at = np.fromiter(map(places.__getitem__, rows.labels), np.int64, len(rows.labels))
    return labels_from([layout.label_names.get(name, name) for name in names], at, path)


def _name(cell: str) -> str:
    name = clean_name(from_cell(cell.strip()))
    if _WHOLE_NUMBER.fullmatch(name):
        return f"{float(name.replace(',', '.')):.15g}"
    return UNLABELLED if name in ("nan", "NaN") else name
