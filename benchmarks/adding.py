"""The time to add an eighth gesture to a model of seven, for each person of myo-readings."""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks.timing import timed
from emg_ie_ros.evaluation.protocols.subjects import FIRST_SESSIONS
from emg_ie_ros.model.training.editing import add_gesture
from emg_ie_ros.model.training.fitting import train

MOST_SECONDS = 1.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that `emg-ie fetch` filled")
    times = []
    for session in FIRST_SESSIONS.subjects(parser.parse_args().data).values():
        *others, fist = FIRST_SESSIONS.read(session).train
        times.append(timed(partial(add_gesture, train(others), "fist", [fist]))[1])
    print(f"adding a gesture to {len(times)} models: {min(times):.3f} to {max(times):.3f} s")
    sys.exit(max(times) >= MOST_SECONDS)


if __name__ == "__main__":
    main()
