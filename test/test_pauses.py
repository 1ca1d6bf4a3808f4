import math
import threading
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros import pauses
from emg_ie_ros.files import write_whole
from emg_ie_ros.model.decoding.live import prepare
from emg_ie_ros.model.model import Model
from support import simulated
from support.processes import wait_until


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(pauses, "time", clock)
    monkeypatch.setattr(pauses, "_due_at", -math.inf)
    return clock


@pytest.fixture
def waits(monkeypatch, clock):
    """A decision is due, and each wait for it is noted."""
    noted = []
    monkeypatch.setattr(pauses._decided, "wait", noted.append)
    pauses.note_decision(0.025)
    clock.now = 0.025
    return noted


@pytest.mark.parametrize(
    ("step_ms", "since_ms", "short", "long"),
    [
        (25, 1, False, True),
        (25, 12, False, True),
        (25, 13, True, True),
        (25, 99, True, True),
        (25, 101, False, False),
        (5, 2, False, True),
        (5, 3, True, True),
        (200, 170, False, False),
        (200, 180, False, True),
        (200, 190, True, True),
    ],
)
def test_work_waits_only_while_a_decision_is_due(waits, clock, step_ms, since_ms, short, long):
    pauses.note_decision(step_ms / 1000)
    clock.now += since_ms / 1000
    for step, has_to_wait in ((pauses.pause, short), (pauses.wait_for_gap, long)):
        waits.clear()
        step()
        longest = [pytest.approx((step_ms + 75 - since_ms) / 1000)]
        assert [seconds for seconds in waits if seconds > 0] == longest * has_to_wait


def test_the_next_decision_ends_a_wait(monkeypatch):
    monkeypatch.setattr(pauses, "OVERDUE_SECONDS", 600.0)
    pauses.note_decision(0)
    waiter = threading.Thread(target=pauses.wait_for_gap, daemon=True)
    waiter.start()
    waiter.join(0.05)
    assert waiter.is_alive()
    wait_until(lambda: pauses.note_decision(0) or not waiter.is_alive(), "the wait to end")


def test_each_stage_of_a_load_gives_way(waits):
    content = simulated.model().to_bytes()
    waits.clear()
    model = Model.from_bytes(content)
    strata, loading = len(model.classifier.strata), len(waits)
    assert loading > 3 * strata  # It parses, builds and checks each.
    prepare(model, 1.0)
    assert len(waits) - loading > 4 * strata  # It packs each twice, encodes it and hashes it.


def test_only_a_large_file_is_written_with_pauses(waits, tmp_path):
    write_whole(tmp_path / "small", bytes(pauses.PIECE_BYTES))
    assert not waits
    write_whole(tmp_path / "large", bytes(3 * pauses.PIECE_BYTES))
    assert len(waits) == 2


@given(st.binary(min_size=1, max_size=7), st.integers(0, pauses.PIECE_BYTES))
def test_the_pieces_make_the_whole(pattern, count):
    assert b"".join(pauses.in_pieces(pattern * count)) == pattern * count
