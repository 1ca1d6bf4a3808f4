import numpy as np
import pytest

from emg_ie_ros.errors import InputError
from emg_ie_ros.signals.filters import design, filter_block, start_filter
from support import reference


def run(sections, samples):
    out, ages = np.empty_like(samples), np.empty(len(samples), np.int64)
    filter_block(start_filter(sections, np.arange(samples.shape[1])), samples, out, ages)
    return out, ages


def gain(sections, frequency, rate=1000):
    sine = np.sin(2 * np.pi * frequency * np.arange(4 * rate) / rate)[:, None]
    return run(sections, sine)[0][-rate:].std() / sine.std()


def test_the_kernel_matches_scipy():
    sections = design(1000, highpass=20, notch=50)
    samples = 100 + np.random.default_rng(0).normal(size=(500, 3))
    np.testing.assert_allclose(
        run(sections, samples)[0], reference.filtered(samples, sections), atol=1e-9
    )


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_and_drift_go_and_the_muscle_stays(mains):
    sections = design(1000, highpass=20, notch=mains)
    assert gain(sections, mains) < 0.01
    assert gain(sections, 2) < 0.01
    assert gain(sections, 120) > 0.98


def test_an_offset_gives_no_start_up_transient():
    assert np.abs(run(design(200, 20, 50), np.full((50, 1), 512.0))[0]).max() < 1e-9


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e200])
def test_a_bad_sample_does_not_stay_in_the_filter(bad):
    sections, samples = design(200, 20, 50), np.random.default_rng(0).normal(size=(20, 2))
    samples[9, 1] = bad
    out, ages = run(sections, samples)
    assert ages.tolist() == [*range(1, 10), *range(11)]
    np.testing.assert_array_equal(out[10:], run(sections, samples[10:])[0])


def test_a_filter_above_half_the_rate_is_refused():
    with pytest.raises(InputError, match="notch at 60 Hz needs a rate above 120 Hz"):
        design(100, 0, 60)
