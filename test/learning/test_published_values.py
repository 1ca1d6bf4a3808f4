"""The figures and trees that the 2021 and 2025 papers print."""

import numpy as np
import pytest

from emg_ie_ros.learning import trees
from emg_ie_ros.learning.criterion import MAXIMUM, kullback
from emg_ie_ros.learning.rules import Rules
from emg_ie_ros.learning.stratum import Stratum

# The papers count classes from 1.
TREE_2021 = [
    ((1, 2, 3, 4, 6), (5,)),
    ((1, 2), (3, 4, 6)),
    ((3, 4), (6,)),
    ((1,), (2,)),
    ((3,), (4,)),
]
SERIES_2025 = [1, 3, 7, 8, 6, 5, 4, 2]
STRATA_2025 = [(8, 6), (8, 7), (6, 5), (7, 3), (5, 4), (3, 1), (4, 2)]
BITS = 200


def from_zero(sides):
    return tuple(tuple(label - 1 for label in side) for side in sides)


def stratum_with(sides, memberships):
    """A stratum in which the zero vector has these memberships."""
    distances = np.rint(100 * (1 - np.array(memberships)))
    centres = np.arange(BITS) >= distances[:, None]
    limits, unused = np.ones(BITS, np.float32), [None] * 8
    return Stratum(
        from_zero(sides), np.empty((0, BITS)), -limits, limits, centres, np.full(2, 100), *unused
    )


def decide(structure, groupings, memberships):
    rules = Rules(structure, tuple(map(stratum_with, groupings, memberships)))
    (best,), (inside,) = rules.start()(np.zeros((1, BITS), np.float32))
    return best + 1, inside


@pytest.mark.parametrize(
    ("d1", "beta", "criterion"),
    [
        (1.00, 0.00, 4.39),
        (0.75, 0.35, 0.44),
        (0.85, 0.30, 0.87),
        # The table's rows 3 and 8 follow only with beta = 0, and not as they are printed.
        (0.65, 0.00, 1.27),
        (0.90, 0.00, 2.98),
        (0.65, 0.15, 0.71),
        (0.90, 0.05, 2.52),
    ],
)
def test_the_2021_criterion_table(d1, beta, criterion):
    assert kullback(d1, beta) == pytest.approx(criterion, abs=0.011)


def test_the_criterion_counts_only_in_the_working_area():
    assert kullback(0.5, 0.0) == kullback(1.0, 0.5) == 0
    assert kullback(1.0, 0.0) == MAXIMUM == np.log2(21)


def test_the_2021_tree():
    centres = np.array([0, 2, 10, 11, 40, 14], float)[:, None]
    assert trees.agglomerate(centres) == list(map(from_zero, TREE_2021))


def test_the_2021_worked_decision():
    memberships = [(0.92, -0.07), (0.83, 0.32), (0.9, 0.1), (-0.42, 0.76), (0.9, 0.1)]
    assert decide("agglomerative", TREE_2021, memberships) == (2, True)


def test_no_positive_membership_on_the_way_means_unknown():
    memberships = [(-0.01, -0.07), (0.83, 0.32), (0.9, 0.1), (-0.42, 0.76), (0.9, 0.1)]
    assert decide("agglomerative", TREE_2021, memberships) == (2, False)


def test_the_2025_series_and_tree():
    centres = np.argsort(SERIES_2025).astype(float)[:, None] ** 1.5
    series = trees.variation_series(centres)
    assert [label + 1 for label in series] == SERIES_2025
    assert trees.decursive_pairs(series) == [from_zero([(a,), (b,)]) for a, b in STRATA_2025]


@pytest.mark.parametrize(
    ("winners", "label"),
    [
        ("0000000", 8),
        ("1000000", 6),
        ("0100000", 7),
        ("0101010", 1),
        ("1010100", 4),
        ("1010101", 2),
    ],
)
def test_the_decursive_walk_goes_outwards_until_a_carried_class_wins(winners, label):
    memberships = [(0.1, 0.5) if side == "1" else (0.5, 0.1) for side in winners]
    groupings = [((a,), (b,)) for a, b in STRATA_2025]
    assert decide("decursive", groupings, memberships) == (label, True)
