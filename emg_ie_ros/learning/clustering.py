"""The 2020 paper's clustering: PCA, then the best of five runs of k-means or a mixture."""

import warnings

import numpy as np

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.learning.reduction import Components

CLUSTERINGS = ("mixture", "kmeans")
VARIANCE_KEPT = 0.9
RUNS = 5
# Keeps a small cluster's full covariance invertible. The features have unit variance.
COVARIANCE_FLOOR = 0.05


def size_index(clusters: Ints, expected_shares: Floats) -> float:
    """The index J: how many points the clusters' sizes lie from the expected ones, in all."""
    sizes = np.bincount(clusters, minlength=len(expected_shares))
    return float(np.abs(np.sort(sizes) - np.sort(expected_shares) * len(clusters)).sum())


def cluster(
    examples: Floats, points: Floats, expected_shares: Floats, method: str, seed: int
) -> Ints:
    """Learn a cluster for each expected share from `examples`, and assign each of `points`."""
    from sklearn.cluster import KMeans
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    components = Components.train(examples.astype(np.float32), VARIANCE_KEPT)
    reduced, count = components(examples.astype(np.float32)).astype(float), len(expected_shares)
    runs = [
        KMeans(count, n_init=1, random_state=run)
        if method == "kmeans"
        else GaussianMixture(
            count, covariance_type="full", reg_covar=COVARIANCE_FLOOR, random_state=run
        )
        for run in range(seed * RUNS, (seed + 1) * RUNS)
    ]
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        best = min(runs, key=lambda run: size_index(run.fit_predict(reduced), expected_shares))
    return best.predict(components(points.astype(np.float32)).astype(float)).astype(np.int64)
