"""Choosing rows: evenly from each class, or by repetition."""

import numpy as np

from emg_ie_ros.conventions import Ints

FOLDS = 3
NO_FOLD = -1


def thinned(labels: Ints, most: int) -> Ints:
    """Rows evenly spread over each class, at most `most` of each, in their order."""
    classes = (np.flatnonzero(labels == label) for label in np.unique(labels))
    spread = (
        rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).astype(int)] for rows in classes
    )
    return np.sort(np.concatenate(list(spread)))


def repetition_folds(labels: Ints, repetitions: Ints) -> Ints:
    """Consecutive repetitions share a fold. A lone one is cut in time. A lone row has none."""
    folds = np.full(len(labels), NO_FOLD)
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        order = np.unique(repetitions[rows], return_inverse=True)[1]
        order = order if order.any() else np.arange(len(rows))
        if order.any():
            folds[rows] = order * FOLDS // (order.max() + 1)
    return folds
