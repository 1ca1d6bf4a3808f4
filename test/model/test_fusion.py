from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_ie_ros import InputError
from emg_ie_ros.model.decoding.offline import decode_chunks, decode_recording
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.recordings.recording import Stream
from support import fusion, simulated

ALL = ("emg", "eeg", "glove", "imu")


@cache
def model(*streams):
    return train([fusion.recording(0)], Settings(streams=streams))


@pytest.mark.parametrize("streams", [("emg", "eeg"), ("emg", "glove"), ("emg", "imu"), ALL])
def test_other_streams_tell_apart_what_emg_cannot_despite_clock_drift(streams):
    drifting = fusion.recording(1, drift=0.015)
    assert simulated.accuracy(model(*streams), drifting) > 0.97
    assert simulated.accuracy(model("emg"), drifting) < 0.9


def test_a_model_may_do_without_emg():
    unseen = fusion.recording(1)
    decisions = decode_recording(model("eeg", "imu"), unseen)
    rows = decisions.stamps_ns // 5_000_000
    late = rows % 400 >= 200
    assert np.mean((decisions.best == "twin")[late] == (unseen.labels[rows] == "twin")[late]) > 0.98


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(1, 20), st.integers(0, 100)), min_size=4, max_size=4))
def test_decisions_do_not_depend_on_block_sizes_or_delays(deliveries):
    short, arrivals = fusion.recording(1, drift=0.001, repetitions=1)[600:1400], []
    for name, (size, delay_ms) in zip(ALL, deliveries, strict=True):
        stream = short.streams[name]
        size = max(1, round(size * stream.info.rate / 200))
        blocks = (stream[start : start + size] for start in range(0, len(stream), size))
        arrivals += [(block.stamps_ns[-1] + delay_ms * 10**6, block) for block in blocks]
    decoder = model(*ALL).decoder()
    live = [
        (decision.stamp_ns, decision.best, decision.gesture)
        for _, block in sorted(arrivals, key=lambda arrival: arrival[0])
        for decision in decoder.push(
            block.samples, block.counters[0], block.stamps_ns, block.info.name
        )
    ]
    assert live == [(d.stamp_ns, d.best, d.gesture) for d in decode_chunks(model(*ALL), [short])]
    assert len(live) > 140


def test_nothing_moves_while_a_stream_is_silent_and_control_resumes_after():
    whole = fusion.recording(1, repetitions=1)
    eeg = whole.streams["eeg"]
    heard = (eeg.stamps_ns < 3e9) | (eeg.stamps_ns > 9e9)
    broken = Stream(eeg.info, eeg.samples[heard], eeg.counters[heard], eeg.stamps_ns[heard])
    decisions = decode_recording(
        model("emg", "eeg"), replace(whole, streams=whole.streams | {"eeg": broken})
    )
    seconds = decisions.stamps_ns / 1e9
    assert set(decisions.gesture[(seconds > 3.3) & (seconds < 9.2)]) == {"unknown"}
    assert "twin" in decisions.gesture[seconds > 10]


def test_a_recording_without_a_needed_stream_is_refused():
    with pytest.raises(InputError, match="has emg, but the model needs eeg"):
        decode_recording(model("emg", "eeg"), simulated.unseen())
    with pytest.raises(InputError, match="has emg but no eeg"):
        train([simulated.unseen()], Settings(streams=("emg", "eeg")))
