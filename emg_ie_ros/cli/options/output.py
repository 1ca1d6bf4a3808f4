"""The --output of the commands that write a recording."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path

from emg_ie_ros.errors import InputError
from emg_ie_ros.files import refuse_to_overwrite
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.write import write_bag, write_csv

ONLY_READ = (".txt", ".tsv", ".mat", ".edf", ".bdf", ".xdf", ".bag", ".xlsx")


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        type=Path,
        required=True,
        help="a new rosbag2 folder, or a file that ends in .csv, .mcap or .db3",
    )


def writer_for(output: Path, source: Path) -> Callable[[Iterable[Recording], Path], None]:
    """The function that writes this kind of output. A bad name is refused before any work."""
    refuse_to_overwrite(output, [source])
    if (suffix := output.suffix.lower()) in ONLY_READ:
        raise InputError(f"cannot write {suffix} files; give --output a .csv or a folder's name")
    return write_csv if suffix == ".csv" else write_bag
