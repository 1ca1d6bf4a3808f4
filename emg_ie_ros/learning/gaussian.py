"""Scores and distances under a covariance."""

import numpy as np

from emg_ie_ros.conventions import Floats, Singles


def log_likelihoods(vectors: Floats | Singles, means: Floats, covariance: Floats) -> Floats:
    """A score for each vector and mean, under one covariance or, for wide vectors, its diagonal."""
    diagonal = covariance.ndim == 1
    weights = (means / covariance).T if diagonal else np.linalg.solve(covariance, means.T)
    return vectors @ weights - 0.5 * np.sum(means.T * weights, axis=0)


def whitening(covariance: Floats) -> Floats:
    """The matrix that gives vectors of this covariance an identity one: `vectors @ result.T`."""
    return np.linalg.inv(np.linalg.cholesky(covariance))


def squared_distances(rows: Floats, others: Floats) -> Floats:
    lengths = np.square(rows).sum(axis=1)[:, None] + np.square(others).sum(axis=1)
    return np.maximum(lengths - 2 * rows @ others.T, 0)
