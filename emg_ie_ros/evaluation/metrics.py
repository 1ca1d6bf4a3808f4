"""The figures that tracks of decisions are judged by."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emg_ie_ros.conventions import UNKNOWN, Bools, Ints, Names
from emg_ie_ros.evaluation.tracks import Track
from emg_ie_ros.rest import is_rest, rests_among

# A figure that the recordings cannot give, such as movement at rest without any rest, is NaN.
Figures = dict[str, float]

TITLES = {
    "accuracy": "Accuracy, forced choice",
    "accepted_accuracy": "Accuracy of what was not rejected",
    "rejection_rate": "Rejection rate",
    "right_movement": "Taught gestures: the right movement",
    "wrong_movement": "Taught gestures: a wrong movement",
    "rest_movement": "Rest: any movement",
    "untaught_movement": "Untaught gestures: any movement",
    "instability": "Instability",
    "onset_delay_ms": "Median onset delay",
    "missed_cues": "Cues never followed",
}


class Outcome(NamedTuple):
    model: Figures
    baseline: Figures

    def cells(self, key: str) -> tuple[str, str]:
        """The model's figure and the baseline's, as text."""
        model, baseline = (as_figure(key, figures.get(key, math.nan)) for figures in self)
        return model, baseline


@dataclass(frozen=True, eq=False)
class TruthTable:
    """How often each label (a row) got each answer (a column)."""

    labels: tuple[str, ...]
    answers: tuple[str, ...]
    counts: Ints

    def recall(self, label: str) -> float:
        if label not in self.labels or label not in self.answers:
            return math.nan
        row = self.counts[self.labels.index(label)]
        return float(row[self.answers.index(label)] / row.sum())


def measure(tracks: Sequence[Track]) -> Figures:
    """The figures of `TITLES`. All but the first are of `gesture`, which is what the hand gets."""
    truth, best, gesture = (_scored(tracks, column) for column in ("truth", "best", "gesture"))
    taught = np.concatenate([np.isin(t.truth[t.scored], t.taught) for t in tracks])
    rests = rests_among(
        name for t in tracks for name in (*t.taught, *(s.name for s in t.stretches))
    )
    resting, right = np.isin(truth, rests), gesture == truth
    accepted = gesture != UNKNOWN
    moving = accepted & ~np.isin(gesture, rests)
    delays = np.array([delay for track in tracks for delay in _onset_delays(track)])
    followed = delays[np.isfinite(delays)]
    return {
        "accuracy": _mean_recall(truth[taught], best[taught]),
        "accepted_accuracy": _mean_recall(truth[taught & accepted], gesture[taught & accepted]),
        "rejection_rate": _share(~accepted[taught]),
        "right_movement": _share(right[taught & ~resting]),
        "wrong_movement": _share((moving & ~right)[taught & ~resting]),
        "rest_movement": _share(moving[resting]),
        "untaught_movement": _share(moving[~taught & ~resting]),
        "instability": _share(np.concatenate([_changes(track) for track in tracks])),
        "onset_delay_ms": 1000 * float(np.median(followed)) if len(followed) else math.nan,
        "missed_cues": _share(np.isinf(delays)),
    }


def truth_table(tracks: Sequence[Track], column: str) -> TruthTable:
    """Of the column "best" or "gesture". Taught classes come first, in the model's order."""
    taught = dict.fromkeys(name for track in tracks for name in track.taught)
    truth, given = _scored(tracks, "truth"), _scored(tracks, column)
    found = np.unique(truth).tolist()
    labels = (*(n for n in taught if n in found), *(n for n in found if n not in taught))
    answers = (*taught, UNKNOWN) if column == "gesture" or UNKNOWN in given else tuple(taught)
    counts = np.zeros((len(labels), len(answers)), np.int64)
    np.add.at(counts, (_places(truth, labels), _places(given, answers)), 1)
    return TruthTable(labels, answers, counts)


def as_figure(key: str, value: float) -> str:
    """A figure as people read it. Its key says its unit."""
    if math.isnan(value):
        return "-"
    if key.endswith("r2"):
        return f"{value:.3f}"
    if key.endswith("_ms"):
        return f"{value:.0f} ms"
    if key.endswith("_change"):
        return f"{100 * value:+z.1f} points"
    return f"{value:.0f}" if key.endswith("_count") else f"{value:.1%}"


def _scored(tracks: Sequence[Track], column: str) -> Names:
    return np.concatenate([getattr(track, column)[track.scored] for track in tracks])


def _places(names: Names, among: tuple[str, ...]) -> Ints:
    unique, inverse = np.unique(names, return_inverse=True)
    return np.array([among.index(name) for name in unique], np.int64)[inverse]


def _share(flags: Bools) -> float:
    return float(flags.mean()) if len(flags) else math.nan


def _mean_recall(truth: Names, given: Names) -> float:
    if not len(truth):
        return math.nan
    classes = np.unique(truth, return_inverse=True)[1]
    return float(np.mean(np.bincount(classes, given == truth) / np.bincount(classes)))


def _changes(track: Track) -> Bools:
    """For each two scored decisions in a row under one label, whether they differ."""
    steady = track.scored[1:] & (track.truth[1:] == track.truth[:-1])
    return (track.gesture[1:] != track.gesture[:-1])[steady]


def _onset_delays(track: Track) -> Iterator[float]:
    """Seconds from each cue of a taught gesture to its first right output; infinite without one."""
    for name, start, stop in track.stretches:
        if start > 0 and name in track.taught and not is_rest(name):
            during = slice(*np.searchsorted(track.rows, [start, stop]))
            right = track.rows[during][track.gesture[during] == name]
            yield (right[0] - start) / track.rate if len(right) else math.inf
