"""A container for each class over all whitened features, to tell taught movements from others.

Each whitened feature has nested tolerance bands around the class's mean, and each band is a bit.
The centre is all ones, so the Hamming distance is the number of bands that a vector falls outside.
"""

from dataclasses import dataclass, replace

import numpy as np

from emg_ie_ros.compiled import compiled_in_place
from emg_ie_ros.conventions import Floats, Ints, Singles
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.gaussian import squared_distances, whitening
from emg_ie_ros.learning.sampling import FOLDS, NO_FOLD, repetition_folds

# Band k, from 0, has the half-width sqrt((k + 1/2) / BANDS_PER_VARIANCE).
BANDS_PER_VARIANCE = 4
NESTED_BANDS = 256
MOST_DIMENSIONS = 256
# A radius lies this far, on a log scale, from the class's own spread to its nearest neighbour.
NEIGHBOUR_WEIGHT = 0.4
MARGIN = 1.33
# Of two repetitions each is judged by the other alone, which overstates the spread.
TWO_REPETITION_CORRECTION = 0.75


@dataclass(frozen=True, eq=False)
class Containers:
    whitening: Singles
    centres: Singles
    radii: Floats
    # The median distance of each class's held-out vectors.
    spreads: Floats
    # The share of each class's held-out vectors (rows) that lay nearest to each centre.
    confusion: Floats

    def whiten(self, vectors: Singles) -> Singles:
        return vectors @ self.whitening.T

    def memberships(self, whitened: Singles) -> Floats:
        """1 - distance / radius for each vector and class: positive inside the container."""
        return 1 - _distances(whitened, self.centres) / self.radii


@compiled_in_place
def bands_missed(whitened: Singles, centre: Singles) -> float:
    total = np.int32(0)
    for k in range(len(whitened)):
        offset = whitened[k] - centre[k]
        missed = offset * offset * np.float32(BANDS_PER_VARIANCE) + np.float32(0.5)
        capped = missed if missed < np.float32(NESTED_BANDS) else np.float32(NESTED_BANDS)
        total = np.int32(total + np.int32(capped))
    return float(total)


@compiled_in_place
def _fill_distances(whitened: Singles, centres: Singles, out: Floats) -> None:
    for row in range(len(whitened)):
        for label in range(len(centres)):
            out[row, label] = bands_missed(whitened[row], centres[label])


def _distances(whitened: Singles, centres: Singles) -> Floats:
    out = np.empty((len(whitened), len(centres)))
    _fill_distances(whitened, centres, out)
    return out


def train_containers(classes: ClassVectors, labels: Ints, repetitions: Ints) -> Containers:
    """Windows of one hold are near copies, so the radii come from held-out repetitions.

    `classes` were made with these `labels`.
    """
    whitener, centres = _space(classes)
    all_folds = repetition_folds(labels, repetitions)
    folds = [all_folds[labels == label] for label in range(len(classes))]
    members = [np.empty((len(group), len(classes))) for group in classes.groups]
    for fold in np.unique(all_folds).tolist():
        held = [own == fold for own in folds]
        fold_whitener, fold_centres = whitener, centres
        if fold != NO_FOLD:
            others = [group[~rows] for group, rows in zip(classes.groups, held, strict=True)]
            fold_whitener, fold_centres = _space(ClassVectors(others))
        for distances, group, rows in zip(members, classes.groups, held, strict=True):
            distances[rows] = _distances(group[rows] @ fold_whitener.T, fold_centres)
    spreads = np.array([_spread(rows[:, k], folds[k]) for k, rows in enumerate(members)])
    confusion = np.array([_nearest_shares(rows) for rows in members])
    return Containers(whitener, centres, _radii(centres, spreads), spreads, confusion)


def with_last_class(
    old: Containers, vectors: Singles, labels: Ints, repetitions: Ints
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
    radii = np.append(old.radii, _radii(centres, spreads)[new])
    return Containers(old.whitening, centres, radii, spreads, confusion)


def without_class(old: Containers, removed: int) -> Containers:
    kept = np.arange(len(old.centres)) != removed
    return replace(
        old,
        centres=old.centres[kept],
        radii=old.radii[kept],
        spreads=old.spreads[kept],
        confusion=old.confusion[kept][:, kept],
    )


def _space(classes: ClassVectors) -> tuple[Singles, Singles]:
    """The whitening matrix, and the classes' centres under it."""
    if classes.width <= MOST_DIMENSIONS:
        whitener = whitening(classes.ridged(classes.pooled))
    else:
        basis = _main_directions(np.concatenate(classes.groups), np.sqrt(classes.variances))
        reduced = ClassVectors([(group @ basis.T).astype(np.float32) for group in classes.groups])
        whitener = whitening(reduced.ridged(reduced.pooled)) @ basis
    centres = (classes.means @ whitener.T).astype(np.float32)
    return np.ascontiguousarray(whitener, np.float32), centres


def _main_directions(vectors: Singles, sizes: Floats) -> Floats:
    from sklearn.utils.extmath import randomized_svd

    count = max(1, min(MOST_DIMENSIONS, len(vectors) // 4))
    return (
        randomized_svd((vectors - vectors.mean(axis=0)) / sizes, count, random_state=0)[2] / sizes
    )


def _spread(distances: Floats, folds: Ints) -> float:
    correction = TWO_REPETITION_CORRECTION if len(np.unique(folds)) == 2 else 1.0
    return max(correction * float(np.median(distances)), 1.0)


def _nearest_shares(distances: Floats) -> Floats:
    return np.bincount(distances.argmin(axis=1), minlength=distances.shape[1]) / len(distances)


def _radii(centres: Singles, spreads: Floats) -> Floats:
    separations = BANDS_PER_VARIANCE * squared_distances(
        centres.astype(float), centres.astype(float)
    )
    nearest = np.maximum(np.sort(separations, axis=1)[:, 1], 1)
    # A few repetitions say little about one class's spread, so all classes lend theirs.
    own = np.sqrt(spreads * np.exp(np.log(spreads).mean()))
    return MARGIN * own ** (1 - NEIGHBOUR_WEIGHT) * nearest**NEIGHBOUR_WEIGHT
