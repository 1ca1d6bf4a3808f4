"""`emg-ie convert`: write a recording as a bag or a CSV file."""

import argparse
from pathlib import Path

from emg_ie_ros.cli.options.output import add_output_option, writer_for
from emg_ie_ros.cli.options.reading import add_recording_options, read_options
from emg_ie_ros.recordings.read import read_chunks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, help="a file, a folder or a bag")
    add_output_option(parser)
    add_recording_options(parser)


def run(arguments: argparse.Namespace) -> None:
    output = arguments.output
    write = writer_for(output, arguments.recording)
    write(read_chunks(arguments.recording, read_options(arguments)), output)
    print(f"Wrote {output}")
