"""Deciding and training beside LibEMG's Hudgins features with LDA, on one person's recordings."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import seconds_per_decision, timed
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.recordings.datasets.cote_allard import read_round

ROUNDS = 15
SETTINGS = Settings(window=0.26)
LEAST_DECISION_SPEEDUP = 30
LEAST_TRAINING_SPEEDUP = 2


def measure(person: Path, python: Path, folder: Path) -> dict[str, tuple[float, float]]:
    """Median seconds, ours and LibEMG's. The two take turns, and so meet the same machine."""
    trials = read_round(person / "training0")
    trials = [trial[: min(len(other.lead) for other in trials)] for trial in trials]
    stream = np.vstack([trial.lead.samples for trial in read_round(person / "Test0")[:14]])
    model = train(trials, SETTINGS)
    np.savez(
        folder / "trials.npz",
        samples=[trial.lead.samples for trial in trials],
        labels=[model.classes.index(trial.holds()[0][0]) for trial in trials],
        stream=stream,
        window=model.taps[0].window,
        step=model.step,
    )
    command = [python, Path(__file__).with_name("libemg_side.py"), folder / "trials.npz"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    ours, theirs = [], []
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as peer:
        assert peer.stdin
        assert peer.stdout
        for _ in range(ROUNDS):
            print(file=peer.stdin, flush=True)
            theirs.append(
                json.loads(peer.stdout.readline() or sys.exit("LibEMG failed; see above"))
            )
            model, training = timed(lambda: train(trials, SETTINGS))
            ours.append({"training": training, "decision": seconds_per_decision(model, stream)})
    return {
        job: (median(run[job] for run in ours), median(run[job] for run in theirs))
        for job in ("decision", "training")
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that `emg-ie fetch` filled")
    parser.add_argument("python", type=Path, help="the Python of an environment that has LibEMG")
    arguments = parser.parse_args()
    person = arguments.data / "cote-allard" / "EvaluationDataset" / "Female0"
    # The cores of a virtual machine drift apart in speed, so both get the same one.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with TemporaryDirectory() as folder, threadpool_limits(1):
        figures = measure(person, arguments.python, Path(folder))
    met = []
    for job, unit, scale, least in (
        ("decision", "microseconds", 1e6, LEAST_DECISION_SPEEDUP),
        ("training", "ms", 1e3, LEAST_TRAINING_SPEEDUP),
    ):
        ours, theirs = figures[job]
        print(
            f"{job}: {ours * scale:.1f} {unit}, LibEMG {theirs * scale:.1f}; "
            f"{theirs / ours:.1f} times as fast"
        )
        met.append(theirs / ours >= least)
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
