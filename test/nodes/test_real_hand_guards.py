"""What moves a real hand, here an emulated Ability Hand, and what does not."""

import time
from itertools import count

import numpy as np
import pytest
from rclpy.node import Node
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker

from emg_ie_ros.hand.controller import HoldReason
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.signal_messages import signal_message, to_stamp
from emg_ie_ros.nodes.hand.node import FORCE_CHANNELS
from emg_ie_ros.nodes.hand.trust import Senders
from emg_ie_ros.signals.stream import Block
from support import fusion, simulated
from support.ability_hand import AbilityHand
from support.processes import ros_arguments, wait_until

FIST = Gesture(name="fist", strength=1.0)
DAY_NS = 86_400 * 10**9


@pytest.fixture
def device(tmp_path):
    with AbilityHand(tmp_path / "port", degrees=[10, 10, 10, 10, 10, -70]) as device:
        yield device


@pytest.fixture
def hand(start, device):
    def start_hand(**more):
        node = start("node", "hand", *ros_arguments(driver="ability", port=device.port, **more))
        wait_until(lambda: device.commands, "the driver")
        return node

    return start_hand


@pytest.fixture
def holds(probe, device):
    """Do `act` until the hand has given this reason for a while, and see that it never moved."""
    captions = probe.listen(Marker, "hand/gesture_marker", qos.LATCHED)

    def check(reason, act=lambda: None):
        wait_until(lambda: act() or (captions and reason in captions[-1].text), reason)
        enough = len(device.commands) + 10
        wait_until(lambda: act() or len(device.commands) > enough, "more commands")
        assert not has_moved(device)

    return check


def has_moved(device):
    return np.ptp(list(device.commands), axis=0).any()


def stamped_fist(stamp_ns):
    gesture = Gesture(name="fist", strength=1.0)
    gesture.header.stamp = to_stamp(stamp_ns)
    return gesture


@pytest.mark.parametrize(("allowed", "refused"), [("simulated", "replay"), ("replay", "simulated")])
def test_a_signal_that_is_not_live_moves_it_only_if_allowed(
    allowed, refused, hand, holds, device, start, probe, tmp_path
):
    simulated.model().save(tmp_path / "model.npz")
    node = hand(**{f"allow_{allowed}": True})
    start("node", "classifier", *ros_arguments(model=tmp_path / "model.npz"))
    emg, cued = probe.connected_publisher(Signal, "emg"), simulated.unseen()
    fist = cued.lead.samples[dict(cued.holds())["fist"]][200:400].reshape(40, 5, 8)
    numbers = count()

    def wear(source):
        number = next(numbers)
        block = Block(fist[number % 40], 5 * number, time.time_ns())
        emg.publish(signal_message(cued.lead.info, block, source))

    holds(f"allow_{refused}", lambda: wear(refused))
    wait_until(lambda: wear(refused) or f"allow_{refused}:=true" in node.output, "the warning")
    assert not has_moved(device)
    wait_until(lambda: wear(allowed) or device.degrees[0] > 30, "the hand to close")


@pytest.mark.parametrize("allowed", [False, True])
def test_a_bag_with_its_clock_moves_it_only_if_allowed(allowed, hand, holds, device, probe):
    hand(use_sim_time=True, allow_replay=allowed)
    clock = probe.connected_publisher(Clock, "/clock")
    gestures = probe.connected_publisher(Gesture, "gesture")

    def play():
        yesterday = time.time_ns() - DAY_NS
        clock.publish(Clock(clock=to_stamp(yesterday)))
        gestures.publish(stamped_fist(yesterday))

    if allowed:
        wait_until(lambda: play() or device.degrees[0] > 30, "the hand to close")
    else:
        holds("allow_replay", play)


def test_a_gesture_by_hand_moves_it_but_none_from_the_future_or_from_a_bag(
    hand, holds, device, probe
):
    node = hand()
    player = Node("rosbag2_player", context=probe.context)
    played = player.create_publisher(Gesture, "gesture", 10)
    wait_until(played.get_subscription_count, "the hand")
    holds("allow_replay", lambda: played.publish(FIST))
    player.destroy_node()
    gestures = probe.connected_publisher(Gesture, "gesture")
    holds("ahead", lambda: gestures.publish(stamped_fist(time.time_ns() + DAY_NS)))
    wait_until(lambda: gestures.publish(FIST) or device.degrees[0] > 30, "the hand to close")
    assert "cannot open" not in node.output

    gestures.publish(Gesture(name="rest", classes=["rest", "fist", "extension"]))
    probe.wait_for_status("hand", "can close the hand and cannot open it")
    node.wait_for("emg-ie release")
    gestures.publish(Gesture(name="rest", classes=["rest", "fist", "open"]))
    wait_until(lambda: "cannot open" not in probe.status("hand").message, "the warning to end")


@pytest.mark.parametrize("names", [[], ["_NODE_NAME_UNKNOWN_"], ["me", "_NODE_NAME_UNKNOWN_"]])
def test_an_unstamped_gesture_waits_for_its_senders_name_which_may_be_a_players(names):
    senders = Senders()
    assert senders.doubt(names, 0.0) is HoldReason.UNTRACED
    assert senders.doubt(["me"], 0.1) is None
    assert senders.doubt(["me", "rosbag2_player"], 0.2) is HoldReason.REPLAYED
    assert senders.doubt(["me"], 0.3) is HoldReason.REPLAYED
    assert senders.doubt(["me"], 2.0) is None


def test_forces_from_the_future_are_ignored(hand, holds, probe):
    node = hand(force_source="glove")
    gestures = probe.connected_publisher(Gesture, "gesture")
    glove = probe.connected_publisher(Signal, "glove")
    forces = Signal(rate=50.0, channels=5, channel_names=FORCE_CHANNELS, data=[0.0] * 5)
    forces.header.stamp = to_stamp(time.time_ns() + DAY_NS)
    holds("no finger forces", lambda: glove.publish(forces) or gestures.publish(FIST))
    node.wait_for("ignoring the glove's forces")


def test_a_second_stream_from_the_future_is_not_decided_on(start, probe, tmp_path):
    recording = fusion.recording(0)
    train([recording], Settings(method="lda", streams=("emg", "glove"))).save(tmp_path / "m.npz")
    start("node", "classifier", *ros_arguments(model=tmp_path / "m.npz"))
    gestures, numbers = probe.listen(Gesture, "gesture"), count()
    publishers = {name: probe.connected_publisher(Signal, name) for name in ("emg", "glove")}

    def wear():
        number = next(numbers)
        # The glove comes alone at first, for longer than a window.
        for name, ahead_ns in (("glove", 10**9), ("emg", 0))[: 1 if number < 30 else 2]:
            stream = recording.streams[name]
            rows = round(stream.info.rate / 50)
            samples = stream.samples[number % 100 * rows :][:rows]
            block = Block(samples, number * rows, time.time_ns() + ahead_ns)
            publishers[name].publish(signal_message(stream.info, block, "device"))

    wait_until(lambda: wear() or len(gestures) > 80, "decisions")
    assert {gesture.best for gesture in gestures} == {"unknown"}
    probe.wait_for_status("classifier", "glove is stamped over 300 ms ahead")


def test_a_whole_demo_beside_it_changes_no_commanded_position(hand, device, start, probe):
    hand(allow_simulated=True)
    gestures = probe.listen(Gesture, "sim/gesture")
    demo = start("demo", "--headless")
    wait_until(lambda: [gesture.name for gesture in gestures].count("fist") > 20, "a fist")
    assert demo.interrupt() == 0
    assert "the demo keeps to /sim" in demo.output
    assert not has_moved(device)
    assert {item.key: item.value for item in probe.status("hand").values}["decisions"] == "0"


def test_a_replay_onto_a_named_driver_moves_it(device, start, tmp_path):
    simulated.model().save(tmp_path / "model.npz")
    cued = simulated.unseen()
    file = simulated.write_plain_csv(
        tmp_path / "fist.csv", cued.lead.samples[dict(cued.holds())["fist"]]
    )
    replay = "--model", tmp_path / "model.npz", "--recording", file, "--rate", 200
    run = start("run", "--headless", *replay, "--driver", "ability", "--port", device.port)
    assert run.wait() == 0
    assert device.degrees[0] > 30


def test_continuous_control_passes_the_same_guards(hand, holds, device, probe):
    hand()
    intents = probe.connected_publisher(JointState, "intent")
    gestures = probe.connected_publisher(Gesture, "gesture")

    def close(words="", stamp_ns=0):
        intent = JointState(name=["fist/open"], velocity=[1.0])
        intent.header.frame_id, intent.header.stamp = words, to_stamp(stamp_ns)
        intents.publish(intent)

    holds("simulated", lambda: close("simulated velocity"))
    holds("replayed", lambda: close("replay velocity"))
    holds("300 ms old", lambda: close(stamp_ns=time.time_ns() - DAY_NS))
    holds("more than one", lambda: close("replay") or gestures.publish(Gesture(name="rest")))
    wait_until(lambda: close() or has_moved(device), "the hand to close")
