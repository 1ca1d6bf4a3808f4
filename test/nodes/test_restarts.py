import shutil

import pytest

from emg_ie_ros.model.training.editing import remove_gesture
from emg_ie_ros.msg import Gesture, ModelFile
from emg_ie_ros.nodes.classifier.models import TRAINER_SECONDS
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.roster import NO_STORE, Roster
from emg_ie_ros.recordings.write import write_bag
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.store import Store
from emg_ie_ros.ros_home import state_folder
from emg_ie_ros.signals.stream import MYO_EMG
from support import simulated
from support.processes import ros_arguments, wait_until
from support.trainer import HastyWearer


def test_a_killed_classifier_comes_back_with_the_trainers_model(
    probe, start, tmp_path, monkeypatch
):
    given = simulated.model()
    newer = remove_gesture(given, "fist")
    given.save(tmp_path / "given.npz")
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "home"))
    command = "node", "classifier", *ros_arguments(model=tmp_path / "given.npz")
    first = start(*command)
    models = probe.connected_publisher(ModelFile, "model", qos.LATCHED)
    models.publish(ModelFile(name="newer", data=newer.to_bytes()))

    def kept():
        return list(tmp_path.glob("home/emg_ie_ros/classifier/*/*.npz"))

    wait_until(kept, "the model to be kept")
    probe.destroy_publisher(models)
    first.kill()
    second = start(*command)
    second.wait_for(f"ready with model {newer.id}")
    assert second.interrupt() == 0
    assert not kept()


@pytest.mark.parametrize("starter", ["run", "robot.launch.py", "sim.launch.py"])
def test_no_decision_is_by_a_file_that_the_store_has_replaced(starter, probe, start, tmp_path):
    file, given = tmp_path / "me.npz", simulated.model()
    given.save(file)
    newer = Packed.of(remove_gesture(given, "fist"))
    store = Store(state_folder() / "store" / f"from-{given.id}-simulated", Packed.of(given))
    with store.writing():
        store.activate(store.add_model(newer, "adapt", "", ""))
    gestures = probe.listen(Gesture, "gesture")
    if starter != "sim.launch.py":
        HastyWearer(probe)
    if starter == "run":
        graph = start("run", "--model", file, "--emg", "none", "--headless")
    else:
        pytest.importorskip("launch_ros")
        source = ["emg:=none"] if starter == "robot.launch.py" else []
        arguments = f"model:={file}", "dashboard:=false", *source
        graph = start("launch", "emg_ie_ros", starter, *arguments, program=shutil.which("ros2"))
    wait_until(lambda: gestures, "a decision")
    assert graph.interrupt() == 0
    assert {gesture.model_id for gesture in gestures} == {newer.id}


def test_a_replay_waits_for_the_trainers_model_and_loses_no_decision(probe, start, tmp_path):
    file, given, signal = tmp_path / "me.npz", simulated.model(), simulated.unseen()[:200]
    given.save(file)
    write_bag([signal], tmp_path / "bag")
    newer = Packed.of(remove_gesture(given, "fist"))
    for ending in ("", "-simulated"):
        store = Store(state_folder() / "store" / f"from-{given.id}{ending}", Packed.of(given))
        with store.writing():
            store.activate(store.add_model(newer, "adapt", "", ""))
    gestures = probe.listen(Gesture, "gesture")
    start("run", "--model", file, "--recording", tmp_path / "bag")
    expected = [(one.last_sample, newer.id) for one in given.decoder().push(signal.lead.samples)]
    wait_until(lambda: gestures and gestures[-1].last_sample == expected[-1][0], "the last")
    assert [(gesture.last_sample, gesture.model_id) for gesture in gestures] == expected


def test_a_trainer_without_a_store_keeps_no_classifier_waiting(probe, start, tmp_path):
    simulated.model().save(file := tmp_path / "me.npz")
    gestures, wearer = probe.listen(Gesture, "gesture"), HastyWearer(probe)
    wearer.silent = True
    start("node", "classifier", *ros_arguments(model=file, wait_for_trainer="true"))
    probe.wait_for_status("classifier", "waiting for the trainer")
    trainer = Roster(probe)  # It names no model, so only its remark can end the wait.
    trainer.remark = lambda: NO_STORE
    trainer.claim("model", simulated.model().id)
    wait_until(lambda: trainer.speak() or "trainer" not in probe.status("classifier").message)
    wait_until(lambda: wearer.play(wearer.wearer.samples(10)) or gestures, "a decision")
    assert gestures[0].model_id == simulated.model().id


def test_without_its_trainer_a_classifier_waits_and_then_decides(probe, start, tmp_path):
    simulated.model().save(file := tmp_path / "me.npz")
    gestures, wearer = probe.listen(Gesture, "gesture"), HastyWearer(probe)
    wearer.silent = True
    start("node", "classifier", *ros_arguments(model=file, wait_for_trainer="true"))
    probe.wait_for_status("classifier", "waiting for the trainer")
    wait_until(lambda: wearer.play(wearer.wearer.samples(100)) or gestures, "a decision")
    assert gestures[0].last_sample >= TRAINER_SECONDS * MYO_EMG.rate - 100
    probe.wait_for_status("classifier", "this one may be out of date")
