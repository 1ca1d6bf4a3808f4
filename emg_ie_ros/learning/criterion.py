"""The Kullback criterion, and the container radius that maximises it."""

import math

import numpy as np

from emg_ie_ros.compiled import compiled_in_place
from emg_ie_ros.conventions import Ints

EPSILON = 0.1
MAXIMUM = math.log2((2 + EPSILON) / EPSILON)
# Small enough that the plateau rule only ever chooses among equal criteria.
PLATEAU_WEIGHT = 1e-7


@compiled_in_place
def kullback(d1: float, beta: float) -> float:
    """The criterion for a share `d1` of own vectors inside, and `beta` of the neighbour's.

    It is 0 outside the working area.
    """
    if d1 <= 0.5 or beta >= 0.5:
        return 0.0
    error = 1 - d1 + beta
    return (1 - error) * np.log2((2 - error + EPSILON) / (error + EPSILON))


@compiled_in_place
def best_radius(own: Ints, others: Ints, separation: int, counts: Ints) -> tuple[int, float, float]:
    """The smallest radius with the highest criterion, then its D1 and beta.

    `own` and `others` are distances from the centre, and a vector is inside below the radius.
    The radius stays below `separation`, the distance to the neighbour's centre. It is 0 if there
    is no working area. `counts` is working memory: two rows of zeros, which are left as zeros.
    """
    nearest, farthest = separation, -1
    for distance in own:
        counts[0, distance] += 1
        nearest, farthest = min(nearest, distance), max(farthest, distance)
    inside_own, inside_others = 0, 0
    for distance in others:
        counts[1, distance] += 1
        inside_others += distance < nearest
    radius, best_own, best_others, best_lead = 0, 0, 0, 0
    for distance in range(nearest, min(farthest + 1, separation - 1)):
        inside_others += counts[1, distance]
        if counts[0, distance] == 0:
            continue
        inside_own += counts[0, distance]
        # The criterion rises with D1 - beta, which whole numbers compare exactly.
        lead = inside_own * len(others) - inside_others * len(own)
        if lead > best_lead and 2 * inside_own > len(own) and 2 * inside_others < len(others):
            radius, best_own, best_others, best_lead = distance + 1, inside_own, inside_others, lead
    for distance in own:
        counts[0, distance] = 0
    for distance in others:
        counts[1, distance] = 0
    return radius, best_own / len(own), best_others / len(others)


@compiled_in_place
def merit(radius: int, d1: float, beta: float, separation: int) -> float:
    """The criterion, with ties going to the smaller ratio of radius to centre distance.

    Without a working area, centres that are further apart count as nearer to one.
    """
    if radius == 0:
        return PLATEAU_WEIGHT * (-1 - 1 / (1 + separation))
    return kullback(d1, beta) - PLATEAU_WEIGHT * radius / separation
