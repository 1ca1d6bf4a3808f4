from types import SimpleNamespace

from emg_ie_ros import pauses


def test_every_item_comes_and_a_pause_follows_each_stretch_of_work(monkeypatch):
    done, paused_after = [], []
    clock = SimpleNamespace(
        monotonic=lambda: 0.4 * pauses.WORK_SECONDS * len(done),
        sleep=lambda _: paused_after.append(len(done)),
    )
    monkeypatch.setattr(pauses, "time", clock)
    for item in pauses.with_pauses("abcdefgh"):
        done.append(item)
    assert done == list("abcdefgh")
    assert paused_after == [3, 6]
