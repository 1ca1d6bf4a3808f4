"""Labels along time, where a gesture lasts for many windows."""

import numpy as np

from emg_ie_ros.compiled import compiled
from emg_ie_ros.conventions import Bools, Floats, Ints


@compiled
def steadiest_path(scores: Floats, change_cost: float) -> Ints:
    """The labels with the highest total score, when each change of label has a cost (Viterbi)."""
    count, classes = scores.shape
    came_from = np.zeros((count, classes), np.int64)
    totals = scores[0].copy()
    for row in range(1, count):
        leader = totals.argmax()
        after_change = totals[leader] - change_cost
        for label in range(classes):
            came_from[row, label] = label if totals[label] >= after_change else leader
            totals[label] = max(totals[label], after_change) + scores[row, label]
    path = np.zeros(count, np.int64)
    path[-1] = totals.argmax()
    for row in range(count - 1, 0, -1):
        path[row - 1] = came_from[row, path[row]]
    return path


def hold_numbers(labels: Ints) -> Ints:
    """A number for each window that rises at every change of label."""
    return np.concatenate([[0], np.cumsum(labels[1:] != labels[:-1])])


def away_from_changes(labels: Ints, margin: int) -> Bools:
    holds = np.pad(hold_numbers(labels), margin, mode="edge")
    return holds[: len(labels)] == holds[2 * margin :]


def block_means(values: Floats, length: int) -> Floats:
    """The means of consecutive blocks of rows. A last, incomplete block is left out."""
    blocks = len(values) // length
    return values[: blocks * length].reshape(blocks, length, *values.shape[1:]).mean(axis=1)


def steadiest_rows(points: Floats, share: float) -> Bools:
    """The share of points that differ least from their neighbours in time: not the transitions."""
    steps = np.pad(np.square(np.diff(points, axis=0)).sum(axis=1), 1)
    unrest = steps[1:] + steps[:-1]
    return unrest <= np.quantile(unrest, share)
