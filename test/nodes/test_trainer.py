"""The trainer in a process of its own, driven by a real client. The signal is simulated."""

import os
import signal
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import psutil
import pytest
from builtin_interfaces.msg import Time
from std_msgs.msg import Empty, Header

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.msg import Gesture, ModelFile
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.trainer.client import ABSENT, ACTIONS, LOST
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.write import write_csv
from support.processes import ros_arguments, wait_until
from support.trainer import Client, HastyWearer, outcome, refused, succeeded

GESTURES = ["fist", "open", "flexion"]
BAD_GOALS = [
    ("record", {"gestures": ["fist"], "name": "../escape"}, "cannot name a recording"),
    ("record", {"gestures": ["unknown"]}, "cannot name a gesture"),
    ("record", {"move_seconds": float("nan")}, "a movement lasts nan s"),
    ("train", {"recordings": ["../../models"]}, "the store has no recording"),
    ("train", {"method": "magic"}, "give one of pairwise"),
    ("train", {"paths": ["/no/such.csv"]}, "there is no recording"),
    ("add_gesture", {"gesture": "fist"}, "known already"),
    ("remove_gesture", {"gesture": "wave"}, "the model has no 'wave'"),
    ("self_learn", {"clustering": "magic"}, "give mixture or kmeans"),
    ("adapt", {"recent_seconds": 1.0}, "s of usable signal"),
    ("adapt", {"options": ["window=1"]}, "is not an option here"),
]


@pytest.fixture(scope="module")
def model_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("given") / "model.npz"
    train([Wearer().record(GESTURES)]).save(path)
    return path


def start_trainer(start, **parameters):
    trainer = start("node", "trainer", *ros_arguments(**parameters))
    trainer.wait_for("ready")
    return trainer


def connect(client):
    wait_until(lambda: client.store()["folder"].endswith("-simulated"), "the signal to be heard")
    return client.store()


def active_id(client):
    store = client.store()
    return next(model["id"] for model in store["models"] if model["name"] == store["active"])


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_every_action_from_nothing_with_a_classifier_that_drops_no_decision(start, probe, tmp_path):
    wearer, client = HastyWearer(probe), Client(probe)
    holds, gestures = probe.listen(Empty, "hold"), probe.listen(Gesture, "gesture")
    start_trainer(start)
    assert connect(client)["active"] == ""
    refused(client.do("train"), "nothing is recorded yet")
    refused(client.do("adapt"), "no model is running")

    def runs(result):
        succeeded(result)
        wanted = active_id(client)
        wait_until(lambda: gestures and gestures[-1].model_id == wanted, "the classifier's swap")
        return gestures[-1].classes

    # The terminal's calibration: record, then train.
    calibrate = start("calibrate", *GESTURES, "--name", "first")
    assert calibrate.wait() == 0
    assert "Now running 001-train" in calibrate.output
    assert wearer.cues == [
        "rest",
        *["rest", "fist", "rest", "open", "rest", "flexion"] * 4,
        "rest",
        "",
    ]
    assert holds
    store = client.store()
    (recording,) = read_recordings([Path(store["folder"], "recordings", "first")])
    assert [name for name, _ in groupby(recording.labels)] == ["", *wearer.cues[1:-1]]

    classifier = start("node", "classifier")  # It starts late, and still gets the model.
    assert runs(store) == ["rest", "fist", "flexion", "open"]
    assert "pronation" in runs(client.do("add_gesture", gesture="pronation"))
    sent = wearer.sent  # A hasty recording can overflow the queue of decisions, so let it pass.
    wait_until(lambda: gestures[-1].last_sample > sent, "the classifier to catch up")
    first = len(gestures) - 1
    assert "pronation" not in runs(client.do("remove_gesture", gesture="pronation"))
    assert "pronation" in runs(outcome(client.roll_back()))
    assert "pronation" not in runs(outcome(client.activate("001-train")))
    assert set(np.diff([gesture.last_sample for gesture in gestures[first:]])) == {5}

    for action, goal, reason in BAD_GOALS:
        refused(client.do(action, **goal), reason)
    refused(outcome(client.activate("../index")), "the store has no model")

    # A worse candidate, and one for another device, leave the running model alone.
    worse = refused(
        client.do("train", recordings=["first"], window=0.05, options=["features=zc"]), "as worse"
    )
    assert "held-out repetitions" in worse["message"]
    other = Wearer().record(GESTURES, repetitions=2)
    write_csv([replace(other, streams={"emg": other.lead.channels(range(4))})], tmp_path / "4.csv")
    misfit = client.do("train", paths=[str(tmp_path / "4.csv")], method="lda", force=True)
    refused(misfit, "takes 4 channels")
    refused(outcome(client.activate(misfit["model"])), "takes 4 channels")
    assert client.store()["active"] == "001-train"

    # The armband is put on again.
    wearer.wearer = Wearer(take=2, turn=2)
    turned = succeeded(client.do("record", repetitions=4))["recording"]
    adapted = client.do("adapt", recent_seconds=50.0)
    runs(adapted)
    assert "turned by" in adapted["message"]
    runs(client.do("adapt", labelled=True, force=True))
    runs(client.do("self_learn", recordings=[turned], force=True))
    write_csv([Wearer(take=3).record(["flexion", "pronation"])], tmp_path / "two.csv")
    order = ["rest", "flexion", "rest", "pronation"]
    learned = client.do(
        "self_learn", cue_order=order, paths=[str(tmp_path / "two.csv")], force=True
    )
    assert runs(learned) == ["rest", "flexion", "pronation"]
    assert "does not know fist, open" in learned["warnings"][0]
    assert "refused" not in classifier.output


def test_cancel_busy_silence_and_a_kill_lose_nothing(start, probe, tmp_path, model_file):
    wearer, client = HastyWearer(probe), Client(probe)
    holds, models = probe.listen(Empty, "hold"), probe.listen(ModelFile, "model", qos.LATCHED)
    trainer = start_trainer(start, model=model_file, store=tmp_path / "store")
    connect(client)
    wait_until(lambda: models, "the given model")
    assert Model.from_bytes(models[-1].data.tobytes()).id == Model.load(model_file).id
    assert not (tmp_path / "store").exists()
    kept = succeeded(client.do("remove_gesture", gesture="open"))["model"]
    before = client.store()

    # Learning lasts as long as the test needs: the worker is stopped, or waits at a pipe.
    (worker,) = psutil.Process(trainer.popen.pid).children()
    assert worker.nice() > psutil.Process(trainer.popen.pid).nice()
    worker.suspend()
    os.mkfifo(tmp_path / "endless.csv")
    endless = {"paths": [str(tmp_path / "endless.csv")]}
    wearer.stalling = True
    slow_goals = {
        "remove_gesture": {"gesture": "fist"},
        "record": {"rest_seconds": 100.0},
        "train": endless,
        "add_gesture": {"gesture": "wave", "rest_seconds": 100.0},
        "self_learn": endless,
        "adapt": endless,
    }
    assert slow_goals.keys() == ACTIONS.keys()
    for action, goal in slow_goals.items():
        request, _ = client.begin(action, **goal)
        refused(client.do("train"), f"busy with {action}")
        refused(outcome(client.roll_back()), f"busy with {action}")
        request.cancel()
        refused(outcome(request), "cancelled")
    assert has_ended(worker)

    calibrate = start("calibrate", "--rest", "100")
    calibrate.wait_for("rest, then fist")
    assert calibrate.interrupt() == 130
    assert "record: cancelled" in calibrate.output

    request, feedback = client.begin("record", rest_seconds=100.0)
    wait_until(lambda: feedback[-1]["cue_done"] > 0, "the first cue")
    assert [feedback[-1][key] for key in ("stage", "cue", "next_cue")] == [
        "recording",
        "rest",
        "fist",
    ]
    wearer.silent = True
    refused(outcome(request), "emg fell silent")
    wearer.silent = False
    assert client.store() == before

    # Killed in a recording: the worker dies too, the hold lapses, and no client waits for ever.
    request, feedback = client.begin("record", rest_seconds=100.0)
    wait_until(lambda: feedback[-1]["cue"] and holds, "the first cue")
    (worker,) = psutil.Process(trainer.popen.pid).children()
    trainer.popen.send_signal(signal.SIGKILL)
    wait_until(lambda: has_ended(worker), "the worker's end")
    client.patience = 1.0
    unanswered = [client.send(action, **goal) for action, goal in slow_goals.items()]
    refused(outcome(request), LOST)
    assert {outcome(request)["message"] for request in unanswered} <= {LOST, ABSENT}

    models.clear()
    trainer = start_trainer(start, model=model_file, store=tmp_path / "store", relearn_rejections=2)
    heard = len(holds)
    wait_until(lambda: models, "the model from before the kill")
    assert [model.name for model in models] == [kept]

    # It relearns by itself, and leaves the model alone when the signal is only rest.
    decisions = probe.connected_publisher(Gesture, "gesture")

    def relearned_after_two_rejections():
        for second, name in enumerate(["unknown", "unknown", "rest"] * 2):
            decisions.publish(Gesture(header=Header(stamp=Time(sec=second)), name=name))
        return "movements in a row were rejected" in trainer.output

    wait_until(relearned_after_two_rejections, "relearning")
    trainer.wait_for("relearn: ")
    assert trainer.interrupt() == 0
    assert [model.name for model in models] == [kept]
    assert len(holds) == heard
    assert "Traceback" not in trainer.output
