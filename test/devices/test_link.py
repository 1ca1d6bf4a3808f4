from contextlib import closing
from types import SimpleNamespace

import pytest

from emg_ie_ros.devices.link import DeviceError, Link, State
from emg_ie_ros.nodes.common.base import Level
from emg_ie_ros.nodes.common.link_health import link_health
from support.processes import wait_until


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0)
    monkeypatch.setattr(
        "emg_ie_ros.devices.link.time", SimpleNamespace(monotonic=lambda: clock.now)
    )
    return clock


def test_retries_back_off_and_only_a_lasting_stream_resets_them(clock):
    lasting = [None, None, 0.5, None, None, None, None, None, 60.0, None]
    pauses = []

    def session(link):
        if len(pauses) < len(lasting) and (seconds := lasting[len(pauses)]):
            link.count()
            clock.now += seconds
        raise DeviceError("gone")

    with closing(Link(session)) as link:
        link.pause = pauses.append
        link.start()
        wait_until(lambda: len(pauses) >= len(lasting))
    assert pauses[:10] == pytest.approx([0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 5, 5, 0.1, 0.2])
    assert link.status().reconnections == 1


@pytest.mark.parametrize("error", [DeviceError("odd\nthing"), OSError("odd"), KeyError("odd")])
def test_any_failure_is_reported_in_one_line_and_tried_again(error):
    attempts = []

    def session(link):
        attempts.append(link)
        raise error

    with closing(Link(session, longest_retry_seconds=0.01)) as link:
        link.start()
        wait_until(lambda: len(attempts) > 1)
        health = link_health(link.status())
    assert health.level is Level.ERROR
    assert "odd" in health.message
    assert "\n" not in health.message


def test_only_good_data_feeds_the_watchdog(clock):
    link = Link(print)
    link.connected("the glove", "switch it on")
    clock.now += 1.5
    link.count()
    clock.now += 1.5
    link.discard()
    link.count(0, lost=1)
    assert link.alive()
    clock.now += 1
    with pytest.raises(DeviceError, match="no valid data from the glove for 2 s; switch it on"):
        link.alive()


def test_rate_and_loss_describe_the_last_seconds(clock):
    link = Link(print)

    def stream(received, lost):
        for _ in range(80):
            clock.now += 0.125
            link.count(received, lost)
        return link_health(link.status(), 200)

    assert link.status().state is State.CONNECTING
    assert stream(20, 5).message == "streaming, but 20% of the data is lost"
    assert stream(12, 0).message == "streaming at 96 Hz instead of 200 Hz"
    health = stream(25, 0)
    assert health.level is Level.OK
    assert (health.values["rate_hz"], health.values["lost"]) == ("200.0", 400)
