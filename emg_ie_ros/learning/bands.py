"""Where tolerance bands sit: on the features themselves, or on Fisher projections."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from emg_ie_ros.compiled import compiled_in_place
from emg_ie_ros.conventions import Floats, Ints, Singles
from emg_ie_ros.learning.classes import ClassVectors, Side
from emg_ie_ros.learning.search import Bytes
from emg_ie_ros.learning.subset_solver import solve_on_subsets

DIRECTIONS = 32
SUBSET_SHARE = 0.6
LARGEST_SUBSET = 128


@dataclass(frozen=True)
class Grid:
    """The half-widths that are tried, in units of each band's field."""

    first: float
    step: float
    size: int
    # The index that depth 1 keeps.
    start: int

    @property
    def half_widths(self) -> Floats:
        return self.first + self.step * np.arange(self.size)


FEATURE_GRID = Grid(first=0.1, step=0.1, size=30, start=9)
PROJECTION_GRID = Grid(first=0.7, step=0.1, size=7, start=3)


@dataclass(frozen=True)
class Bands:
    """One band for each bit. With K projections, bit j reads projection j mod K.

    `sides` is 0 for a band that is closed both ways. A band on a projection is open away from the
    other class (1: below, -1: above), because a value further from that class is no less its own.
    """

    projection: Singles
    middles: Floats
    fields: Floats
    sides: Floats
    grid: Grid

    def levels(self, vectors: Singles) -> Bytes:
        """For each vector and bit, the first index of the grid at which it is inside its band."""
        values = vectors @ self.projection.T if len(self.projection) else vectors
        grid, levels = self.grid, np.empty((len(vectors), len(self.middles)), np.uint8)
        bands = np.array([self.middles, self.sides, 1 / (self.fields * grid.step)], np.float32)
        _fill_levels(values, bands, grid.first / grid.step, grid.size, levels)
        return levels

    def limits(self, tolerances: Bytes) -> tuple[Singles, Singles]:
        reach = self.grid.half_widths[tolerances] * self.fields
        low = np.where(self.sides > 0, -np.inf, self.middles - reach)
        high = np.where(self.sides < 0, np.inf, self.middles + reach)
        return low.astype(np.float32), high.astype(np.float32)


@compiled_in_place
def _fill_levels(values: Singles, bands: Singles, first: float, size: int, out: Bytes) -> None:
    lowest, highest, width = np.float32(0), np.float32(size), values.shape[1]
    for start in range(0, out.shape[1], width):
        middles, sides, steps_per_unit = bands[0, start:], bands[1, start:], bands[2, start:]
        for row in range(len(values)):
            levels = out[row, start:]
            for k in range(width):
                offset = values[row, k] - middles[k]
                offset = offset * sides[k] if sides[k] else abs(offset)
                level = np.ceil(offset * steps_per_unit[k] - np.float32(first))
                level = level if level > lowest else lowest
                levels[k] = np.int32(level if level < highest else highest)


def bands_around(classes: ClassVectors, base: Side, sides: Sequence[Side]) -> Bands:
    """Bands around the base's mean. A feature's field is its spread over all the sides."""
    members = [label for side in sides for label in side]
    fields = np.sqrt(classes.variances + classes.means[members].var(axis=0))
    projection = np.empty((0, classes.width), np.float32)
    return Bands(projection, classes.mean(base), fields, np.zeros(classes.width), FEATURE_GRID)


def projected_bands(classes: ClassVectors, pairs: Sequence[tuple[Side, Side]], seed: int) -> Bands:
    """Bands around both sides of each pair, on the Fisher directions between them."""
    subsets = _subsets(classes.width, seed)
    parts = [_fisher_directions(classes, *pair, subsets) for pair in pairs]
    projection, firsts, shares = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Bands(
        projection.astype(np.float32),
        middles=np.concatenate([firsts, firsts + 1]),
        fields=np.concatenate([shares, 1 - shares]),
        sides=np.repeat([1.0, -1.0], len(firsts)),
        grid=PROJECTION_GRID,
    )


@lru_cache(1)
def _subsets(width: int, seed: int) -> Ints:
    size = min(int(np.ceil(SUBSET_SHARE * width)), LARGEST_SUBSET)
    return np.argsort(np.random.default_rng(seed).random((DIRECTIONS, width)))[:, :size].copy()


def _fisher_directions(
    classes: ClassVectors, first: Side, second: Side, subsets: Ints
) -> tuple[Floats, Floats, Floats]:
    """Directions on which the means lie 1 apart, the first mean, and its share of the gap."""
    covariances = classes.covariance(first), classes.covariance(second)
    blend = classes.ridged((covariances[0] + covariances[1]) / 4 + classes.pooled / 2)
    difference = classes.mean(second) - classes.mean(first)
    directions = solve_on_subsets(blend, difference, subsets)
    gaps = directions @ difference
    directions /= np.where(gaps > 1e-12, gaps, np.inf)[:, None]
    spreads = [
        np.sqrt(np.sum(directions @ covariance * directions, axis=1).clip(0)) + 1e-9
        for covariance in covariances
    ]
    # Half-way between an even split and one in proportion to the two spreads.
    shares = (0.5 + spreads[0] / (spreads[0] + spreads[1])) / 2
    return directions, directions @ classes.mean(first), shares
