"""`emg-ie convert`: write a recording as a bag or a CSV file."""

import argparse
from pathlib import Path

from emg_ie_ros.cli.recording_options import add_recording_options, read_options
from emg_ie_ros.errors import InputError
from emg_ie_ros.files import refuse_to_overwrite
from emg_ie_ros.recordings.read import read_chunks
from emg_ie_ros.recordings.write import write_bag, write_csv

_ONLY_READ = (".txt", ".tsv", ".mat", ".edf", ".bdf", ".xdf", ".bag", ".xlsx")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, help="a file, a folder or a bag")
    parser.add_argument(
        "--output",
        type=Path,
        required=True,
        help="a new rosbag2 folder, or a file that ends in .csv, .mcap or .db3",
    )
    add_recording_options(parser)


def run(arguments: argparse.Namespace) -> None:
    output, suffix = arguments.output, arguments.output.suffix.lower()
    refuse_to_overwrite(output, [arguments.recording])
    if suffix in _ONLY_READ:
        raise InputError(f"cannot write {suffix} files; give --output a .csv or a folder's name")
    write = write_csv if suffix == ".csv" else write_bag
    write(read_chunks(arguments.recording, read_options(arguments)), output)
    print(f"Wrote {output}")
