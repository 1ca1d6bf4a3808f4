import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros import pauses
from emg_ie_ros.files import write_whole
from emg_ie_ros.model.decoding.live import prepare
from emg_ie_ros.model.model import Model
from support import simulated


@pytest.fixture
def waits(monkeypatch):
    """A decision is due, and each wait for it is noted."""
    noted = []
    monkeypatch.setattr(pauses, "SILENT_SECONDS", 1e6)
    monkeypatch.setattr(pauses, "_decided_at", time.monotonic() - 1)
    monkeypatch.setattr(pauses, "wait_for_gap", lambda: noted.append(True))
    return noted


@pytest.mark.parametrize(("since", "count"), [(0, 0), (2e3, 3), (2e6, 0)])
def test_work_waits_only_while_a_decision_is_due(waits, monkeypatch, since, count):
    monkeypatch.setattr(pauses, "WORK_SECONDS", 1e3)
    monkeypatch.setattr(pauses, "_decided_at", time.monotonic() - since)
    assert list(pauses.with_pauses("abc")) == list("abc")
    assert len(waits) == count


def test_the_next_decision_ends_a_wait(monkeypatch):
    monkeypatch.setattr(pauses, "SILENT_SECONDS", 60.0)
    monkeypatch.setattr(pauses, "_decided_at", time.monotonic())
    waiter = threading.Thread(target=pauses.wait_for_gap, daemon=True)
    waiter.start()
    waiter.join(0.05)
    assert waiter.is_alive()
    for _ in range(3000):
        if waiter.is_alive():
            pauses.note_decision()
            waiter.join(0.01)
    assert not waiter.is_alive()


@pytest.mark.parametrize("decided_at", [lambda: -float("inf"), time.monotonic])
def test_a_wait_ends_where_no_decision_comes(monkeypatch, decided_at):
    monkeypatch.setattr(pauses, "_decided_at", decided_at())
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(pauses.wait_for_gap).exception(30) is None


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
