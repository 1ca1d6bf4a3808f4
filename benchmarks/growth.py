"""How deciding and training grow with channels, rate, gestures and data, on simulated signal."""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import seconds_per_decision, timed
from emg_ie_ros.extras import require
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import StreamInfo

HOLD_SECONDS = 2
STEP_SECONDS = 0.025


class Size(NamedTuple):
    channels: int = 8
    rate: int = 200
    gestures: int = 7
    repetitions: int = 4


CURVES = {
    "channels": (8, 16, 32, 64, 128),
    "rate": (200, 500, 1000, 2048),
    "gestures": (7, 14, 26, 52),
    "repetitions": (4, 10, 20, 40),
}
LARGEST = Size(128, 2048, 52, 3)


def trials(size: Size) -> list[Recording]:
    """Noise in which each gesture has its own strength on each channel."""
    random, info = np.random.default_rng(0), StreamInfo("emg", size.rate, size.channels)
    patterns = random.lognormal(0, 0.5, (size.gestures, size.channels))
    count = HOLD_SECONDS * size.rate

    def trial(gesture: int) -> Recording:
        strengths = patterns[gesture] * random.lognormal(0, 0.1, size.channels)
        stream = Stream.regular(info, strengths * random.normal(size=(count, size.channels)))
        return Recording("simulated", {"emg": stream}, np.full(count, f"gesture {gesture}"))

    return [trial(gesture) for _ in range(size.repetitions) for gesture in range(size.gestures)]


def measure(size: Size) -> tuple[float, float]:
    """Seconds for one decision, and for training."""
    recordings = trials(size)
    model, training = timed(lambda: train(recordings))
    samples = np.vstack([recording.lead.samples for recording in recordings[:7]])
    decision = min(seconds_per_decision(model, samples) for _ in range(3))
    print(
        f"{size}: a decision {decision * 1e6:.1f} microseconds "
        f"({decision / STEP_SECONDS:.2%} of real time), training {training:.2f} s",
        flush=True,
    )
    return decision, training


def plot(results: dict[str, list[tuple[float, float]]], path: Path) -> None:
    figure = require("matplotlib.figure").Figure((10, 4.4), layout="constrained")
    rows = figure.subplots(2, len(CURVES), sharex="col", sharey="row")
    for column, (name, values) in zip(rows.T, CURVES.items(), strict=True):
        for axes, curve in zip(column, np.transpose(results[name]) * [[1e6], [1]], strict=True):
            axes.loglog(values, curve, marker="o")
            axes.set_xticks(values, list(map(str, values)))
            axes.set_xticks([], minor=True)
            axes.grid(alpha=0.3)
        column[0].axhline(STEP_SECONDS * 1e6, color="tab:red", linestyle="--", label="real time")
        column[1].set_xlabel({"rate": "rate (Hz)"}.get(name, name))
    rows[0, 0].set_ylabel("a decision (µs)")
    rows[1, 0].set_ylabel("training (s)")
    rows[0, 0].legend(loc="center left")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="draw the curves in this picture")
    arguments = parser.parse_args()
    train(trials(Size())).decoder()  # Compiling is not what is measured.
    with threadpool_limits(1):
        results = {
            name: [measure(Size(**{name: value})) for value in values]
            for name, values in CURVES.items()
        }
        slowest = max(measure(LARGEST)[0], *(d for curve in results.values() for d, _ in curve))
    if arguments.plot:
        plot(results, arguments.plot)
    sys.exit(slowest > STEP_SECONDS)


if __name__ == "__main__":
    main()
