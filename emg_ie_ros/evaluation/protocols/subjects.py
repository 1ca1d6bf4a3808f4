"""Who is in each public data set, and which of their repetitions train and which test."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from emg_ie_ros.conventions import REST
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.datasets import cote_allard, kanoga, myo_readings, uci_basic_hand
from emg_ie_ros.recordings.recording import Recording

HALF_REPETITIONS = 3
# A repetition in myo-readings is 5 s of rest and 5 s of the gesture.
REPETITIONS_PER_FILE = 6
KANOGA_TEST_TRIAL = 3


@dataclass(frozen=True)
class Split:
    train: list[Recording]
    test: list[Recording]
    # Signal from the test's session that is not in the test.
    adapt: list[Recording] = field(default_factory=list)


@dataclass(frozen=True)
class Cohort:
    """`pattern` finds a file or folder for each subject in the data set's folder."""

    data_set: str
    pattern: str
    read: Callable[[Path], Split]

    def subjects(self, data: Path) -> dict[str, Path]:
        folder = data / self.data_set
        paths = sorted(folder.glob(self.pattern))
        if not paths:
            raise InputError(
                f"there is no {folder / self.pattern}; "
                f"run `emg-ie fetch {self.data_set} --output {data}`, or choose with --only"
            )
        return {
            re.sub(
                r"^EvaluationDataset/|/training0$|-[12]$|\.mat$", "", str(p.relative_to(folder))
            ): p
            for p in paths
        }


def first_repetitions(recording: Recording, count: int) -> Recording:
    """Of a file of myo-readings. The file of rest has none, and gives as much of its time."""
    ends = [stop for name, _, stop in recording.stretches() if name != REST]
    if not ends:
        return recording[: len(recording.lead) * count // REPETITIONS_PER_FILE]
    return recording[: ends[:count][-1]]


def _session(folder: Path) -> list[Recording]:
    return myo_readings.read_session(folder)[: len(myo_readings.GESTURES)]


def _halves(session: Path) -> Split:
    files = _session(session)
    firsts = [first_repetitions(file, HALF_REPETITIONS) for file in files]
    return Split(firsts, [file[len(half.lead) :] for file, half in zip(files, firsts, strict=True)])


def _rounds(training: Path) -> Split:
    tests = (cote_allard.read_round(training.with_name(name)) for name in ("Test0", "Test1"))
    return Split(cote_allard.read_round(training), [trial for test in tests for trial in test])


def _day(folder: Path) -> Split:
    trials = kanoga.read_day(folder)
    return Split(
        [trial for trial in trials if trial.repetition in range(KANOGA_TEST_TRIAL)],
        [trial for trial in trials if trial.repetition == KANOGA_TEST_TRIAL],
    )


def _sessions(second: Path) -> Split:
    first = second.with_name(second.name.removesuffix("2") + "1")
    later = _halves(second)
    return Split(_session(first), later.test, adapt=later.train)


def _even_and_odd(trials: list[Recording]) -> Split:
    even, odd = ([t for t in trials if (t.repetition or 0) % 2 == parity] for parity in (0, 1))
    return Split(even, odd)


def _whole_grasps(file: Path) -> Split:
    return _even_and_odd(uci_basic_hand.read_person(file))


def _held_grasps(file: Path) -> Split:
    second = round(uci_basic_hand.INFO.rate)
    return _even_and_odd([trial[second:] for trial in uci_basic_hand.read_person(file)])


ROUNDS = Cohort("cote-allard", "EvaluationDataset/*/training0", _rounds)
FIRST_SESSIONS = Cohort("myo-readings", "*-1", _halves)
SECOND_SESSIONS = Cohort("myo-readings", "*-2", _sessions)
DAYS = Cohort("kanoga", "sub*/day*", _day)
WHOLE_GRASPS = Cohort("uci-basic-hand", "*male_*.mat", _whole_grasps)
HELD_GRASPS = Cohort("uci-basic-hand", "*male_*.mat", _held_grasps)
