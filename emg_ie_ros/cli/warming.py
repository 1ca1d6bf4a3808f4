"""Compile the usual kernels by using them, so that nobody waits later. Every install runs this."""

import contextlib
import io
import logging
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from emg_ie_ros.cli.main import main
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.recordings.write import write_csv


def warm(folder: Path) -> int:
    """Returns the exit code of the first command that fails, or 0."""
    recording = Wearer().record(repetitions=3)
    signal, model, staged = folder / "signal.csv", folder / "model.npz", folder / "staged.npz"
    write_csv([recording], signal)
    for command in (
        ["train", signal, "--output", model],
        ["predict", model, signal, "--output", folder / "decisions.csv"],
        ["adapt", model, signal, "--output", folder / "adapted.npz"],
        ["train", signal, "--features", "mav", "--output", staged],
    ):
        if code := main(list(map(str, command))):
            return code
    # One for each way of decoding, or a classifier would compile while it has decisions to make.
    for name in (str(model), str(staged), "simulated:0:continuous"):
        open_model(name).decoder().push(recording.lead.samples)
    return 0


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # Advice about the simulated wearer would only puzzle.
    with TemporaryDirectory() as temporary, contextlib.redirect_stdout(io.StringIO()):
        sys.exit(warm(Path(temporary)))
