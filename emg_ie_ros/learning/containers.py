"""A container for each class over all whitened features, to tell taught movements from others.

Each whitened feature has nested tolerance bands around the class's mean, and each band is a bit.
The centre is all ones, so the Hamming distance is the number of bands that a vector falls outside.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from emg_ie_ros.compiled import compiled_in_place, compiled_inline
from emg_ie_ros.conventions import Bools, Floats, Ints, Singles
from emg_ie_ros.lanes import SINGLES, Lanes, load, whole_sum, zeros
from emg_ie_ros.learning.classes import RIDGE, ClassVectors, Merged
from emg_ie_ros.learning.gaussian import squared_distances, whitening
from emg_ie_ros.learning.sampling import FOLDS, NO_FOLD, repetition_folds
from emg_ie_ros.quantiles import quantile
from emg_ie_ros.versioned import added_in

# Band k, from 0, has the half-width sqrt((k + 1/2) / BANDS_PER_VARIANCE).
BANDS_PER_VARIANCE = 4
NESTED_BANDS = 256
MOST_DIMENSIONS = 256
# A radius lies this far on a log scale from the class's own spread to its nearest neighbour, times
# a margin. With a lead, which keeps neighbours apart, the neighbour matters less.
NEIGHBOUR_WEIGHT, MARGIN = 0.4, 1.33
LED_NEIGHBOUR_WEIGHT, LED_MARGIN = 0.2, 1.2
# The gains at which a container has further centres.
OTHER_EFFORTS = (0.33, 0.57, 1.73, 3.0)
# With a `Drift`: how much of each feature's variance may be drift.
DRIFT_RIDGE = 0.5
# Of two repetitions each is judged by the other alone, which overstates the spread.
TWO_REPETITION_CORRECTION = 0.75


class Drift(NamedTuple):
    """How the moving classes may differ from their training. Containers are wider that way."""

    # Their products are a covariance.
    rows: Floats
    moving: list[int]
    # Each class's mean at other efforts, shaped (classes, efforts, features).
    efforts: Singles
    lead: float


@dataclass(frozen=True, eq=False)
class Containers:
    whitening: Singles
    centres: Singles
    radii: Floats
    # The median distance of each class's held-out vectors.
    spreads: Floats
    # The share of each class's held-out vectors (rows) that lay nearest to each centre.
    confusion: Floats
    # By how many bands a movement's centre must be nearer than any other's for it to start.
    lead: float = field(default=0.0, metadata=added_in(2))
    # Further centres of each class. A vector's distance is that to the nearest.
    efforts: Singles | None = field(default=None, metadata=added_in(2))

    @property
    def all_centres(self) -> Singles:
        """Shaped (classes, centres of each, dimensions)."""
        others = () if self.efforts is None else (self.efforts,)
        return np.concatenate([self.centres[:, None], *others], axis=1)

    def whiten(self, vectors: Singles) -> Singles:
        return vectors @ self.whitening.T

    def separations(self) -> Floats:
        """From each centre to each class, shaped (classes, centres of each, classes)."""
        centres = self.all_centres
        rows = centres.reshape(-1, centres.shape[2])
        return _distances(rows, centres).reshape(*centres.shape[:2], -1)

    def memberships(self, whitened: Singles) -> Floats:
        """1 - distance / radius for each vector and class: positive inside the container."""
        return 1 - _distances(whitened, self.all_centres) / self.radii


@compiled_in_place
def bands_missed(whitened: Singles, centres: Singles, label: int, most: int = 99) -> float:
    """The distance to the nearest of the class's first `most` centres."""
    least = np.inf
    for centre in range(min(most, centres.shape[1])):
        least = min(least, bands_from(whitened, centres, label, centre))
    return least


@compiled_inline
def bands_from(whitened: Singles, centres: Singles, label: int, centre: int) -> float:
    whole = len(whitened) - len(whitened) % SINGLES
    total, rest = zeros(whitened, SINGLES), zeros(whitened, 1)
    for k in range(0, whole, SINGLES):
        offsets = load(whitened, (k,), SINGLES) - load(centres, (label, centre, k), SINGLES)
        total += _missed(offsets)
    for k in range(whole, len(whitened)):
        rest += _missed(load(whitened, (k,), 1) - load(centres, (label, centre, k), 1))
    return whole_sum(total) + whole_sum(rest)


@compiled_inline
def _missed(offsets: Lanes) -> Lanes:
    return math.trunc(np.fmin(offsets * offsets * BANDS_PER_VARIANCE + 0.5, NESTED_BANDS))


@compiled_in_place
def _fill_distances(whitened: Singles, centres: Singles, out: Floats) -> None:
    for row in range(len(whitened)):
        for label in range(len(centres)):
            out[row, label] = bands_missed(whitened[row], centres, label)


def _distances(whitened: Singles, centres: Singles) -> Floats:
    out = np.empty((len(whitened), len(centres)))
    _fill_distances(whitened, centres.reshape(len(centres), -1, centres.shape[-1]), out)
    return out


def train_containers(
    vectors: Singles, labels: Ints, repetitions: Ints, drift: Drift | None = None
) -> Containers:
    """Windows of one hold are near copies, so the radii come from held-out repetitions."""
    keys = labels * (FOLDS + 1) + repetition_folds(labels, repetitions) - NO_FOLD
    found = np.flatnonzero(np.bincount(keys))
    # A part is one class's share of one fold.
    parts = ClassVectors([vectors[keys == key] for key in found])
    owners, folds = found // (FOLDS + 1), found % (FOLDS + 1) + NO_FOLD
    spaces = {NO_FOLD: _space(parts, owners, np.ones(len(parts), bool), drift)}
    spaces |= {f: _space(parts, owners, folds != f, drift) for f in set(folds.tolist()) - {NO_FOLD}}
    whitener, centres = spaces[NO_FOLD]
    distances = [
        _distances(group @ spaces[fold][0].T, spaces[fold][1])
        for group, fold in zip(parts.groups, folds.tolist(), strict=True)
    ]
    members = [np.vstack([*compress(distances, owners == k)]) for k in range(len(centres))]
    spreads = np.array([_spread(rows[:, k], folds[owners == k]) for k, rows in enumerate(members)])
    confusion = np.array([_nearest_shares(rows) for rows in members])
    lead, efforts = (drift.lead, drift.efforts @ whitener.T) if drift else (0.0, None)
    radii = _radii(centres, spreads, lead)
    return Containers(whitener, centres, radii, spreads, confusion, lead, efforts)


def with_last_class(
    old: Containers, vectors: Singles, labels: Ints, repetitions: Ints, drift: Drift | None = None
) -> Containers:
    """Add a container for the highest label, and leave the others as they are."""
    new = len(old.centres)
    whitened, is_new = old.whiten(vectors), labels == new
    centres = np.vstack([old.centres, whitened[is_new].mean(axis=0)])
    distances = _distances(whitened, centres)
    folds = repetition_folds(labels, repetitions)
    for fold in range(FOLDS):
        if (held := is_new & (folds == fold)).any():
            centre = whitened[is_new & ~held].mean(axis=0, keepdims=True)
            distances[held, new] = _distances(whitened[held], centre)[:, 0]
    spreads = np.append(old.spreads, _spread(distances[is_new, new], folds[is_new]))
    confusion = np.array([_nearest_shares(distances[labels == label]) for label in range(new + 1)])
    confusion[:new, :new] = old.confusion * (1 - confusion[:new, new:])
    radii = np.append(old.radii, _radii(centres, spreads, old.lead)[new])
    efforts = None
    if drift and old.efforts is not None:
        efforts = np.concatenate([old.efforts, old.whiten(drift.efforts[new:])])
    return Containers(old.whitening, centres, radii, spreads, confusion, old.lead, efforts)


def without_class(old: Containers, removed: int) -> Containers:
    kept = np.arange(len(old.centres)) != removed
    return replace(
        old,
        centres=old.centres[kept],
        radii=old.radii[kept],
        spreads=old.spreads[kept],
        confusion=old.confusion[kept][:, kept],
        efforts=None if old.efforts is None else old.efforts[kept],
    )


def _space(
    parts: ClassVectors, owners: Ints, kept: Bools, drift: Drift | None
) -> tuple[Singles, Singles]:
    """The whitening matrix for the parts that are kept, and the classes' centres under it."""
    classes = Merged(parts, owners, kept)
    if parts.width <= MOST_DIMENSIONS:
        whitener = whitening(_covariance(classes, drift))
    else:
        groups = [*compress(parts.groups, kept)]
        basis = _main_directions(np.concatenate(groups), np.sqrt(classes.variances))
        columns = basis.T.astype(np.float32)
        reduced = ClassVectors([group @ columns for group in groups])
        drift = drift._replace(rows=drift.rows @ basis.T) if drift else None
        merged = Merged(reduced, owners[kept], kept[kept])
        whitener = whitening(_covariance(merged, drift)) @ basis
    centres = (classes.means @ whitener.T).astype(np.float32)
    return np.ascontiguousarray(whitener, np.float32), centres


def _covariance(classes: Merged, drift: Drift | None) -> Floats:
    if drift is None:
        return classes.pooled(slice(None)) + np.diag(RIDGE * classes.variances)
    within = classes.pooled(drift.moving)
    return within + drift.rows.T @ drift.rows + np.diag(DRIFT_RIDGE * classes.variances)


def _main_directions(vectors: Singles, sizes: Floats) -> Floats:
    from sklearn.utils.extmath import randomized_svd

    count = max(1, min(MOST_DIMENSIONS, len(vectors) // 4))
    rows = vectors - vectors.mean(axis=0, dtype=float)
    if len(rows) > len(sizes):  # Fewer rows with the same products have the same directions.
        products = rows.T @ rows
        rows = np.linalg.cholesky(products + np.diag(1e-9 * (products.diagonal() + sizes**2))).T
    return randomized_svd(rows / sizes, count, random_state=0)[2] / sizes


def _spread(distances: Floats, folds: Ints) -> float:
    correction = TWO_REPETITION_CORRECTION if len(set(folds.tolist())) == 2 else 1.0
    return max(correction * float(quantile(distances, 0.5)), 1.0)


def _nearest_shares(distances: Floats) -> Floats:
    return np.bincount(distances.argmin(axis=1), minlength=distances.shape[1]) / len(distances)


def _radii(centres: Singles, spreads: Floats, lead: float) -> Floats:
    # A few repetitions say little about one class's spread, so all classes lend theirs.
    own = np.sqrt(spreads * np.exp(np.log(spreads).mean()))
    separations = BANDS_PER_VARIANCE * squared_distances(
        centres.astype(float), centres.astype(float)
    )
    nearest = np.maximum(np.sort(separations, axis=1)[:, 1], 1)
    weight, margin = (LED_NEIGHBOUR_WEIGHT, LED_MARGIN) if lead else (NEIGHBOUR_WEIGHT, MARGIN)
    return margin * own ** (1 - weight) * nearest**weight
