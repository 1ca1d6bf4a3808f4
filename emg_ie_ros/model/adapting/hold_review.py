"""A second look at self-made labels, one whole hold at a time."""

import numpy as np

from emg_ie_ros.conventions import Bools
from emg_ie_ros.learning.matching import PRIOR_SECONDS, Matcher, Placement
from emg_ie_ros.model.examples import Examples

BRIEFEST_SECONDS = 1.0
# How many usual separations a hold may lie from its gesture's most typical one.
HOLD_SPREAD = 0.7


def review_holds(
    examples: Examples, matcher: Matcher, placement: Placement, gestures: Bools, interval: float
) -> Examples:
    """Leave out a gesture's holds that are brief, or unlike its others as an untaught one is.

    `gestures` marks the classes that are not rest. Rest has many postures, so all of it is kept.
    """
    _, starts, lengths = np.unique(examples.repetitions, return_index=True, return_counts=True)
    means = np.add.reduceat(examples.vectors.astype(float), starts) / lengths[:, None]
    labels, seconds = examples.labels[starts], lengths * interval
    keep = ~gestures[labels]
    lasting = ~keep & (seconds >= BRIEFEST_SECONDS)
    for label in np.unique(labels[lasting]):
        holds = np.flatnonzero(lasting & (labels == label))
        apart = matcher.distances(means[holds], np.vstack([means[holds], placement.means[label]]))
        most_typical = np.argmin(np.sqrt(apart) @ np.append(seconds[holds], PRIOR_SECONDS))
        keep[holds] = apart[most_typical, :-1] <= HOLD_SPREAD * matcher.usual_separation
    return examples[np.repeat(keep, lengths)]
