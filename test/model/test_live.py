from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_ie_ros import InputError
from emg_ie_ros.model.decoding.live import LiveDecoder, prepare
from emg_ie_ros.model.training.fitting import train
from support import simulated
from support.recordings import blocks


def started(model):
    live = LiveDecoder()
    live.swap(prepare(model, 1.0))
    return live


def feed(live, stream, size=7):
    return [d for block in blocks(stream, size) for d in live.push(stream.info, block)]


@settings(max_examples=20)
@given(st.integers(1, 1500), st.integers(1, 40), st.sampled_from([{}, {"window": 0.213}]))
def test_a_swap_drops_no_decision_and_repeats_none(at, size, options):
    stream, live = simulated.unseen().lead[:1600], started(simulated.model())
    new = prepare(simulated.model(method="lda", **options), 1.0)
    decisions = feed(live, stream[: max(at, 50)], size) + live.swap(new)
    decisions += feed(live, stream[max(at, 50) :], size)
    assert [d.last_sample for d in decisions] == list(range(49, 1600, 5))


def test_a_held_gesture_goes_on_through_a_swap():
    stream, live = simulated.unseen().lead, started(simulated.model())
    feed(live, stream[:700])
    live.swap(prepare(simulated.model(method="lda"), 1.0))
    assert {d.gesture for d in feed(live, stream[700:760])} == {"fist"}


def test_a_model_that_does_not_fit_leaves_the_running_one():
    narrow = simulated.with_samples(
        simulated.recording(), simulated.recording().lead.samples[:, :4]
    )
    stream, live = simulated.unseen().lead, started(simulated.model())
    feed(live, stream[:100])
    with pytest.raises(InputError, match="takes 4 channels of emg at 200 Hz, but the signal has 8"):
        live.swap(prepare(train([narrow]), 1.0))
    assert len(feed(live, stream[100:150])) == 10


@pytest.mark.parametrize(
    ("facts", "message"), [({"rate": 500.0}, "8 at 500 Hz"), ({"unit": "V"}, "signal is in V")]
)
def test_a_stream_that_does_not_fit_gives_a_reason_and_no_decision(facts, message):
    stream, live = simulated.unseen().lead[:800], started(simulated.model())
    assert feed(live, replace(stream, info=replace(stream.info, **facts))) == []
    assert message in live.faults()[0]
    assert len(feed(live, stream)) == 151
    assert live.faults() == []
