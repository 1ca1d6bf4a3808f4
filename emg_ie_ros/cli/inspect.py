"""`emg-ie inspect`: describe a recording or a model."""

import argparse
import zipfile
from pathlib import Path

from emg_ie_ros.cli.options.reading import add_recording_options, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="R-or-MODEL", help="a recording, or a model")
    parser.add_argument("--all", action="store_true", help="list every stratum of a large model")
    add_recording_options(parser)


def run(arguments: argparse.Namespace) -> None:
    # Each side is imported alone: a recording needs no compiler, and a model no readers.
    if _is_model(arguments.path):
        from emg_ie_ros.cli.inspect_model import explain

        explain(arguments.path, arguments.all)
    else:
        from emg_ie_ros.cli.inspect_recording import describe

        describe(arguments.path, read_options(arguments))


def _is_model(path: Path) -> bool:
    """A model may have any name. Spreadsheets are zip files too, but hold no arrays."""
    if path.suffix.lower() == ".npz" or not path.is_file():
        return path.suffix.lower() == ".npz"
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith(".npy") for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
