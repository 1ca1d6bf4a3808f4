"""The containers as they look without some electrodes.

Every feature of a bad channel is a direction in the whitened space. With those directions taken
out of vectors and centres alike, distances are what the other channels alone would give.
"""

import math
from typing import NamedTuple

import numpy as np

from emg_ie_ros.compiled import compiled_in_place, compiled_inline
from emg_ie_ros.conventions import Floats, Ints, Singles
from emg_ie_ros.lanes import widened
from emg_ie_ros.model.parts import Parts

# A direction that the earlier ones leave less of than this share is among them already.
INDEPENDENT = 1e-3


class Mask(NamedTuple):
    # A row for each feature of the lead stream: its direction, and its two channels.
    directions: Singles
    sources: Ints
    whole_centres: Singles
    whole_radii: Floats
    postures: Singles
    # The rest follows `states`. The first `rank[0]` rows of `basis` are what is taken out.
    states: Ints
    rank: Ints
    basis: Singles
    centres: Singles
    radii: Floats
    posture_lengths: Singles


def start_mask(model: Parts, whitening: Singles, radii: Floats, postures: Singles) -> Mask:
    """`whitening` has a row for each reduced feature. Like all whitened rows, they are widened."""
    lead, centres = model.taps[0], model.containers.all_centres
    width = len(lead.columns) if model.limits else 0
    directions = whitening[:width]
    if not model.reduction.keeps_all:
        steps = np.eye(width, model.examples.vectors.shape[1], dtype=np.float32)
        directions = model.reduction.of_offsets(steps) @ whitening
    dimensions = centres.shape[2]
    return Mask(
        np.ascontiguousarray(directions, np.float32),
        np.array([column[1:] for column in lead.columns[:width]], np.int64).reshape(-1, 2),
        widened(centres),
        radii,
        widened(postures),
        states=np.zeros(len(lead.used), np.int64),
        rank=np.zeros(1, np.int64),
        basis=widened(np.zeros((dimensions, dimensions))),
        centres=widened(centres),
        radii=radii.copy(),
        posture_lengths=np.square(postures).sum(axis=1),
    )


@compiled_inline
def follow_electrodes(mask: Mask, states: Ints) -> bool:
    """Say whether other channels are bad than before, and if so take those out."""
    changed = False
    for c in range(len(states)):
        changed |= (states[c] == 0) != (mask.states[c] == 0)
        mask.states[c] = states[c]
    if changed:
        _rebuild(mask)
    return changed


@compiled_inline
def take_out(mask: Mask, vector: Singles) -> None:
    for direction in mask.basis[: mask.rank[0]]:
        along = _dot(direction, vector)
        for k in range(len(vector)):
            vector[k] -= along * direction[k]


@compiled_in_place
def _rebuild(mask: Mask) -> None:
    dimensions = len(mask.basis)
    mask.rank[0] = 0
    for column in range(len(mask.sources)):
        bad = mask.states[mask.sources[column, 0]] or mask.states[mask.sources[column, 1]]
        if bad and mask.rank[0] < dimensions:
            _extend_basis(mask, mask.directions[column])
    for label in range(len(mask.centres)):
        for centre in range(mask.centres.shape[1]):
            for k in range(dimensions):
                mask.centres[label, centre, k] = mask.whole_centres[label, centre, k]
            take_out(mask, mask.centres[label, centre])
        kept = (dimensions - mask.rank[0]) / dimensions
        mask.radii[label] = mask.whole_radii[label] * max(kept, 1 / dimensions)
    for k in range(len(mask.postures)):
        length = _dot(mask.postures[k], mask.postures[k])
        for direction in mask.basis[: mask.rank[0]]:
            length -= _dot(direction, mask.postures[k]) ** 2
        mask.posture_lengths[k] = length


@compiled_in_place
def _extend_basis(mask: Mask, direction: Singles) -> None:
    new = mask.basis[mask.rank[0]]
    for k in range(len(new)):
        new[k] = direction[k]
    for _ in range(2):  # Once leaves too much rounding in single precision.
        take_out(mask, new)
    length = math.sqrt(_dot(new, new))
    if length > INDEPENDENT * math.sqrt(_dot(direction, direction)):
        for k in range(len(new)):
            new[k] /= length
        mask.rank[0] += 1


@compiled_in_place
def _dot(first: Singles, second: Singles) -> np.float32:
    total = np.float32(0)
    for k in range(len(first)):
        total += first[k] * second[k]
    return total
