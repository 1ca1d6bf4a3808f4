"""Several people at one graph, and what is said before a wearer's first cue."""

import resource
import shutil
from pathlib import Path

from emg_ie_ros.model.model import Model
from emg_ie_ros.msg import Gesture
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.store import Store
from emg_ie_ros.ros_home import state_folder
from support import simulated
from support.commands import refusal, run
from support.processes import ros_arguments, wait_until
from support.trainer import Client, HastyWearer, outcome, refused, succeeded

RELEASED = Path(__file__).parents[1] / "retraining" / "store_format_1"
GIVEN, TRAINED = (entry.id for entry in Store(RELEASED).index.models)


def active_simulated_model(wearers_folder):
    model = Packed.of(simulated.model())
    with (store := Store(wearers_folder / "from-nothing-simulated")).writing():
        store.activate(store.add_model(model, "train", "", ""))
    return model


def runs(probe, model_id):
    def reported():
        status = probe.status("classifier")
        return status and {item.key: item.value for item in status.values}["model"]

    wait_until(lambda: reported() == model_id, f"the classifier to run {model_id!r}")


def test_nobody_is_moved_by_anothers_model_even_after_a_respawn(start, probe, tmp_path):
    root = tmp_path / "store"
    annas = active_simulated_model(root / "wearer-anna")
    HastyWearer(probe)
    client = Client(probe)
    command = "node", "trainer", *ros_arguments(store=root, wearer="anna")
    trainer, classifier = start(*command), start("node", "classifier")
    runs(probe, annas.id)
    refused(outcome(client.choose_wearer("../bob")), "cannot name a wearer")
    refused(outcome(client.choose_wearer("Anna")), "there is a wearer 'anna'")

    assert "who is new" in succeeded(outcome(client.choose_wearer("bob")))["message"]
    runs(probe, "")
    trainer.kill()
    asked_of_the_dead_one = client.list_wearers()
    start(*command).wait_for("wearer-bob")
    assert outcome(asked_of_the_dead_one)["names"] == ["default", "anna", "bob"]
    assert classifier.output.count("using model") == 1

    calibrate = start("calibrate", "fist", "open", "--repetitions", 2, "--wearer", "carol")
    assert calibrate.wait() == 0
    (carols,) = Store(root / "wearer-carol" / "from-nothing-simulated").index.models
    runs(probe, carols.id)
    succeeded(outcome(client.choose_wearer("anna")))
    runs(probe, annas.id)
    refused(client.do("adapt"), "s of usable signal")  # Carol's signal is not there for it.


def test_a_model_of_simulated_signal_never_decides_on_a_real_arm(start, probe, tmp_path):
    model = active_simulated_model(tmp_path)
    wearer, heard = HastyWearer(probe), probe.listen(Gesture, "gesture")
    start("node", "trainer", *ros_arguments(store=tmp_path))
    start("node", "classifier")
    runs(probe, model.id)
    wait_until(lambda: heard, "decisions on the simulated signal")
    wearer.source = "myo"
    runs(probe, "")
    assert {gesture.header.frame_id for gesture in heard} == {"simulated"}
    wearer.source = "simulated"
    decided = len(heard)
    wait_until(lambda: len(heard) > decided, "the model to return")


def test_nor_does_one_that_arrives_after_the_simulated_signal_has_ended(start, probe, tmp_path):
    model = active_simulated_model(tmp_path)
    wearer, heard = HastyWearer(probe), probe.listen(Gesture, "gesture")
    trainer = start("node", "trainer", *ros_arguments(store=tmp_path))
    trainer.wait_for(model.id)
    wearer.silent = True
    start("node", "classifier")
    runs(probe, model.id)
    trainer.kill()  # So that nobody takes the model back.
    wearer.source, wearer.silent = "myo", False

    def has_signal():
        message = probe.status("classifier").message
        return "silent" not in message and message

    assert "waiting for the trainer" in wait_until(has_signal, "the real signal")
    assert not heard


def test_a_killed_graph_leaves_its_model_to_no_other_wearer(start):
    shutil.copytree(RELEASED, state_folder() / "store" / "wearer-bob" / "from-nothing")
    command = "run", "--headless", "--emg", "none"
    bobs = start(*command, "--wearer", "bob")
    wait_until(lambda: list(state_folder().glob("classifier/*/*.npz")), "the model to be kept")
    bobs.kill()
    start(*command).wait_for(f"dropped model {TRAINED}")


def test_a_released_store_runs_and_the_commands_go_through_the_trainer(start, probe, tmp_path):
    root, given = tmp_path / "store", RELEASED / "models" / "000-given.npz"
    shutil.copytree(RELEASED, root / f"from-{GIVEN}")
    client = Client(probe)
    start("node", "trainer", *ros_arguments(store=root, model=given))
    start("node", "classifier", *ros_arguments(model=given))
    runs(probe, TRAINED)
    assert "in use by the trainer" in run("store", "list")
    run("store", "export", "-o", tmp_path / "active.npz")
    assert Model.load(tmp_path / "active.npz").id == TRAINED
    assert "Now running 000-given" in run("store", "roll-back")
    runs(probe, GIVEN)
    assert "Now running 001-train" in run("store", "activate", "001-train")
    runs(probe, TRAINED)
    run("store", "remove", "first")
    assert client.store()["recordings"] == []
    assert "trainer is running" in refusal("store", "remove", "--all", "--wearer", "default")
    succeeded(outcome(client.choose_wearer("bob")))
    runs(probe, GIVEN)


def test_slips_and_a_full_disk_are_said_before_the_first_cue(start, probe, tmp_path):
    (tmp_path / "poses.yaml").write_text("salute: open")
    wearer, client = HastyWearer(probe), Client(probe)
    start("node", "hand", *ros_arguments(poses=tmp_path / "poses.yaml"))
    trainer = start("node", "trainer")
    wait_until(lambda: not outcome(client.check_gestures(["salute"], False))["warnings"], "poses")
    assert "each name by itself" in refusal("calibrate", "fist,open")
    assert "did you mean 'salute'" in refusal("calibrate", "fist", "saltue")
    assert "one gesture to the hand" in refusal("calibrate", "open", "Open")

    resource.prlimit(trainer.popen.pid, resource.RLIMIT_FSIZE, (10**6, 10**6))
    calibrate = start("calibrate", "fist", "shrug")
    assert calibrate.wait() == 2
    output = calibrate.output
    assert output.index("no pose for 'shrug'") < output.index("has no room")
    assert wearer.cues == []
