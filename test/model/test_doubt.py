"""Adaptation that knows what it does not know, and recalibration that is checked."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros import InputError, Model
from emg_ie_ros.learning.naming import NO_GESTURE, name_holds
from emg_ie_ros.model.adapting.adaptation import adapt, extend, recalibrate
from emg_ie_ros.model.adapting.confirmation import confirm
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.advice import warnings_about
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.signals.layout import channel_names, layout_of
from emg_ie_ros.signals.stream import MYO_EMG, StreamInfo
from emg_ie_ros.signals.turns import turns
from support import simulated
from support.simulated import GESTURES, recording, unseen, with_samples


def right(model, signal, name=None):
    labels, _, gestures = simulated.settled(model, signal)
    return np.mean((gestures == labels)[labels == name if name else labels != "rest"])


def cued_as(made, cued=GESTURES, **options):
    """One repetition, in which the wearer makes the gestures `made` for the cues `cued`."""
    signal = recording(take=1, gestures=made, repetitions=1, **options)
    return replace(signal, labels=recording(gestures=cued, repetitions=1).labels)


def name(points, first, means):
    return name_holds(points, np.ones(len(points)), np.array(first), means[None], 14.0)


def test_holds_that_were_taken_for_one_gesture_are_told_apart():
    random = np.random.default_rng(0)
    means, truth = random.normal(0, 1, (4, 60)), np.repeat(range(4), 3)
    points = means[truth] + random.normal(0, 0.3, 60) + random.normal(0, 0.25, (12, 60))
    naming = name(np.vstack([points, random.normal(0, 2, 60)]), [*truth.clip(max=2), 0], means)
    assert naming.labels.tolist() == [*truth, NO_GESTURE]
    assert naming.certainty.min() > 0.9


def test_holds_half_way_between_two_gestures_are_in_doubt():
    random = np.random.default_rng(0)
    means = random.normal(0, 1, (4, 60))
    points = np.vstack([means[:2], means[2:].mean(axis=0)]) + random.normal(0, 0.1, (3, 60))
    certainty = name(points, [0, 1, 2], means).certainty
    assert certainty[:2].min() > 0.9 > certainty[2]


def test_a_gesture_that_is_switched_off_holds_the_hand_and_is_stored_so():
    stored = Model.from_bytes(replace(simulated.model(), switched_off=("fist",)).to_bytes())
    labels, best, gestures = simulated.settled(stored, unseen())
    assert set(best[labels == "fist"]) == {"fist"}
    assert set(gestures[labels == "fist"]) == {"unknown"}
    assert right(stored, unseen(), "open") > 0.8
    assert "switched off until you confirm them: fist;" in warnings_about(stored)[0]


def test_only_the_wearer_switches_a_gesture_on_again():
    doubting = replace(simulated.model(), switched_off=("fist", "open"))
    assert adapt(doubting, [recording(take=2)]).model.switched_off == ("fist", "open")
    confirmed = recalibrate(doubting, [cued_as(("fist",), ("fist",))]).model
    assert confirmed.switched_off == ("open",)
    assert right(confirmed, unseen(), "fist") > 0.9


def test_a_gesture_that_was_not_made_stays_on_if_the_armband_has_not_moved():
    result = adapt(simulated.model(), [recording(take=1, gestures=GESTURES[1:])])
    assert result.summary.endswith(f"only moved with the others: {GESTURES[0]}.")
    assert result.model.switched_off == ()


@pytest.mark.parametrize(
    ("made", "reason"),
    [("rest", "is like rest; make each"), *((made, "is the same for") for made in GESTURES)],
)
def test_a_recalibration_without_the_gestures_is_refused(made, reason):
    signal = cued_as((made,) * len(GESTURES))
    with pytest.raises(InputError, match=rf"{reason}|only rest or noise"):
        recalibrate(simulated.model(), [signal])


def test_one_missed_cue_switches_off_that_gesture_alone():
    model = recalibrate(simulated.model(), [cued_as(("rest", *GESTURES[1:]))]).model
    assert model.switched_off == GESTURES[:1]


def test_a_gesture_that_was_made_as_another_is_switched_off_and_the_other_works():
    model = recalibrate(simulated.model(), [cued_as((GESTURES[2], *GESTURES[1:]))]).model
    assert model.switched_off == GESTURES[:1]
    assert right(model, unseen(), GESTURES[2]) > 0.9
    labels, _, gestures = simulated.settled(model, unseen())
    assert set(gestures[labels == GESTURES[0]]) == {"unknown"}


def test_two_gestures_that_meet_half_way_are_both_switched_off():
    model = simulated.model()
    vectors, labels = model.examples.vectors.copy(), model.examples.labels
    pair = [model.classes.index(name) for name in GESTURES[:2]]
    middle = vectors[np.isin(labels, pair)].mean(axis=0)
    for label in pair:
        vectors[labels == label] += middle - vectors[labels == label].mean(axis=0)
    finding = confirm(model, replace(model.examples, vectors=vectors), "ring")
    assert set(np.flatnonzero(finding.doubtful)) == set(pair)


def test_a_recalibration_also_learns_from_the_signal_that_follows():
    once, after = cued_as(GESTURES, turn=3.0), replace(recording(take=3, turn=3.0), labels=None)
    alone, both = (recalibrate(simulated.model(), given) for given in ([once], [once, after]))
    assert "without labels" in both.summary
    assert "without labels" not in alone.summary
    assert len(both.model.examples) > len(alone.model.examples)
    assert right(both.model, unseen(turn=3.0)) > 0.8


def test_a_later_recording_is_added_and_the_earlier_one_kept():
    model = extend(simulated.model(), [recording(take=1, turn=0.7)]).model
    assert right(model, unseen(turn=0.7)) > right(simulated.model(), unseen(turn=0.7)) + 0.1
    assert right(model, unseen()) > 0.75
    with pytest.raises(InputError, match="is like rest"):
        extend(model, [cued_as(("rest",) * len(GESTURES))])


@pytest.mark.parametrize("gain", [0.5, 2.0])
def test_an_effort_that_training_never_saw_moves_the_hand(gain):
    gains = np.where(unseen().labels == "rest", 1, gain)[:, None]
    assert right(simulated.model(), with_samples(unseen(), unseen().lead.samples * gains)) > 0.75


@pytest.mark.parametrize("layout", ["", "ring", "rings:2", "placed"])
def test_a_device_gives_its_layout_in_its_channels_names(layout):
    names = channel_names(layout, 8)
    signal = with_samples(recording(), recording().lead.samples, unit="uV", channel_names=names)
    assert train([signal]).taps[0].layout == layout


def test_the_myo_is_a_ring_unless_the_user_says_otherwise():
    assert layout_of(MYO_EMG) == simulated.model().taps[0].layout == "ring"
    assert layout_of(StreamInfo("emg", 200.0, 16, "count")) == "rings:2"
    assert simulated.model(layout="placed").taps[0].layout == "placed"


@pytest.mark.parametrize(
    ("layout", "reason"), [("band", "give ring,"), ("rings:3", "no such rings")]
)
def test_a_layout_that_cannot_be_is_refused(layout, reason):
    with pytest.raises(InputError, match=reason):
        train([recording()], Settings(layout=layout))


def test_rings_turn_each_within_itself():
    (turn,) = (
        t for t in turns(simulated.model().taps, "rings:2") if str(t) == "turned by 1 electrodes"
    )
    assert turn.below[:8].tolist() == [3, 0, 1, 2, 7, 4, 5, 6]


def test_electrodes_that_were_placed_singly_are_never_turned():
    assert [str(turn) for turn in turns(simulated.model().taps, "placed")] == ["not turned"]
    with pytest.raises(InputError, match="in several ways; recalibrate with labels"):
        adapt(simulated.model(layout="placed"), [recording(take=1, turn=0.5)])
    assert (
        "turned" not in recalibrate(simulated.model(layout="placed"), [cued_as(GESTURES)]).summary
    )


def test_a_clear_turn_is_found_though_the_layout_is_not_known():
    def plain(signal):
        return with_samples(signal, signal.lead.samples, unit="")

    result = adapt(train([plain(recording())]), [plain(recording(take=1, turn=3.0))])
    assert "turned by -3 " in result.summary


def test_a_label_shorter_than_a_window_is_left_out_with_a_warning(caplog):
    labels = recording().labels.copy()
    labels[-1] = "stop"
    assert train([replace(recording(), labels=labels)]).classes == simulated.model().classes
    assert "'stop': shorter than one window" in caplog.text
