import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.devices.sample_clock import SampleClock

PAIR = np.zeros((2, 8))
START = 1_700_000_000.0


def stamp_all(arrivals, clock=None):
    clock = clock or SampleClock(200)
    blocks = [clock.stamp(PAIR, round(START * 1e9) + round(at * 1e9)) for at in arrivals]
    blocks = [block for block in blocks if block]
    stamps = np.array([(block.stamp_ns - round(START * 1e9)) / 1e9 for block in blocks])
    return np.array([block.first_sample for block in blocks]), stamps, clock.lost


@pytest.mark.parametrize("true_rate", [198.5, 200, 201.5])
@pytest.mark.parametrize("interval", [0.0075, 0.05])
def test_bursts_from_a_drifting_device_get_even_stamps_that_keep_to_the_host(true_rate, interval):
    taken = np.arange(1, 6000) * 2 / true_rate
    jitter = np.random.default_rng(1).exponential(0.002, len(taken))
    arrivals = np.maximum.accumulate(np.ceil(taken / interval) * interval + jitter)
    counters, stamps, lost = stamp_all(arrivals)
    assert lost == 0
    assert set(np.diff(counters)) == {2}
    assert np.abs(np.diff(stamps) - 0.01).max() < 0.00021
    assert np.abs(stamps + 0.005 - taken)[1000:].max() < 0.025


def test_four_lost_packets_which_the_rotation_hides_are_found_by_the_clock():
    counters, stamps, lost = stamp_all(np.delete(np.arange(400) * 0.01, range(100, 104)))
    assert lost == 8
    assert sorted(set(np.diff(counters))) == [2, 10]
    assert stamps[-1] == pytest.approx(3.985, abs=1e-3)


def test_a_backlog_is_no_loss():
    taken = np.arange(600) * 0.01
    draining = 2.5 + (taken - 1) / 4
    counters, stamps, lost = stamp_all(np.where(taken < 1, taken, np.maximum(taken, draining)))
    assert lost == 0
    assert stamps == pytest.approx(taken - 0.005, abs=1e-3)
    assert np.flatnonzero(np.diff(counters) != 2).tolist() == [99]


def test_a_reconnection_is_a_gap_however_quick():
    clock = SampleClock(200)
    stamp_all([0.0], clock)
    clock.interrupt()
    assert stamp_all([0.01], clock)[0] == [3]
    clock.interrupt()
    counters, stamps, _ = stamp_all([10.0], clock)
    assert (counters[0], stamps[0]) == (2001, pytest.approx(9.995))


def test_a_device_much_faster_than_it_claims_is_not_stamped_into_the_future():
    _, stamps, lost = stamp_all(np.arange(1000) * 0.005)
    assert stamps.max() < 5.1
    assert lost > 900


def test_stamps_follow_a_host_clock_that_is_set_back():
    counters, stamps, _ = stamp_all([0, 0.01, -3600, -3599.99])
    assert stamps[2:] == pytest.approx([-3600.005, -3599.995])
    assert np.diff(counters).tolist() == [2, 3, 2]


@given(st.lists(st.tuples(st.floats(0, 3), st.integers(1, 500), st.integers(0, 6), st.booleans())))
def test_counters_and_stamps_never_go_back_and_a_loss_always_shows(events):
    clock, now, counter, last_ns = SampleClock(200), 0, 0, -(10**12)
    for pause, size, lost, interrupted in events:
        now += round(pause * 1e9)
        if interrupted:
            clock.interrupt()
        if block := clock.stamp(np.zeros((size, 1)), now, lost):
            assert block.first_sample >= counter + lost
            assert block.stamp_ns > last_ns
            counter, last_ns = block.first_sample + size, block.stamp_ns + (size - 1) * 5_000_000
            assert last_ns <= now + 100_000_001
