import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.errors import InputError
from emg_ie_ros.evaluation.splits import by_group, by_repetition
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import StreamInfo


def recording(names):
    labels = np.repeat(names, 20)
    stream = Stream.regular(StreamInfo("emg", 200.0, 1), np.zeros((len(labels), 1)))
    return Recording("made up", {"emg": stream}, labels)


@given(st.lists(st.lists(st.sampled_from(["rest", "fist", "open", ""]), min_size=1), max_size=4))
def test_each_repetition_is_tested_once_and_never_also_learned(files):
    recordings = list(map(recording, [*files, ["rest"], ["fist", "open", "fist", "open"]]))
    folds = by_repetition(recordings)
    for number, one in enumerate(recordings):
        tested = np.array([fold.tested[number] for fold in folds])
        assert (tested.sum(axis=0) == 1).all()
        for name, start, stop in one.stretches():
            assert name == "rest" or tested[:, start:stop].all(axis=1).any()
    everything = np.concatenate([one.labels for one in recordings])
    for fold in folds:
        learned = np.concatenate([one.labels for one in fold.training(recordings)])
        untested = everything[~np.concatenate(fold.tested)]
        assert learned[learned != ""].tolist() == untested[untested != ""].tolist()
        assert set(learned) >= {"rest", "fist", "open"}


def test_one_repetition_is_refused_rather_than_cut():
    with pytest.raises(InputError, match="'open' has one repetition"):
        by_repetition([recording(["rest", "fist", "rest", "open", "fist"])])


def test_a_group_is_held_out_whole():
    recordings, groups = [recording(["fist"])] * 4, ["a", "b", "a", "c"]
    found = {
        fold.name: [rows.all() for rows in fold.tested]
        for fold in by_group(recordings, groups, "person", most=2)
    }
    assert found == {"a, c": [True, False, True, True], "b": [False, True, False, False]}
    assert len(by_group(recordings, groups, "person")) == 3
