"""A bad electrode is found, done without, and taken back. The wearer is simulated."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import uniform_filter1d

from emg_ie_ros.model.decoding.live import LiveDecoder, prepare
from emg_ie_ros.model.decoding.offline import decode_recording
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.signals.stream import MYO_EMG, Block
from support import simulated

FAULTS = {
    "flat": lambda values: 0 * values,
    "saturated": lambda values: 0 * values + 127,
    "noisy": lambda values: np.random.default_rng(0).normal(values, 40).clip(-128, 127),
}


def spoiled(fault, channels, rows=slice(None)):
    samples = simulated.unseen().lead.samples.copy()
    samples[rows, channels] = FAULTS[fault](samples[rows, channels])
    return samples


def live_reports(samples):
    """What is said after each tenth of a second."""
    live = LiveDecoder()
    live.swap(prepare(simulated.model(), 1.0))
    for start in range(0, len(samples), 20):
        live.push(MYO_EMG, Block(samples[start : start + 20], start, start * 5_000_000))
        yield live.warnings(), live.faults()


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("channel", [0, 3, 5])
def test_the_other_electrodes_carry_on(fault, channel):
    signal = simulated.with_samples(simulated.unseen(), spoiled(fault, channel))
    labels, _, gestures = simulated.settled(simulated.model(), signal)
    assert np.mean((gestures == labels)[labels != "rest"]) > 0.7
    assert np.mean((gestures != labels) & ~np.isin(gestures, ["rest", "unknown"])) < 0.02


@pytest.mark.parametrize(
    ("fault", "word"), [("flat", "dead"), ("saturated", "dead"), ("noisy", "noisy")]
)
def test_it_is_named_within_half_a_second_and_taken_back(fault, word):
    warnings, faults = zip(*live_reports(spoiled(fault, 2, slice(100, 700))[:1000]), strict=True)
    named = f"emg channel 3 is {word}, so decisions come from the others; check the electrode"
    assert not any(warnings[:5])
    assert all(said == [named] for said in warnings[9:35])
    assert not any(warnings[45:])
    assert not any(faults)


def test_too_few_good_electrodes_are_a_fault():
    *_, (warnings, faults) = live_reports(spoiled("flat", [0, 3, 5])[:200])
    assert warnings == []
    assert faults == ["emg channels 1, 4, 6 are dead, so the hand holds; check the electrode"]


@pytest.mark.parametrize("channels", [[0, 3, 5], list(range(8))])
def test_too_few_good_electrodes_fit_no_class(channels):
    last = simulated.model().decoder().push(spoiled("flat", channels)[:200])[-1]
    assert (last.best, last.gesture, last.confidence) == ("unknown", "unknown", 0)
    assert max(last.memberships) < 0


def test_good_electrodes_are_left_alone():
    decoder = simulated.model().decoder()
    decoder.push(simulated.unseen().lead.samples)
    assert not decoder.watch.totals.any()


@pytest.mark.parametrize("fault", FAULTS)
def test_live_blocks_decide_as_the_whole_recording_does(fault, caplog):
    samples, decoder = spoiled(fault, 4, slice(450, 1300))[:2000], simulated.model().decoder()
    live = [d.gesture for block in np.array_split(samples, 331) for d in decoder.push(block)]
    whole = simulated.with_samples(simulated.unseen()[:2000], samples)
    assert live == decode_recording(simulated.model(), whole).gesture.tolist()
    assert "emg channel 5 is" in caplog.text


def test_a_model_without_limits_still_stops_for_one_dead_electrode():
    decoder = replace(simulated.model(), limits=None).decoder()
    assert {d.gesture for d in decoder.push(spoiled("flat", 4))} == {"unknown"}


@pytest.mark.parametrize(("gain", "bad"), [(5, False), (100, True)])
def test_an_envelope_is_left_out_only_when_no_muscle_could_make_it_so_loud(gain, bad):
    def envelopes(recording, gains):
        levels = uniform_filter1d(np.abs(recording.lead.samples[:, ::2]), 40, axis=0)
        return simulated.with_samples(recording, levels * gains)

    decoder = train([envelopes(simulated.recording(), 1)]).decoder()
    decoder.push(envelopes(simulated.unseen(), [gain, 1, 1, 1]).lead.samples)
    assert decoder.watch.totals[0].any() == bad
