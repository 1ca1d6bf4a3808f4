"""Sequential forward and backward selection, judged on held-out repetitions."""

from collections.abc import Callable

import numpy as np

from emg_ie_ros.conventions import Floats, Ints, Singles
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.gaussian import log_likelihoods
from emg_ie_ros.learning.sampling import FOLDS, repetition_folds, thinned
from emg_ie_ros.progress import Progress, unwatched

SELECTIONS = ("forward", "backward")
MOST_HELD_OUT_PER_CLASS = 100


class HeldOutScore:
    """How well a linear discriminant on some columns recognises repetitions that it has not seen.

    The score is the mean posterior of the right class: an accuracy that seldom ties.
    """

    def __init__(self, vectors: Singles, labels: Ints, repetitions: Ints) -> None:
        folds = repetition_folds(labels, repetitions)
        self._folds = []
        for fold in range(FOLDS):
            if len(held := np.flatnonzero(folds == fold)):
                classes = ClassVectors.from_labels(vectors[folds != fold], labels[folds != fold])
                held = held[thinned(labels[held], MOST_HELD_OUT_PER_CLASS)]
                covariance = classes.ridged(classes.pooled)
                self._folds.append((classes.means, covariance, vectors[held], labels[held]))

    def __call__(self, columns: Ints) -> float:
        total = 0.0
        for means, covariance, vectors, labels in self._folds:
            scores = log_likelihoods(
                vectors[:, columns], means[:, columns], covariance[np.ix_(columns, columns)]
            )
            total += _posteriors(scores)[np.arange(len(labels)), labels].mean() / len(self._folds)
        return total


def select(
    candidates: int,
    wanted: int,
    score: Callable[[set[int]], float],
    direction: str,
    progress: Progress = unwatched,
) -> list[int]:
    """Add the most useful candidate, or drop the least useful, until `wanted` are chosen."""
    everything = set(range(candidates))
    chosen = set() if direction == "forward" else everything
    steps = abs(wanted - len(chosen))
    for done in range(steps):
        progress(done / steps)
        movable = everything - chosen if direction == "forward" else chosen
        chosen = max((chosen ^ {candidate} for candidate in sorted(movable)), key=score)
    return sorted(chosen)


def _posteriors(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
