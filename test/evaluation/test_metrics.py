import math

import numpy as np
import pytest

from emg_ie_ros.evaluation.baseline import Baseline, hudgins, majority
from emg_ie_ros.evaluation.metrics import measure, truth_table
from emg_ie_ros.evaluation.tracks import Track, truth_of
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.recordings.recording import Recording, Stream, Stretch
from emg_ie_ros.signals import features
from emg_ie_ros.signals.stream import StreamInfo
from support.cued import cued

NAMES = {"r": "rest", "f": "fist", "o": "open", "n": "new", "?": "unknown", " ": ""}


def track(truth, best, gesture, stretches=()):
    columns = (np.array([NAMES[letter] for letter in text]) for text in (truth, best, gesture))
    taught, rows = ("rest", "fist", "open"), np.arange(len(truth))
    return Track("made up", 10.0, taught, len(truth), list(stretches), rows, *columns)


def labelled(names, rows, counters=None):
    labels = np.repeat(names, rows)
    stream = Stream.regular(StreamInfo("emg", 200.0, 1), np.zeros((len(labels), 1)), counters)
    return Recording("made up", {"emg": stream}, labels)


def scored_rows(recording, name, **options):
    rows = np.arange(49, len(recording.lead))
    kept = rows[truth_of(recording, rows, Settings(), **options) == name]
    return kept[0], kept[-1]


def test_figures_of_a_worked_example():
    cues = [Stretch("rest", 0, 4), Stretch("fist", 4, 10), Stretch("open", 10, 13)]
    example = track("rrrr  ffff oo nnnn", "rrrfrrfffoooffffoo", "rr?frrr?for??rf???", cues)
    assert measure([example]) == pytest.approx(
        {
            "accuracy": (3 / 4 + 3 / 4 + 1 / 2) / 3,
            "accepted_accuracy": (2 / 3 + 1 / 3) / 2,
            "rejection_rate": 4 / 10,
            "right_movement": 1 / 6,
            "wrong_movement": 1 / 6,
            "rest_movement": 1 / 4,
            "untaught_movement": 1 / 4,
            "instability": 6 / 10,
            "onset_delay_ms": 400,
            "missed_cues": 1 / 2,
        }
    )
    table = truth_table([example], "gesture")
    assert table.labels == ("rest", "fist", "open", "new")
    assert table.answers == ("rest", "fist", "open", "unknown")
    assert table.counts.tolist() == [[2, 1, 0, 1], [1, 1, 1, 1], [0, 0, 0, 2], [0, 1, 0, 3]]


def test_rejecting_everything_does_not_look_accurate():
    figures = measure([track("ffoo", "ffoo", "????")])
    assert (figures["rejection_rate"], figures["right_movement"]) == (1, 0)
    assert math.isnan(figures["accepted_accuracy"])
    assert math.isnan(figures["rest_movement"])


def test_decisions_count_from_after_a_cue_until_before_the_next():
    recording = labelled(["rest", "fist", "rest"], 1000)
    assert scored_rows(recording, "fist") == (1250, 1959)
    assert scored_rows(recording, "fist", settle=0) == (1049, 1999)
    assert scored_rows(labelled(["fist"], 1000), "fist") == (49, 999)
    assert scored_rows(labelled(["rest", "fist", "rest"], 200), "fist") == (300, 374)


def test_a_gap_is_not_a_cue():
    counters = np.arange(3000) + 2 * (np.arange(3000) > 1500)
    recording = labelled(["rest", "fist", "rest"], 1000, counters)
    assert set(truth_of(recording, np.arange(1250, 1960), Settings())) == {"fist"}


def test_running_sums_give_the_features_of_each_window():
    samples, starts = cued().lead.samples, np.array([0, 7, 911])
    windows = np.array([samples[start : start + 50].T for start in starts])
    counted = features.zero_crossings, features.slope_sign_changes, features.waveform_length
    expected = [features.mean_absolute_value(windows), *(count(windows) / 50 for count in counted)]
    np.testing.assert_allclose(hudgins(samples, starts, 50), np.hstack(expected))


def test_the_vote_is_causal_and_a_tie_rejects():
    choices = np.array([2, 2, 2, 2, 1, 2, 1, 1, -1, -1, 0])
    assert majority(choices).tolist() == [-1, -1, 2, 2, 2, 2, 2, 1, 1, -1, -1]


def test_the_baseline_passes_over_nan_and_short_recordings():
    whole = cued(take=1, repetitions=1)
    samples = whole.lead.samples.copy()
    samples[700] = np.nan
    damaged = Recording("damaged", {"emg": Stream.regular(whole.lead.info, samples)}, whole.labels)
    tracks = Baseline([cued(), damaged], Settings()).tracks([whole, damaged, whole[:20]])
    assert [len(track.rows) for track in tracks] == [871, 861, 0]
    assert measure(tracks)["accuracy"] > 0.9
