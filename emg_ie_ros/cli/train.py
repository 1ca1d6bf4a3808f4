"""`emg-ie train`: a model from labelled recordings."""

import argparse
from pathlib import Path

from emg_ie_ros.cli.progress import progress_bar
from emg_ie_ros.cli.recording_options import add_recording_options, read_options
from emg_ie_ros.cli.saving import save_model
from emg_ie_ros.cli.training_options import add_training_options, training_settings
from emg_ie_ros.files import refuse_to_overwrite
from emg_ie_ros.model.training import train
from emg_ie_ros.recordings.read import read_recordings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recordings", nargs="+", type=Path, metavar="R", help="files, folders or bags"
    )
    parser.add_argument(
        "--output", required=True, type=Path, metavar="MODEL", help="the .npz to write"
    )
    add_training_options(parser)
    add_recording_options(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = training_settings(arguments)
    refuse_to_overwrite(arguments.output, arguments.recordings)
    with progress_bar("Training") as progress:
        recordings = read_recordings(arguments.recordings, read_options(arguments))
        model = train(recordings, settings, progress)
    save_model(model, arguments.output)
