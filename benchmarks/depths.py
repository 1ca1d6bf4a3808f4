"""The searches at the 2025 paper's size: 2400 features, 8 classes, 40 vectors each, simulated."""

import sys
from functools import partial

import numpy as np

from benchmarks.timing import timed
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.criterion import MAXIMUM
from emg_ie_ros.learning.rules import STRUCTURES
from emg_ie_ros.learning.structures import Recipe, train_rules

MOST_SECONDS = 60


def overlapping_classes(features: int) -> ClassVectors:
    """Effort varies more than the classes differ, so that depth 2 leaves strata short."""
    random = np.random.default_rng(0)
    patterns = random.lognormal(0, 0.05, (8, 1, features))
    efforts = random.lognormal(0, 0.4, (8, 40, 1))
    vectors = efforts * patterns + random.normal(0, 0.1, (8, 40, features))
    return ClassVectors(list(vectors.astype(np.float32)))


def main() -> None:
    train_rules(overlapping_classes(10), Recipe(depth=3, projected=False))  # Compiles.
    slowest = 0.0
    for structure in STRUCTURES:
        for depth in (2, 3):
            recipe = Recipe(structure, depth, projected=False, plateau="smallest")
            rules, seconds = timed(partial(train_rules, overlapping_classes(2400), recipe))
            searched = sum(stratum.sequential for stratum in rules.strata)
            print(
                f"{structure}, depth {depth}: {seconds:.2f} s, normalised criterion "
                f"{rules.criterion / MAXIMUM:.2f}, {searched} of {len(rules.strata)} strata "
                "searched feature by feature"
            )
            slowest = max(slowest, seconds)
    sys.exit(slowest > MOST_SECONDS)


if __name__ == "__main__":
    main()
