"""Whether retraining delays decisions: python -m benchmarks.retraining

The trainer gets one goal after another, first with a process for each node, and then in the one
process of `emg-ie demo`.
"""

import time
from importlib.util import find_spec

import numpy as np

from benchmarks.probe import Topic, delays, lost, open_node, open_trainer, outcome, spread, succeed
from benchmarks.stage import EMG_IE, Stage, staged, wait_until
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.trainer.client import TrainerClient

ROUNDS = 3
MOST_SECONDS = 0.025
CALIBRATE = "calibrate fist --repetitions 1 --force"


def keep_busy(stage: Stage, trainer: TrainerClient, bags: list[str]) -> None:
    """Every kind of goal. Learning without labels may refuse the signal, after doing its work."""
    for bag in bags:
        # A process that joins the graph, records, trains and leaves.
        stage.start(*EMG_IE, *CALIBRATE.split()).wait_for("Now running")
        succeed(trainer.send("train", paths=[bag], force=True))
        succeed(trainer.send("remove_gesture", gesture="flexion"))
        succeed(trainer.send("add_gesture", gesture="flexion", paths=[bag], force=True))
        succeed(trainer.send("adapt", labelled=True, paths=[bags[0]], force=True))
        outcome(trainer.send("adapt"))
        outcome(trainer.send("self_learn", paths=[bag], force=True))
        succeed(trainer.roll_back())


def measure(stage: Stage) -> None:
    bags = [stage.recording(take, repetitions=12) for take in range(2, 2 + ROUNDS)]
    node = open_node(stage)
    blocks, gestures = Topic(node, Signal, "emg"), Topic(node, Gesture, "gesture")
    trainer = open_trainer(stage, node)

    def watch(title: str) -> None:
        gestures.take()
        wait_until(gestures.take, "a decision")
        succeed(trainer.list_store())
        blocks.take()
        gestures.take()
        began = time.monotonic()
        keep_busy(stage, trainer, bags)
        heard = gestures.take()
        seconds = delays(blocks.take(), heard)
        models = len({gesture.message.model_id for gesture in heard})
        pause = np.diff([gesture.received for gesture in heard]).max()
        print(f"{title}: {time.monotonic() - began:.0f} s of goals, {models} models")
        stage.check("delay", spread(seconds), "all under 25 ms", seconds.max() < MOST_SECONDS)
        stage.check("decisions lost", str(lost(heard)), "none", not lost(heard))
        stage.show("longest interval", f"{1000 * pause:.0f} ms")

    programs = [
        stage.node("wearer"),
        stage.node("classifier", model=stage.model),
        stage.node("hand", driver="mujoco" if find_spec("mujoco") else "kinematic"),
        stage.node("trainer", model=stage.model),
        stage.node("dashboard", port="0"),
    ]
    watch("A process for each node")
    for program in programs:
        program.stop()
    stage.start(*EMG_IE, "demo").wait_for(r"\[wearer\]: ready")
    watch("emg-ie demo")


if __name__ == "__main__":
    with staged() as stage:
        measure(stage)
