"""scikit-learn's LDA and k-nearest-neighbours, kept as plain arrays so that no pickle is needed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emg_ie_ros.conventions import Bools, Floats, Ints, Singles
from emg_ie_ros.learning.classes import RIDGE, ClassVectors

NEIGHBOURS = 3

# Gives each vector's forced choice, and whether the classifier itself accepts it.
Chooser = Callable[[Singles], tuple[Ints, Bools]]


@dataclass(frozen=True, eq=False)
class LinearDiscriminant:
    weights: Floats
    offsets: Floats

    @classmethod
    def train(cls, vectors: Singles, labels: Ints) -> "LinearDiscriminant":
        from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

        classes = ClassVectors.from_labels(vectors, labels)
        sizes = np.sqrt(classes.variances)
        priors = np.full(len(classes), 1 / len(classes))
        lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=RIDGE, priors=priors)
        lda.fit(vectors / sizes, labels)
        weights, offsets = lda.coef_ / sizes, lda.intercept_
        if len(classes) == 2:  # scikit-learn then gives only the second class's lead.
            weights, offsets = np.vstack([0 * weights, weights]), np.append(0.0, offsets)
        return cls(weights, offsets)

    def start(self) -> Chooser:
        def choose(vectors: Singles) -> tuple[Ints, Bools]:
            scores = vectors @ self.weights.T + self.offsets
            return scores.argmax(axis=1), np.ones(len(vectors), bool)

        return choose


@dataclass(frozen=True, eq=False)
class NearestNeighbours:
    """Each feature counts in units of its spread within classes."""

    vectors: Singles
    labels: Ints
    sizes: Floats

    @classmethod
    def train(cls, vectors: Singles, labels: Ints) -> "NearestNeighbours":
        return cls(vectors, labels, np.sqrt(ClassVectors.from_labels(vectors, labels).variances))

    def start(self) -> Chooser:
        from sklearn.neighbors import KNeighborsClassifier

        knn = KNeighborsClassifier(min(NEIGHBOURS, len(self.labels)), algorithm="brute")
        knn.fit(self.vectors / self.sizes, self.labels)
        return lambda vectors: (knn.predict(vectors / self.sizes), np.ones(len(vectors), bool))
