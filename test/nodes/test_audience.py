import socket
from contextlib import closing, suppress

import pytest

from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common.roster import Roster
from emg_ie_ros.nodes.sources import audience
from emg_ie_ros.nodes.sources.roll_call import LOOPBACK, RollCall, discovery_ports
from support.processes import wait_until

BLIND = "the classifier to find its listeners on other machines"


def test_every_participant_answers_a_roll_call(probe, start):
    start("node", "classifier").wait_for("ready")
    with closing(RollCall(probe)) as call:
        assert len(call.called) >= 2
        assert not call.is_complete()
        wait_until(lambda: call.pass_on_answers() or call.is_complete(), "every answer")


def test_a_participant_is_told_of_the_others_and_is_missed_until_it_answers(probe):
    probe.listen(Signal, "emg")
    [subscription] = wait_until(lambda: probe.get_subscriptions_info_by_topic("/emg"))
    senders = []
    with socket.socket(type=socket.SOCK_DGRAM) as silent:
        # Beyond the ports to which Fast DDS announces itself.
        silent.bind((LOOPBACK, discovery_ports(probe.context.get_domain_id())[-1]))
        silent.setblocking(False)
        with closing(RollCall(probe)) as call:

            def has_heard_of_the_probe():
                call.pass_on_answers()
                with suppress(BlockingIOError):
                    senders.append(silent.recv(2**16)[8:20])
                return bytes(subscription.endpoint_gid[:12]) in senders

            wait_until(has_heard_of_the_probe, "the probe's announcement")
            assert not call.is_complete()


@pytest.fixture
def waiting(probe, monkeypatch):
    """What a replay waits for beside a classifier that stays new, and that classifier's roster."""
    monkeypatch.setattr(audience, "DISCOVERY_SECONDS", 1000)
    probe.listen(Signal, "emg")
    probe.create_publisher(Gesture, "gesture", 1)
    outlets, roster = {"emg": probe.connected_publisher(Signal, "emg")}, Roster(probe)
    roster.claim("gesture")
    with closing(audience.Audience(probe, roster, []).gather("emg", outlets)) as missing:
        yield missing, roster


def test_on_one_machine_a_replay_does_not_wait_for_a_new_classifier(waiting):
    missing, _ = waiting
    assert wait_until(lambda: {None: "started", BLIND: BLIND}.get(next(missing, None))) == "started"


def test_with_other_machines_it_waits_until_the_classifier_is_old_enough(waiting, monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", LOOPBACK)
    missing, roster = waiting
    wait_until(lambda: next(missing) == BLIND, "the blind wait")
    assert next(missing) == BLIND
    roster._born -= 1000
    roster.beat()
    wait_until(lambda: next(missing, None) is None, "the start")
