"""Trained information-extreme rules."""

from dataclasses import dataclass

import numpy as np

from emg_ie_ros.conventions import Bools, Ints, Singles
from emg_ie_ros.lanes import aligned_zeros
from emg_ie_ros.learning import trees
from emg_ie_ros.learning.stratum import Stratum
from emg_ie_ros.learning.walk import WORD, Strata, pack_bits, walk_all
from emg_ie_ros.pauses import with_pauses

# In the order of the constants that the walk knows them by.
STRUCTURES = ("flat", "pairwise", "agglomerative", "decursive")


@dataclass(frozen=True, eq=False)
class Rules:
    """The root stratum comes first. A `quantum` above 0 is the quantisation step."""

    structure: str
    strata: tuple[Stratum, ...]
    quantum: float = 0.0
    # The share of the training matrix that is 0 after quantisation.
    sparsity: float = 0.0

    @property
    def classes(self) -> int:
        return 1 + max(max(side) for stratum in self.strata for side in stratum.sides)

    @property
    def criterion(self) -> float:
        return float(np.mean([stratum.criteria for stratum in self.strata]))

    def children(self) -> list[list[int]]:
        """For each side of each stratum, the stratum that follows it or -1 - its class."""
        if self.structure in ("flat", "pairwise"):
            return [[-1 - side[0] for side in stratum.sides] for stratum in self.strata]
        pairs = [(stratum.sides[0], stratum.sides[1]) for stratum in self.strata]
        return trees.children(pairs, self.structure == "decursive")

    def start(self) -> "RunningRules":
        return RunningRules(self)

    def packed(self) -> Strata:
        centres = pack_bits(np.array([stratum.centres for stratum in self.strata]))
        shape = len(self.strata), *self.strata[0].projection.T.shape
        projections = aligned_zeros(shape, np.float32)
        limits = np.full((2, len(self.strata), centres.shape[2] * WORD), np.nan, np.float32)
        for place, stratum in enumerate(with_pauses(self.strata)):
            projections[place] = stratum.projection.T
            limits[:, place, : len(stratum.low)] = stratum.low, stratum.high
        return Strata(
            STRUCTURES.index(self.structure),
            self.classes,
            projections,
            limits[0],
            limits[1],
            centres,
            np.array([stratum.radii for stratum in self.strata], float),
            np.array(self.children(), np.int64),
            values=np.full(limits.shape[2], np.nan, np.float32),
            code=np.zeros(centres.shape[2], np.uint64),
        )


class RunningRules:
    def __init__(self, rules: Rules) -> None:
        self._strata, self._quantum = rules.packed(), rules.quantum

    def __call__(self, vectors: Singles) -> tuple[Ints, Bools]:
        """Each vector's forced choice, and whether the rules accept it."""
        best, inside = np.empty(len(vectors), np.int64), np.empty(len(vectors), bool)
        walk_all(self._strata, quantised(vectors, self._quantum), best, inside)
        return best, inside


def quantised(vectors: Singles, quantum: float) -> Singles:
    """Floor the magnitudes to multiples of `quantum`, so that those under it become 0."""
    step = np.float32(quantum)
    return np.trunc(vectors / step) * step if quantum else vectors
