"""Replacing one repetition loses nothing else. The signal is simulated."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.adapting.adaptation import extend, recalibrate
from emg_ie_ros.model.training.editing import add_gesture, remove_gesture
from emg_ie_ros.progress import unwatched
from emg_ie_ros.retraining.again import mended, model_to_mend
from emg_ie_ros.retraining.index import Index, ModelEntry
from emg_ie_ros.retraining.review import without_worst
from support import simulated

GESTURES = ("fist", "open")


@pytest.fixture
def first():
    return [simulated.recording(gestures=GESTURES)]


@pytest.fixture
def model():
    return simulated.model(GESTURES)


def with_flexion(model):
    return add_gesture(model, "flexion", [Wearer(take=1).record(["flexion"], 2)])


def to_mend(lineage, recordings, gesture="fist", **options):
    return model_to_mend(lineage, recordings, [gesture], replace(lineage[0].settings, **options))


def holds(model, name):
    own = model.examples[model.examples.labels == model.classes.index(name)]
    return {own.vectors[own.repetitions == n].tobytes() for n in np.unique(own.repetitions)}


def test_only_the_one_repetition_changes_after_also_and_add(model, first):
    grown = with_flexion(extend(model, [Wearer(take=2).record(GESTURES, 1)]).model)
    assert to_mend([grown], first) is grown
    kept, _ = without_worst(model, first, ["fist"])
    new = mended(grown, first, [*kept, Wearer(take=3).record(["fist"], 1)], unwatched)
    for name in ("open", "flexion"):
        assert holds(new, name) == holds(grown, name)
    was, now = holds(grown, "fist"), holds(new, "fist")
    assert (len(was - now), len(was & now), len(now - was)) == (1, 4, 1)


def test_a_calibration_that_runs_as_it_was_or_was_refused_is_trained_anew(model, first):
    assert to_mend([model], first, notch=50) is None
    other = with_flexion(recalibrate(model, [Wearer(take=2, turn=2).record(GESTURES, 1)]).model)
    assert to_mend([other, model], first) is None
    with pytest.raises(InputError, match="has been adapted since"):
        to_mend([other], first)


def test_a_removed_gesture_stays_out_and_other_options_are_refused(model, first):
    fewer = remove_gesture(model, "open")
    assert to_mend([fewer], first) is fewer
    after = [*first, Wearer(take=3).record(["fist"], 1)]
    assert mended(fewer, first, after, unwatched).classes == fewer.classes
    with pytest.raises(InputError, match="no 'open' any more"):
        to_mend([fewer], first, "open")
    with pytest.raises(InputError, match="other options"):
        to_mend([with_flexion(model)], first, notch=50)


def test_only_a_model_that_did_not_stay_stands_in_for_the_running_one():
    parents = {"given": "", "ran": "given", "refused": "given", "later": "given", "other": "ran"}
    models = tuple(ModelEntry(name, "", "", (), parent, "") for name, parent in parents.items())
    assert Index(models, (), ("given", "ran", "given")).passed_over("given") == ["later", "refused"]
