"""What the gate asks of a running mean. The wearer is simulated."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.lanes import widened
from emg_ie_ros.learning.shapes import MOST_SHAPED_DIMENSIONS, shapes_of
from emg_ie_ros.model.decoding.gate import NO_CLASS, leading_movement, note_rest, start_gate
from support import simulated

SHARES = np.linspace(0, 1, 201, dtype=np.float32)


def new_gate(model=None):
    model = model or simulated.model()
    return start_gate(model, widened(model.containers.whitening.T), 1.0)


def place(name):
    label = simulated.model().classes.index(name)
    return label, widened(simulated.model().containers.centres[label])


def admitted(gate, mean, named):
    return leading_movement(gate, mean, named, False)


def test_a_shape_is_wide_where_its_class_varies_and_all_have_one_volume():
    noise = np.random.default_rng(0).normal(size=(400, 3))
    classes = noise * [5, 1, 1], noise * [1, 1, 3], 0 * noise
    along_first, along_last, still = shapes_of(classes, 3)[..., :3]
    assert np.linalg.norm(along_first, axis=1).argmin() == 0
    assert np.linalg.norm(along_last, axis=1).argmin() == 2
    assert np.linalg.det([along_first, along_last]) == pytest.approx([np.linalg.det(still)] * 2)


def test_too_many_dimensions_get_no_shapes():
    dimensions = MOST_SHAPED_DIMENSIONS + 1
    assert len(shapes_of([np.eye(dimensions)], dimensions)) == 0


def test_a_movement_that_was_sure_goes_on_further_out_than_it_could_start():
    fist, centre = place("fist")
    away = widened(
        np.random.default_rng(0).normal(0, 2, len(simulated.model().containers.whitening))
    )
    going = new_gate()
    goes_on = [admitted(going, centre + share * away, fist) == fist for share in SHARES]
    starts = [admitted(new_gate(), centre + share * away, fist) == fist for share in SHARES[::5]]
    assert 0 < np.mean(starts) < np.mean(goes_on) - 0.03 < 0.9


def test_only_the_named_movement_starts_but_a_sure_one_outlasts_a_flicker():
    (fist, centre), (other, elsewhere), gate = place("fist"), place("open"), new_gate()
    assert admitted(gate, centre, other) == NO_CLASS
    assert admitted(gate, centre, fist) == fist
    assert admitted(gate, centre, other) == fist
    assert admitted(gate, elsewhere, other) == other


def test_a_gesture_that_is_switched_off_does_not_pass_for_its_neighbour():
    gate = new_gate(replace(simulated.model(), switched_off=("fist",)))
    for label in range(1, len(simulated.model().classes)):
        assert admitted(gate, place("fist")[1], label) == NO_CLASS


def test_a_posture_that_the_arm_has_just_rested_in_is_no_movement():
    fist, centre = place("fist")
    posture, gate = 0.9 * centre + 0.1 * place("rest")[1], new_gate()
    assert admitted(gate, posture, fist) == fist
    note_rest(gate, posture, 0.02)
    assert admitted(gate, posture, fist) == NO_CLASS
    assert admitted(gate, centre, fist) == fist
