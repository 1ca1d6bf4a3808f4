"""A second source, classifier or trainer in one namespace."""

from itertools import count

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node
from sensor_msgs.msg import JointState

from emg_ie_ros.model.training.editing import remove_gesture
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.signal_messages import signal_message
from emg_ie_ros.signals.stream import Block, duration_ns
from support import simulated
from support.processes import ros_arguments, wait_until
from support.trainer import Client


@pytest.fixture
def model(tmp_path):
    simulated.model().save(tmp_path / "model.npz")
    return ros_arguments(model=tmp_path / "model.npz")


def value(probe, node, key):
    status = probe.status(node)
    return status and {item.key: item.value for item in status.values}.get(key)


def sender(publisher, source):
    stream, numbers = simulated.unseen().lead, count()

    def send():
        first = 50 * next(numbers)
        block = Block(stream.samples[first % 2000 :][:50], first, 1 + duration_ns(first, 200))
        publisher.publish(signal_message(stream.info, block, source))

    return send


def wait_for_ticks(states, act, ticks=15):
    enough = len(states) + ticks
    wait_until(lambda: act() or len(states) > enough, "more joint states")


@pytest.mark.parametrize(("name", "role"), [("wearer", "source"), ("classifier", "classifier")])
def test_the_hand_holds_for_a_second_one_and_not_for_a_respawned_one(name, role, start, probe):
    states, reports = (
        probe.listen(JointState, "joint_states"),
        probe.listen(DiagnosticArray, "/diagnostics"),
    )
    hand, killed = start("node", "hand"), start("node", name)
    probe.wait_for_status("hand"), probe.wait_for_status(name)
    killed.kill()
    first = start("node", name)
    first.wait_for("ready")
    enough = len(reports) + 6
    wait_until(lambda: len(reports) > enough, "more reports")
    assert "more than one" not in hand.output + first.output

    second = start("node", name)
    status = probe.wait_for_status("hand", f"more than one {role}")
    assert status.level == DiagnosticStatus.ERROR
    for word in (f"process {first.popen.pid} ", f"process {second.popen.pid} ", "stop one"):
        assert word in status.message
        for process in (hand, first, second):
            process.wait_for(word)
    gestures, before = probe.connected_publisher(Gesture, "gesture"), states[-1].position
    wait_for_ticks(states, lambda: gestures.publish(Gesture(name="fist")))
    assert states[-1].position == before

    assert second.interrupt() == 0
    wait_until(lambda: gestures.publish(Gesture(name="fist")) or states[-1].position != before)


def test_a_source_that_is_remapped_is_no_rival(start, probe):
    nodes = [start("node", "wearer", "--ros-args", "-r", f"emg:={to}") for to in ("emg", "other")]
    for topic in ("emg", "other"):
        blocks = probe.listen(Signal, topic)
        wait_until(lambda blocks=blocks: len(blocks) > 60, topic)
    assert not any("more than one" in node.output for node in nodes)


def test_a_second_trainer_changes_no_model_until_it_is_the_only_one(model, start, probe, tmp_path):
    other = remove_gesture(simulated.model(), "fist")
    other.save(tmp_path / "other.npz")
    classifier, first = start("node", "classifier"), start("node", "trainer", *model)
    classifier.wait_for(f"using model {simulated.model().id}")
    second = start("node", "trainer", *ros_arguments(model=tmp_path / "other.npz"))
    second.wait_for("ready, with")
    probe.wait_for_status("classifier", "more than one trainer")
    first.wait_for("more than one trainer")
    second.wait_for("more than one trainer")
    assert not Client(probe).do("remove_gesture", gesture="open")["success"]
    refusal = "remove_gesture: more than one trainer"
    wait_until(lambda: refusal in first.output + second.output, "the refusal")
    assert value(probe, "classifier", "model") == simulated.model().id

    assert first.interrupt() == 0
    classifier.wait_for(f"using model {other.id}")
    assert "was given" not in classifier.output


def test_a_trainer_and_a_classifier_with_different_models_both_say_so(
    model, start, probe, tmp_path
):
    other = remove_gesture(simulated.model(), "fist")
    other.save(tmp_path / "other.npz")
    classifier = start("node", "classifier", *model)
    trainer = start("node", "trainer", *ros_arguments(model=tmp_path / "other.npz"))
    news = f"the classifier was given the model {simulated.model().id} and the trainer {other.id}"
    for name, process in (("classifier", classifier), ("trainer", trainer)):
        process.wait_for(news)
        wait_until(lambda name=name: news in (value(probe, name, "alert") or ""), "the alert")
    assert probe.status("trainer").level == DiagnosticStatus.WARN
    assert trainer.interrupt() == 0
    start("node", "trainer", *model).wait_for("running 000-given")
    wait_until(lambda: value(probe, "trainer", "model") == simulated.model().id, "the new trainer")
    assert not value(probe, "trainer", "alert")


def test_other_packages_sources_are_noticed_by_their_counters(model, start, probe):
    gestures = probe.listen(Gesture, "gesture")
    start("node", "classifier", *model)
    intruder = Node("intruder", context=probe.context)
    first = sender(probe.connected_publisher(Signal, "emg"), "driver")
    wait_until(lambda: first() or gestures, "a decision")
    second = sender(intruder.create_publisher(Signal, "emg", 100), "driver")

    def both_until(condition):
        wait_until(lambda: first() or second() or condition(), "the classifier's report")

    both_until(lambda: "/emg: intruder and probe" in (value(probe, "classifier", "alert") or ""))
    status, decided = probe.status("classifier"), value(probe, "classifier", "decisions")
    both_until(lambda: probe.status("classifier") is not status)
    assert value(probe, "classifier", "decisions") == decided
    intruder.destroy_node()


def test_other_packages_classifiers_are_noticed_from_the_first_message(start, probe):
    states = probe.listen(JointState, "joint_states")
    start("node", "hand")
    first, second = (probe.connected_publisher(Gesture, "gesture") for _ in range(2))
    wait_until(lambda: first.publish(Gesture(name="rest")) or value(probe, "hand", "gesture"))

    def both():
        first.publish(Gesture(name="rest"))
        second.publish(Gesture(name="fist", strength=1.0))

    wait_until(lambda: both() or value(probe, "hand", "alert"), "the hand's report")
    assert "more than one classifier" in probe.status("hand").message
    assert states[-1].position == states[0].position


def test_a_driver_that_publishes_best_effort_is_heard(model, start, probe, tmp_path):
    gestures = probe.listen(Gesture, "gesture")
    classifier = start("node", "classifier", *model)
    start("node", "recorder", *ros_arguments(output=tmp_path / "bag"))
    trainer = start("node", "trainer", *model)
    send = sender(probe.create_publisher(Signal, "emg", qos.unreliable(5)), "simulated")
    wait_until(lambda: send() or (gestures and value(probe, "recorder", "/emg")), "decisions")
    wait_until(lambda: send() or "-simulated" in (value(probe, "trainer", "store") or ""))
    assert "/emg is published best-effort" in classifier.output
    assert "No messages will be received" not in classifier.output + trainer.output
