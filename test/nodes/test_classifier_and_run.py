import csv
from contextlib import ExitStack
from itertools import count

import numpy as np
import pytest
from rcl_interfaces.srv import DescribeParameters
from sensor_msgs.msg import JointState
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from emg_ie_ros import pauses
from emg_ie_ros import train as emg_train
from emg_ie_ros.model.decoding.offline import decode_chunks
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.msg import Gesture, ModelFile, Signal
from emg_ie_ros.nodes.classifier.node import ClassifierNode
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.context import ros_context
from emg_ie_ros.nodes.common.signal_messages import signal_message, to_nanoseconds
from emg_ie_ros.nodes.common.spinning import NodeExecutor
from emg_ie_ros.recordings.datasets.myo_readings import read_session
from emg_ie_ros.recordings.playback import BlockEvent, events
from emg_ie_ros.recordings.write import write_bag
from emg_ie_ros.signals.stream import Block
from support import fusion, simulated
from support.commands import run
from support.processes import ros_arguments, wait_until


def test_a_listener_hears_what_predict_writes_and_the_hand_follows_a_real_wearer(
    data, probe, start, tmp_path
):
    session = read_session(data / "myo-readings" / "21547-1")
    train([file[: len(file.lead) // 2] for file in session]).save(tmp_path / "model.npz")
    fist = [rows for name, rows in session[7].holds() if name == "fist"][4]
    samples = session[7].lead.samples[fist.start - 200 : fist.start + 700]
    recording = simulated.write_plain_csv(tmp_path / "fist.csv", samples)
    run(
        "predict",
        tmp_path / "model.npz",
        recording,
        "--rate",
        200,
        "--output",
        tmp_path / "out.csv",
    )
    with (tmp_path / "out.csv").open() as file:
        written = [(row["best"], row["gesture"], row["confidence"]) for row in csv.DictReader(file)]

    heard, states = probe.listen(Gesture, "gesture"), probe.listen(JointState, "joint_states")
    graph = start(
        "run",
        "--model",
        tmp_path / "model.npz",
        "--recording",
        recording,
        "--rate",
        200,
        "--headless",
    )
    assert graph.wait() == 0
    wait_until(lambda: len(heard) >= len(written), "every decision")
    assert [(g.best, g.name, f"{g.confidence:.4f}") for g in heard] == written
    assert (heard[20].name, heard[-1].name) == ("rest", "fist")
    assert set(np.diff([to_nanoseconds(g.header.stamp) for g in heard])) == {25_000_000}
    assert sum(states[-1].position) > sum(states[0].position) + 5


def test_a_fused_model_decides_live_as_offline_and_names_the_stream_that_falls_silent(
    probe, start, tmp_path
):
    model = train([fusion.recording(0)], Settings(streams=("emg", "eeg", "glove", "imu")))
    model.save(tmp_path / "model.npz")
    played = fusion.recording(1, drift=0.001, repetitions=1)[1900:2300]
    write_bag([played], tmp_path / "bag")
    heard = probe.listen(Gesture, "gesture")
    start("node", "classifier", *ros_arguments(model=tmp_path / "model.npz")).wait_for("ready")
    assert start("node", "replay", *ros_arguments(recording=tmp_path / "bag")).wait() == 0
    expected = [(d.best, d.gesture) for d in decode_chunks(model, [played])]
    wait_until(lambda: len(heard) >= len(expected), "every decision")
    assert [(g.best, g.name) for g in heard] == expected
    assert heard[-1].name == "twin"

    emg = probe.connected_publisher(Signal, "emg")
    seconds, last_ns = count(1), to_nanoseconds(heard[-1].header.stamp)

    def only_emg_is_heard():
        second = next(seconds)
        block = Block(played.lead.samples[-200:], 200 * second, last_ns + second * 10**9)
        emg.publish(signal_message(played.lead.info, block, "test"))
        return probe.status("classifier").message == "eeg is silent; glove is silent; imu is silent"

    wait_until(only_emg_is_heard, "the silent streams to be named")
    # It may have taken one block, whose windows wait for the other streams until the next comes.
    for _ in range(3):
        only_emg_is_heard()
    wait_until(lambda: len(heard) > len(expected) + 40, "decisions without the other streams")
    assert {g.name for g in heard[len(expected) + 1 :]} == {"unknown"}


def test_the_classifier_explains_bad_input_and_carries_on(probe, start):
    heard, stream = probe.listen(Gesture, "gesture"), simulated.unseen().lead
    node = start("node", "classifier")
    probe.wait_for_status("classifier", "waiting for a model")
    models = probe.connected_publisher(ModelFile, "model", qos.LATCHED)
    models.publish(ModelFile(name="torn", data=simulated.model().to_bytes()[:999]))
    probe.wait_for_status("classifier", "'torn' is cut short")
    # A function that only the node's owner could allow.
    own = emg_train(
        simulated.unseen(), classifier=make_pipeline(FunctionTransformer(abs), GaussianNB())
    )
    models.publish(ModelFile(name="own", data=own.to_bytes()))
    probe.wait_for_status("classifier", "EMG_IE_TRUST=builtins.abs")
    models.publish(ModelFile(name="whole", data=simulated.model().to_bytes()))
    emg = probe.connected_publisher(Signal, "emg")

    emg.publish(Signal(rate=200.0, channels=8, data=[1.0] * 9))
    probe.wait_for_status("classifier", "9 values for 8 channels")
    emg.publish(Signal(rate=200.0, channels=8, data=[1.0] * 8, first_sample=2**64 - 1))
    probe.wait_for_status("classifier", "count from 0")
    emg.publish(Signal(rate=200.0, channels=4, data=[1.0] * 400))
    probe.wait_for_status("classifier", "but the signal has 4 at 200 Hz")
    assert not heard

    message = signal_message(stream.info, Block(stream.samples[:700], 0, 1), "test")
    wait_until(lambda: emg.publish(message) or heard, "a decision")
    wait_until(lambda: len(heard) >= 131, "a whole block's decisions")
    fist = next(gesture for gesture in heard if gesture.last_sample == 699)
    assert (fist.name, fist.model_id) == ("fist", simulated.model().id)
    assert fist.classes[np.argmax(fist.memberships)] == "fist"

    reply = probe.call(DescribeParameters, "classifier/describe_parameters", names=["reach"])
    assert reply.descriptors[0].description.startswith("The size of the containers")
    assert node.interrupt() == 0
    assert "Traceback" not in node.output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (ros_arguments(model="/nowhere.npz"), "cannot read the model /nowhere.npz"),
        (ros_arguments(reach=0), "parameter reach is 0; it must be from 0.1 to 100"),
        (ros_arguments(reach="far"), "parameter reach is 'far'; it must be a number"),
    ],
)
def test_a_bad_parameter_is_one_line_and_exit_code_2(start, arguments, message):
    node = start("node", "classifier", *arguments)
    assert node.wait() == 2
    (line,) = node.output.splitlines()
    assert message in line


def test_the_demo_says_that_it_is_simulated_moves_the_hand_and_stops_on_ctrl_c(probe, start):
    gestures = probe.listen(Gesture, "left/gesture")
    states = probe.listen(JointState, "left/joint_states")
    demo = start("demo", "--headless", "--namespace", "left")
    wait_until(lambda: "fist" in {gesture.name for gesture in gestures}, "a fist")
    wait_until(
        lambda: np.ptp([sum(state.position) for state in states] or [0]) > 3, "the hand to move"
    )
    assert demo.interrupt() == 0
    assert "simulated" in demo.output.splitlines()[0]
    assert "Traceback" not in demo.output


def test_a_classifier_that_fell_behind_gives_up_on_no_stream_that_is_queued(tmp_path, monkeypatch):
    monkeypatch.setattr(pauses, "_due_at", -np.inf)
    model = train([fusion.recording(0)], Settings(streams=("emg", "eeg")))
    model.save(tmp_path / "model.npz")
    played = fusion.recording(1, repetitions=1)[1900:2300]
    expected, heard = [(d.best, d.gesture) for d in decode_chunks(model, [played])], []
    with ros_context(ros_arguments(model=tmp_path / "model.npz")), ExitStack() as cleanup:
        node = ClassifierNode()
        cleanup.callback(node.destroy_node)
        cleanup.callback(node.close)
        node.create_subscription(Gesture, "gesture", lambda g: heard.append((g.best, g.name)), 200)
        outlets = {name: node.create_publisher(Signal, name, 1000) for name in ("emg", "eeg")}
        wait_until(lambda: all(outlet.get_subscription_count() for outlet in outlets.values()))
        for event in events([played], 0.01):
            if isinstance(event, BlockEvent) and event.info.name in outlets:
                outlets[event.info.name].publish(signal_message(event.info, event.block, "replay"))
        executor = NodeExecutor(node)
        cleanup.callback(executor.shutdown)
        wait_until(lambda: executor.step() or len(heard) >= len(expected), "every decision")
    assert heard == expected
    assert np.isfinite(pauses._due_at)  # A model's load goes by it.
