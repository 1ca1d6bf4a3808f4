import numpy as np
import pytest

from emg_ie_ros.learning.clustering import CLUSTERINGS, cluster, size_index
from emg_ie_ros.learning.reduction import Components
from emg_ie_ros.learning.selection import SELECTIONS, HeldOutScore, select
from emg_ie_ros.learning.sequences import steadiest_path


@pytest.mark.parametrize("direction", SELECTIONS)
def test_selection_is_not_fooled_by_a_column_that_only_tells_repetitions_apart(direction):
    random = np.random.default_rng(0)
    labels, repetitions = np.repeat([0, 1], 150), np.repeat(np.arange(6), 50)
    vectors = random.normal(size=(300, 6))
    vectors[:, [1, 4]] += 1.5 * labels[:, None]
    vectors[:, 2] = np.array([0, 0, 9, 5, 5, -4])[repetitions] + vectors[:, 2] / 10
    score = HeldOutScore(vectors.astype(np.float32), labels, repetitions)
    assert select(6, 2, lambda chosen: score(np.array(sorted(chosen))), direction) == [1, 4]


def test_pca_keeps_the_fewest_components_that_reach_the_share():
    random = np.random.default_rng(0)
    vectors = np.repeat(random.normal(size=(200, 2)), 5, axis=1) + random.normal(0, 0.1, (200, 10))
    assert Components.train(vectors, 0.9)(vectors).shape == (200, 2)


def test_the_index_counts_points_in_clusters_of_the_wrong_size():
    assert size_index(np.repeat([0, 1], [20, 10]), np.array([1 / 3, 2 / 3])) == 0
    assert size_index(np.repeat([0, 1], [12, 8]), np.array([0.5, 0.5])) == 4


@pytest.mark.parametrize("method", CLUSTERINGS)
def test_clustering_finds_the_groups(method):
    truth = np.repeat([0, 1, 2], [100, 50, 50])
    random = np.random.default_rng(0)
    points = random.normal(0, 5, (3, 12))[truth] + random.normal(size=(200, 12))
    found = cluster(points, points, np.array([0.5, 0.25, 0.25]), method, seed=0)
    assert len(set(zip(truth, found, strict=True))) == len(set(found)) == 3


def test_the_steadiest_path_drops_a_flicker_and_keeps_a_hold():
    labels = np.array([0] * 6 + [1] + [0] * 6 + [1] * 6)
    assert steadiest_path(np.eye(2)[labels], 2.0).tolist() == [0] * 13 + [1] * 6
