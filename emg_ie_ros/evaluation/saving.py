"""Saving the results of long work."""

import csv
import json
import math
from pathlib import Path
from typing import Any

from emg_ie_ros.evaluation.metrics import TruthTable
from emg_ie_ros.files import atomic_path
from emg_ie_ros.recordings.spreadsheet import as_cell


def write_json(document: dict[str, Any], path: Path) -> None:
    """JSON has no NaN, so a figure that could not be measured is null."""
    text = json.dumps(_without_nan(document), indent=2, ensure_ascii=False, allow_nan=False)
    with atomic_path(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8", errors="replace")


def write_truth_table(table: TruthTable, path: Path) -> None:
    with atomic_path(path) as draft, draft.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["label", *map(as_cell, table.answers)])
        for label, counts in zip(table.labels, table.counts.tolist(), strict=True):
            writer.writerow([as_cell(label), *counts])


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
