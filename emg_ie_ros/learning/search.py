"""The compiled searches over tolerances.

A tolerance is an index into a grid of half-widths. `levels[vector, bit]` is the first index at
which that value lies inside its band, so its bit is `level <= tolerance`. The vectors are sorted
by side, and `edges` bounds each side's rows.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emg_ie_ros.compiled import compiled, compiled_in_place
from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.learning.criterion import best_radius, kullback, merit

Bytes = NDArray[np.uint8]

SELECTION_LEVEL = 0.5
MOST_PASSES = 4


class Coding(NamedTuple):
    """The sides' centres under some tolerances, and every distance to them."""

    centres: Bytes
    distances: Ints
    separations: Ints


class Fit(NamedTuple):
    """Each side's best container against its nearest neighbour, and working memory."""

    neighbours: Ints
    radii: Ints
    d1: Floats
    beta: Floats
    counts: Ints


def empty_coding(levels: Bytes, edges: Ints) -> tuple[Coding, Fit]:
    (vectors, bits), sides = levels.shape, len(edges) - 1
    whole = np.int64
    coding = Coding(
        np.zeros((sides, bits), np.uint8),
        np.zeros((sides, vectors), whole),
        np.zeros((sides, sides), whole),
    )
    counts = np.zeros((2, bits + 1), whole)
    return coding, Fit(
        np.zeros(sides, whole), np.zeros(sides, whole), np.zeros(sides), np.zeros(sides), counts
    )


@compiled
def centre_levels(levels: Bytes, edges: Ints) -> Bytes:
    """The first tolerance at which more than the selection level of a side's bits are 1."""
    sides, bits = len(edges) - 1, levels.shape[1]
    result = np.zeros((sides, bits), np.uint8)
    histogram = np.zeros((bits, int(levels.max()) + 1), np.int32)
    for side in range(sides):
        histogram.fill(0)
        for row in range(edges[side], edges[side + 1]):
            for bit in range(bits):
                histogram[bit, levels[row, bit]] += 1
        for bit in range(bits):
            level, ones = 0, histogram[bit, 0]
            while ones <= SELECTION_LEVEL * (edges[side + 1] - edges[side]):
                level += 1
                ones += histogram[bit, level]
            result[side, bit] = level
    return result


@compiled_in_place
def encode(levels: Bytes, middles: Bytes, tolerances: Bytes, coding: Coding) -> None:
    """Fill `coding`. `middles` is the result of `centre_levels`."""
    centres, distances, separations = coding
    for side in range(len(centres)):
        centre = centres[side]
        for bit in range(len(tolerances)):
            centre[bit] = middles[side, bit] <= tolerances[bit]
        for row in range(len(levels)):
            distances[side, row] = _distance(levels[row], tolerances, centre)
        for other in range(len(centres)):
            separations[side, other] = _distance(middles[other], tolerances, centre)


@compiled_in_place
def _distance(levels: Bytes, tolerances: Bytes, centre: Bytes) -> int:
    total = np.int32(0)
    for bit in range(len(levels)):
        total = np.int32(total + np.int32((levels[bit] <= tolerances[bit]) != (centre[bit] > 0)))
    return int(total)


@compiled_in_place
def fit_containers(coding: Coding, edges: Ints, fit: Fit) -> tuple[float, float]:
    """Fill `fit`, and return the sides' mean merit and mean criterion."""
    sides = len(edges) - 1
    merits, criteria = 0.0, 0.0
    for side in range(sides):
        separations, distances = coding.separations[side], coding.distances[side]
        neighbour = 1 if side == 0 else 0
        for other in range(sides):
            if other != side and separations[other] < separations[neighbour]:
                neighbour = other
        radius, d1, beta = best_radius(
            distances[edges[side] : edges[side + 1]],
            distances[edges[neighbour] : edges[neighbour + 1]],
            separations[neighbour],
            fit.counts,
        )
        fit.neighbours[side], fit.radii[side] = neighbour, radius
        fit.d1[side], fit.beta[side] = d1, beta
        merits += merit(radius, d1, beta, separations[neighbour])
        criteria += kullback(d1, beta)
    return merits / sides, criteria / sides


@compiled
def search_in_turn(
    levels: Bytes,
    middles: Bytes,
    edges: Ints,
    grid: int,
    tolerances: Bytes,
    coding: Coding,
    fit: Fit,
) -> None:
    """Improve one bit's tolerance at a time, updating the distances by that bit alone."""
    columns, middle_columns = levels.T.copy(), middles.T.copy()
    best = fit_containers(coding, edges, fit)[0]
    for _ in range(MOST_PASSES):
        before = best
        for bit in range(len(tolerances)):
            column, middle = columns[bit], middle_columns[bit]
            chosen: int = np.int64(tolerances[bit])  # type: ignore[assignment]
            current = chosen
            for tried in range(grid):
                changed = _retune(column, middle, current, tried, coding)
                current = tried
                if changed:
                    score = fit_containers(coding, edges, fit)[0]
                    if score > best:
                        best, chosen = score, tried
            _retune(column, middle, current, chosen, coding)
            tolerances[bit] = chosen
        if best == before:
            break


@compiled_in_place
def _retune(column: Bytes, middle: Bytes, old: int, new: int, coding: Coding) -> bool:
    flips = 0
    for row in range(len(column)):
        flips += (column[row] <= old) != (column[row] <= new)
    if flips == 0:
        return False
    for side in range(len(middle)):
        was, now = middle[side] <= old, middle[side] <= new
        distances = coding.distances[side]
        for row in range(len(column)):
            distances[row] += int((column[row] <= new) != now) - int((column[row] <= old) != was)
        for other in range(len(middle)):
            change = int((middle[other] <= new) != now) - int((middle[other] <= old) != was)
            coding.separations[side, other] += change
    return True
