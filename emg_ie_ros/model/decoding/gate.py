"""Whether a running mean of windows may move the hand.

It must lie inside the movement's container, and nearer to that than to anything that the wearer did
while resting. With a lead it must also be clearly nearer than to any other movement's. Distances
then follow each movement's own shape, and less is asked for it to go on than to start.
"""

from typing import NamedTuple

import numpy as np

from emg_ie_ros.compiled import compiled_in_place, compiled_inline
from emg_ie_ros.conventions import Bools, Floats, Singles
from emg_ie_ros.lanes import SINGLES, load, store, widened, zeros
from emg_ie_ros.learning.containers import (
    BANDS_PER_VARIANCE,
    OTHER_EFFORTS,
    bands_from,
    bands_missed,
)
from emg_ie_ros.learning.projection import by_columns, project
from emg_ie_ros.learning.shapes import shapes_of
from emg_ie_ros.model.decoding.masking import Mask, start_mask
from emg_ie_ros.model.parts import Parts

NO_CLASS = -1
POSTURES = 48
# Without a lead; with one and shapes; with one and too many features for shapes; and continuous.
POSTURE_MARGIN, SHAPED_MARGIN, UNSHAPED_MARGIN, BLENDED_MARGIN = 1.1, 1.2, 1.4, 1.3
# While the wearer lets go, a movement must lie this many times as far from rest.
FALLING_POSTURE_MARGIN = 6.0
# A movement is sure once it has come within the first share of its radius. It may then go on out
# to the second.
SURE_SHARE, KEPT_SHARE = 0.7, 1.5
# What another effort adds to a distance, in leads for each squared logarithm of its gain. Light
# contractions all look alike, so a gesture may not claim one cheaply.
LIGHTER_COST, HARDER_COST = 4.5, 0.5
# A shape takes time. So it is left out for a rival that is this many times too far without it,
OUT_OF_REACH = 1.3
# and for a sure movement that would go on even at this many times its distance without it.
MOST_STRETCH = 1.6

STATE = np.dtype(
    [
        # The movement that has reached the hand since the last rest.
        ("started", np.int64),
        ("sure", np.int64),
        # The number of windows in `latest_rest`.
        ("rested", np.int64),
    ]
)


class Gate(NamedTuple):
    mask: Mask
    rest: int
    lead: float
    posture_margin: float
    switched_off: Bools
    effort_costs: Floats
    # From each centre of a class to the nearest one of each other class.
    apart: Floats
    # A matrix for each class, or for none.
    shapes: Singles
    # Whitened means of short stretches of recorded rest, and of the latest rest.
    postures: Singles
    latest_rest: Singles
    state: np.recarray
    # Working memory.
    products: Singles
    offset: Singles
    shaped: Singles
    origin: Singles
    sums: Singles


def start_gate(model: Parts, whitening: Singles, reach: float) -> Gate:
    containers, labels = model.containers, model.examples.labels
    rest = model.classes.index(model.rest) if model.rest in model.classes else NO_CLASS
    dimensions = len(containers.whitening)

    def whitened(label: int) -> Singles:
        return containers.whiten(model.reduction(model.examples.vectors[labels == label]))

    postures = _postures(whitened(rest))
    lead = 0.0 if model.regressor else containers.lead
    shapes = shapes_of(map(whitened, range(len(model.classes) if lead else 0)), dimensions)
    margin = (
        BLENDED_MARGIN if model.regressor else SHAPED_MARGIN if len(shapes) else UNSHAPED_MARGIN
    )
    rises = np.log([1, *OTHER_EFFORTS])
    gate = Gate(
        start_mask(model, whitening, containers.radii * reach, postures),
        rest,
        lead,
        margin if containers.lead else POSTURE_MARGIN,
        np.isin(model.classes, model.switched_off),
        lead * np.where(rises < 0, LIGHTER_COST, HARDER_COST) * rises**2,
        containers.separations(),
        shapes,
        by_columns(postures),
        latest_rest=widened(np.zeros(dimensions)),
        state=np.zeros(1, STATE),  # type: ignore[arg-type]
        products=np.zeros(len(postures), np.float32),
        offset=np.zeros(dimensions, np.float32),
        shaped=widened(np.zeros(dimensions)),
        origin=widened(np.zeros((1, 1, dimensions))),
        sums=np.zeros((2, SINGLES), np.float32),
    )
    gate.state["started"] = NO_CLASS
    return gate


def _postures(resting: Singles) -> Singles:
    if not len(resting):
        return resting
    parts = np.array_split(resting, min(POSTURES, len(resting)))
    return np.array([part.mean(axis=0) for part in parts])


@compiled_inline
def forget_movement(gate: Gate) -> None:
    gate.state[0].started, gate.state[0].sure = NO_CLASS, False


@compiled_inline
def note_rest(gate: Gate, whitened: Singles, least_weight: float) -> None:
    """The arm may rest in a posture that training never saw."""
    forget_movement(gate)
    state = gate.state[0]
    state.rested += 1
    weight = np.float32(max(1 / state.rested, least_weight))
    for k in range(len(whitened)):
        gate.latest_rest[k] += weight * (whitened[k] - gate.latest_rest[k])


@compiled_inline
def is_in(gate: Gate, mean: Singles, label: int) -> bool:
    """The test for containers without a lead."""
    distance = bands_missed(mean, gate.mask.centres, label)
    if gate.switched_off[label] or distance >= gate.mask.radii[label]:
        return False
    return gate.posture_margin * distance < _distance_to_rest(gate, mean)


@compiled_inline
def is_in_any(gate: Gate, mean: Singles) -> bool:
    """The test for a continuous model, whose movements blend."""
    farthest = _distance_to_rest(gate, mean) / gate.posture_margin
    for label in range(gate.rest + 1, len(gate.mask.radii)):
        if bands_missed(mean, gate.mask.centres, label) < min(gate.mask.radii[label], farthest):
            return True
    return False


@compiled_inline
def leading_movement(gate: Gate, mean: Singles, named: int, falling: bool) -> int:
    """The movement that goes on, or else the `named` one if it may start, or else `NO_CLASS`."""
    state = gate.state[0]
    margin = FALLING_POSTURE_MARGIN if falling else gate.posture_margin
    farthest = _distance_to_rest(gate, mean) / margin
    # Only a movement that is sure outlasts the classifier's naming of it.
    outlasting = state.started if state.sure and state.started != named else NO_CLASS
    for label in (outlasting, named):
        if label != NO_CLASS and label != gate.rest and _leads(gate, mean, label, farthest):
            return label
    return NO_CLASS


@compiled_inline
def _leads(gate: Gate, mean: Singles, label: int, farthest: float) -> bool:
    state, radius = gate.state[0], gate.mask.radii[label]
    goes_on = label == state.started
    sure = goes_on and state.sure != 0
    least, centre, plain = _nearest_effort(mean, gate.mask.centres, label, gate.effort_costs)
    if gate.switched_off[label] or least >= farthest:
        return False
    limit, lead = KEPT_SHARE * radius if sure else radius, 0.0 if goes_on else gate.lead
    most = MOST_STRETCH * plain
    if sure and most < limit and not _has_rival(gate, mean, label, centre, plain, most):
        return True
    distance = _shaped_distance(gate, mean, label, centre)
    if distance < limit and not _has_rival(gate, mean, label, centre, plain, distance + lead):
        state.started, state.sure = label, sure or distance < SURE_SHARE * radius
        return True
    return False


@compiled_inline
def _has_rival(
    gate: Gate, mean: Singles, label: int, centre: int, plain: float, allowed: float
) -> bool:
    """Whether another movement is nearer than `allowed`. The mean is `plain` from that centre."""
    within = OUT_OF_REACH * allowed
    # A rival whose centres are all further than this from ours cannot be within that of the mean.
    beyond = np.inf if gate.mask.rank[0] else (np.sqrt(plain) + np.sqrt(within)) ** 2
    for rival in range(len(gate.mask.radii)):
        if rival != label and rival != gate.rest and gate.apart[label, centre, rival] <= beyond:
            _, nearest, distance = _nearest_effort(
                mean, gate.mask.centres, rival, gate.effort_costs
            )
            if distance < within and _shaped_distance(gate, mean, rival, nearest) < allowed:
                return True
    return False


@compiled_in_place
def _nearest_effort(
    mean: Singles, centres: Singles, label: int, costs: Floats
) -> tuple[float, int, float]:
    """The least distance to a centre; then, with costs added, the best centre and its distance."""
    least, best, best_distance = np.inf, 0, np.inf
    for centre in range(centres.shape[1]):
        distance = bands_from(mean, centres, label, centre)
        least = min(least, distance)
        if distance + costs[centre] < best_distance:
            best, best_distance = centre, distance + costs[centre]
    return least, best, best_distance


@compiled_inline
def _shaped_distance(gate: Gate, mean: Singles, label: int, centre: int) -> float:
    centres, cost = gate.mask.centres, gate.effort_costs[centre]
    # A shape needs every channel.
    if gate.mask.rank[0] or not len(gate.shapes):
        return cost + bands_from(mean, centres, label, centre)
    for k in range(len(gate.offset)):
        gate.offset[k] = mean[k] - centres[label, centre, k]
    project(gate.shapes[label], gate.offset, gate.shaped)
    return cost + bands_from(gate.shaped, gate.origin, 0, 0)


@compiled_inline
def _distance_to_rest(gate: Gate, mean: Singles) -> float:
    """To the nearest resting posture, in the containers' unit."""
    project(gate.postures, mean[: len(gate.postures)], gate.products)
    nearest, length, latest = np.inf, 0.0, 0.0
    for k in range(len(gate.products)):
        nearest = min(nearest, gate.mask.posture_lengths[k] - 2 * gate.products[k])
    lengths, latests = zeros(mean, SINGLES), zeros(mean, SINGLES)
    for k in range(0, len(mean), SINGLES):
        part = load(mean, (k,), SINGLES)
        offsets = part - load(gate.latest_rest, (k,), SINGLES)
        lengths, latests = lengths + part * part, latests + offsets * offsets
    store(gate.sums, (0, 0), lengths)
    store(gate.sums, (1, 0), latests)
    for k in range(SINGLES):
        length, latest = length + gate.sums[0, k], latest + gate.sums[1, k]
    nearest += length
    return BANDS_PER_VARIANCE * (min(nearest, latest) if gate.state[0].rested else nearest)
