"""Comparing a candidate with the running model. The signal is simulated."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.editing import add_gesture
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.retraining import comparison

GESTURES = ["fist", "open", "flexion"]
GOOD, POOR = Settings(method="lda"), Settings(method="lda", features=("zc",))


@pytest.fixture(scope="module")
def recording():
    return Wearer().record(GESTURES, repetitions=3)


@pytest.fixture(scope="module")
def running():
    return train([Wearer(take=1).record(GESTURES, repetitions=3)], GOOD)


def verdict(running, recording, settings, lessons=None):
    def learn(_, recordings):
        if lessons is not None:
            lessons.extend(recordings)
        return train(recordings, settings)

    return comparison.on_held_out(running, train([recording], settings), [recording], learn)


def test_a_poor_candidate_is_worse_and_an_equal_one_is_not(running, recording):
    lessons = []
    assert verdict(running, recording, POOR, lessons).worse
    taught = [name for name, _ in lessons[0].holds()]
    assert [taught.count(name) for name in GESTURES] == [2, 2, 2]
    assert not verdict(running, recording, GOOD).worse
    assert not verdict(running, Wearer(turn=3).record(GESTURES, 3), GOOD).worse


def test_a_running_model_gains_nothing_from_having_learned_the_held_out_repetitions():
    # Labels that mean nothing, which nearest neighbours can only learn by heart.
    recording = Wearer().record(["fist"] * 2, repetitions=3)
    labels = recording.labels.copy()
    for _, rows in recording.holds()[3::4]:
        labels[rows] = "twin"
    recording, by_heart = replace(recording, labels=labels), Settings(method="knn")
    result = verdict(train([recording], by_heart), recording, by_heart)
    assert not result.worse
    assert "the running model 100.0%" not in result.figures


def test_only_gestures_that_both_know_are_scored(running):
    more = verdict(running, Wearer().record(["fist", "open", "extension"], 3), GOOD)
    assert not more.worse
    assert "on 2 held-out" in more.figures  # One fist and one open.
    other = verdict(running, Wearer().record(["pronation"], 3), GOOD)
    assert other == comparison.Verdict(
        False, "Not compared: the two models share too few gestures."
    )


def test_a_single_repetition_is_not_called_held_out(running):
    result = verdict(running, Wearer().record(GESTURES, 1), GOOD)
    assert "on 3 repetitions that it learned" in result.figures


@pytest.mark.parametrize(
    ("gestures", "repetitions", "words"),
    [(GESTURES, 3, "on 3 held-out repetitions."), (["fist"], 1, "on 1 repetition that")],
)
def test_rests_are_not_counted_as_repetitions(running, gestures, repetitions, words):
    assert words in verdict(running, Wearer().record(gestures, repetitions), GOOD).figures


def test_a_new_gesture_that_the_wearer_never_made_is_worse(running):
    made = Wearer(take=2).record(["pronation"])
    idle = replace(Wearer(take=2).record(["rest"]), labels=made.labels)
    assert not comparison.of_added_gesture(add_gesture(running, "pronation", [made])).worse
    result = comparison.of_added_gesture(add_gesture(running, "pronation", [idle]))
    assert result.worse
    assert "of 'rest'" in result.figures


def test_without_labels_a_candidate_that_rejects_more_is_worse(running, recording):
    tight = replace(running.containers, radii=np.ones(len(running.classes)))
    assert comparison.on_unlabelled(running, replace(running, containers=tight), [recording]).worse
    assert not comparison.on_unlabelled(running, running, [recording]).worse


def test_switching_off_is_no_misfit_but_is_not_done_unasked_for_nothing(running, recording):
    doubting = replace(running, switched_off=("fist", "open"))
    asked = comparison.on_unlabelled(running, doubting, [recording])
    assert not asked.worse
    assert "that is switched off" in asked.figures
    assert comparison.on_unlabelled(running, doubting, [recording], unasked=True).worse
    turned = Wearer(turn=3).record(GESTURES, 3)
    gaining = replace(train([turned], GOOD), switched_off=("fist",))
    assert not comparison.on_unlabelled(running, gaining, [turned], unasked=True).worse


def test_with_labels_a_switched_off_gesture_is_worse_than_right_and_better_than_wrong(
    running, recording
):
    def is_worse(old, new):
        return comparison.on_held_out(old, new, [recording], None).worse

    doubting = replace(running, switched_off=("fist", "open"))
    swapped = replace(running, classes=("rest", "open", "flexion", "fist"))
    assert is_worse(running, doubting)
    assert not is_worse(doubting, running)
    assert is_worse(doubting, swapped)
    assert not is_worse(swapped, doubting)
