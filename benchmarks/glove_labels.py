"""Labels from the glove, and the cues, each against the corrected labels of Ninapro DB1.

The corrected labels are the data set's own (Atzori et al., Scientific Data 1, 2014).
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emg_ie_ros.conventions import REST, UNLABELLED, Ints
from emg_ie_ros.devices.glove.labelling import label_from_glove
from emg_ie_ros.recordings.datasets import ninapro
from emg_ie_ros.recordings.recording import Recording


@dataclass(frozen=True)
class Agreement:
    """Shares of samples, and the median errors in seconds of each movement's two ends."""

    same_label: float
    movement_at_rest: float
    start_error: float
    end_error: float


def agreement(labelled: Recording, corrected: Recording) -> Agreement:
    assert labelled.labels is not None
    assert corrected.labels is not None
    ours, theirs = _movements(labelled), _movements(corrected)
    errors = []
    for start, stop in theirs:
        overlaps = np.minimum(ours[:, 1], stop) - np.maximum(ours[:, 0], start)
        errors.append(np.abs(ours[overlaps.argmax()] - (start, stop)))
    start_error, end_error = np.median(errors, axis=0) / corrected.lead.info.rate
    moving = ~np.isin(labelled.labels, (REST, UNLABELLED))
    return Agreement(
        float(np.mean(labelled.labels == corrected.labels)),
        float(np.mean(corrected.labels[moving] == REST)),
        start_error,
        end_error,
    )


def compare(file: Path) -> dict[str, Agreement]:
    cued, corrected = ninapro.read(file, cues=True), ninapro.read(file)
    uncued = replace(cued, labels=None)
    assert corrected.labels is not None
    any_movement = replace(corrected, labels=np.where(corrected.labels == REST, REST, "movement"))
    return {
        "cues": agreement(cued, corrected),
        "glove, named by the cues": agreement(label_from_glove(cued), corrected),
        "glove alone, movement or rest": agreement(
            label_from_glove(uncued, ["movement"]), any_movement
        ),
        "glove alone, 12 names": agreement(
            label_from_glove(uncued, ninapro.DB1_FINGER_MOVEMENTS), corrected
        ),
    }


def _movements(recording: Recording) -> Ints:
    holds = recording.holds()
    return np.array([(r.start, r.stop) for name, r in holds if name not in (REST, UNLABELLED)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="S<n>_A1_E1.mat")
    print("| File | Labels | Same label | Movement that is rest | Start error | End error |")
    print("|---|---|---|---|---|---|")
    for file in parser.parse_args().files:
        for name, result in compare(file).items():
            print(
                f"| {file.stem} | {name} | {result.same_label:.1%} | {result.movement_at_rest:.1%}"
                f" | {result.start_error:.2f} s | {result.end_error:.2f} s |"
            )


if __name__ == "__main__":
    main()
