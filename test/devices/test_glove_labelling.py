from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.devices.glove.labelling import label_from_glove
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.datasets import ninapro
from support.glove_recording import label_at, session


def test_the_glove_moves_each_cue_to_when_the_hand_moved():
    labelled = label_from_glove(session())
    holds = [(name, rows.start / 200, rows.stop / 200) for name, rows in labelled.holds()]
    assert [name for name, *_ in holds[1::2]] == ["pinch", "power", "pinch"]
    assert np.array([times for _, *times in holds[1::2]]) == pytest.approx(
        np.array([[2.8, 5.4], [8.8, 11.4], [14.8, 17.4]]), abs=0.1
    )


def test_without_cues_movements_are_named_by_posture_in_order_of_appearance():
    labelled = label_from_glove(replace(session(), labels=None), ["small", "large"])
    assert label_at(labelled, 1, 4, 7, 10, 16) == ["rest", "small", "rest", "large", "small"]


def test_contact_can_end_the_movement():
    labelled = label_from_glove(session(), until_contact=True)
    assert label_at(labelled, 2.5, 3.2, 4.0, 6.0) == ["rest", "pinch", "", "rest"]


def test_a_press_that_bends_nothing_is_found_by_contact():
    recording = session()
    recording.streams["glove"].samples[:, :2] = 0
    assert label_at(label_from_glove(recording), 3.2, 4.0, 5.2) == ["rest", "pinch", "rest"]


def test_an_ignored_cue_and_a_silent_glove_give_no_label(caplog):
    recording = session()
    glove = recording.streams["glove"]
    glove.samples[400:600] = 0
    glove.samples[925:] = np.nan
    assert label_at(label_from_glove(recording), 4, 10, 16, 19.5) == ["pinch", "", "pinch", ""]
    assert "no movement for 1 of 3 cues" in caplog.text


def test_a_recording_that_ends_in_a_hold_keeps_that_hold():
    assert label_at(label_from_glove(session()[:900]), 2.5, 4.4) == ["rest", "pinch"]


def test_what_cannot_be_labelled_is_refused():
    recording, still = session(), session()
    still.streams["glove"].samples[:] = 0
    for arguments, complaint in [
        ((replace(recording, streams={"emg": recording.lead}),), "has no glove stream"),
        ((replace(recording, labels=None),), "has no cues"),
        ((recording[:100],), "under a second"),
        ((recording[:300],), "name no movement"),
        ((still,), "shows no movement"),
        ((recording, list("abcd")), "3 movements, too few for 4 names"),
        ((recording, ["rest"]), "the names must differ"),
    ]:
        with pytest.raises(InputError, match=complaint):
            label_from_glove(*arguments)


def test_on_a_person_not_used_for_the_settings_the_glove_beats_the_cues(data):
    file = data / "ninapro-db1" / "S2_A1_E1.mat"
    cued, corrected = ninapro.read(file, cues=True), ninapro.read(file).labels
    wrong_by_glove = np.mean(label_from_glove(cued).labels != corrected)
    assert wrong_by_glove < 0.75 * np.mean(cued.labels != corrected)
