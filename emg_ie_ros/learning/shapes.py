"""A shape for each container: wider where its own class varies, at the cost of other directions."""

from collections.abc import Iterable

import numpy as np

from emg_ie_ros.conventions import Singles
from emg_ie_ros.lanes import widened
from emg_ie_ros.learning.gaussian import whitening
from emg_ie_ros.pauses import with_pauses

# The weight of a class's own covariance, beside the one that all classes share.
OWN_WEIGHT = 0.8
# A class lies deeper in its own shape than in a sphere, so the shape is smaller.
TIGHTENING = 1.2
# The examples that a model keeps cannot show a shape in more than these.
MOST_SHAPED_DIMENSIONS = 128


def shapes_of(classes: Iterable[Singles], dimensions: int) -> Singles:
    """From each class's whitened vectors, the matrix to multiply offsets from its centre by."""
    matrices = [*map(_shape, with_pauses(classes))] if dimensions <= MOST_SHAPED_DIMENSIONS else []
    return widened(np.reshape(matrices, (-1, dimensions, dimensions)))


def _shape(whitened: Singles) -> Singles:
    offsets = (whitened - whitened.mean(axis=0)).astype(float)
    own = offsets.T @ offsets / max(len(offsets) - 1, 1)
    shape = whitening(np.eye(len(own)) + OWN_WEIGHT * own)
    # All shapes have the same volume, so that a class gains nothing by varying more.
    return shape.T * np.sqrt(TIGHTENING) / np.exp(np.log(shape.diagonal()).mean())
