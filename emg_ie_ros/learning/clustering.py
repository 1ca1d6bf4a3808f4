"""The 2020 paper's clustering: PCA, then the best of five runs of k-means or a mixture."""

import warnings

import numpy as np

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.learning.gaussian import whitening

CLUSTERINGS = ("mixture", "kmeans")
VARIANCE_KEPT = 0.9
RUNS = 5
# Keeps a small cluster's full covariance invertible.
COVARIANCE_FLOOR = 1.0
# The share of changes that count as noise. The larger ones are changes of gesture.
CALM_SHARE = 0.6
NOISE_RIDGE = 0.03


def size_index(clusters: Ints, expected_shares: Floats) -> float:
    """The index J: how many points the clusters' sizes lie from the expected ones, in all."""
    sizes = np.bincount(clusters, minlength=len(expected_shares))
    return float(np.abs(np.sort(sizes) - np.sort(expected_shares) * len(clusters)).sum())


def cluster(
    examples: Floats, points: Floats, expected_shares: Floats, method: str, seed: int
) -> Ints:
    """Learn a cluster for each expected share from `examples`, and assign each of `points`.

    Both should be scaled so that their noise has a variance of about 1.
    """
    from sklearn.cluster import KMeans
    from sklearn.decomposition import PCA
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    pca, count = PCA(VARIANCE_KEPT, svd_solver="full"), len(expected_shares)
    reduced = pca.fit_transform(examples)
    runs = [
        KMeans(count, n_init=1, random_state=run)
        if method == "kmeans"
        else GaussianMixture(count, reg_covar=COVARIANCE_FLOOR, random_state=run)
        for run in range(seed * RUNS, (seed + 1) * RUNS)
    ]
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        best = min(runs, key=lambda run: size_index(run.fit_predict(reduced), expected_shares))
    return best.predict(pca.transform(points)).astype(np.int64)


def in_units_of_noise(points: Floats, lag: int) -> Floats:
    """Whiten by what changes between points `lag` apart, so that what lasts stands out."""
    changes = points[lag:] - points[:-lag]
    sizes = np.median(np.abs(changes), axis=0) + 1e-3 * points.std(axis=0) + 1e-300
    changes = changes / sizes
    lengths = np.square(changes).sum(axis=1)
    calm = changes[lengths <= np.quantile(lengths, CALM_SHARE)]
    covariance = calm.T @ calm / (2 * len(calm))
    return (
        (points - points.mean(axis=0))
        / sizes
        @ whitening(covariance + NOISE_RIDGE * np.eye(len(sizes))).T
    )
