import socket
from contextlib import closing, suppress

import pytest

from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common.roster import Roster
from emg_ie_ros.nodes.sources import audience
from emg_ie_ros.nodes.sources.roll_call import LOOPBACK, RollCall, discovery_ports
from support.processes import wait_until

CLASSIFIER = "the classifier to find its listeners"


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
def gather(probe, monkeypatch):
    """What a replay waits for beside a classifier that stays new, and that classifier's roster."""
    monkeypatch.setattr(audience, "DISCOVERY_SECONDS", 1000)
    monkeypatch.setattr(audience, "LONGEST_SETTLING_SECONDS", 1000)
    probe.listen(Signal, "emg")
    probe.listen(Gesture, "gesture")
    probe.connected_publisher(Gesture, "gesture")
    outlets, roster = {"emg": probe.connected_publisher(Signal, "emg")}, Roster(probe)
    with closing(audience.Audience(probe, roster, []).gather("emg", outlets)) as missing:
        wait_until(lambda: next(missing) == CLASSIFIER, "the wait for the classifier")
        yield missing, roster


def test_on_one_machine_a_replay_starts_once_the_classifier_has_found_all(gather):
    missing, roster = gather
    assert next(missing) == CLASSIFIER
    roster.claim("gesture")
    wait_until(lambda: next(missing, None) is None, "the start")


def test_a_classifier_tells_of_a_new_listener_when_it_is_spoken_to(probe):
    classifier, replay = Roster(probe), Roster(probe)
    replay.name = "replay"
    classifier.claim("gesture")
    probe.listen(Gesture, "gesture")
    wait_until(lambda: replay.speak() or replay.classifier()[1] == 1, "the new count")


@pytest.fixture
def other_machines(probe, monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", LOOPBACK)


def test_with_other_machines_it_waits_until_the_classifier_is_old_enough(other_machines, gather):
    missing, roster = gather
    roster.claim("gesture")
    wait_until(lambda: roster.speak() or roster.classifier()[1] == 1, "the classifier's word")
    assert next(missing) == CLASSIFIER
    roster._born -= 1000
    wait_until(lambda: next(missing, None) is None, "the start")
