"""Whether a large model's arrival delays decisions: python -m benchmarks.arrival

The trainer activates two in turn, first with a process for each node, and then in the one process
of `emg-ie run`.
"""

import time
from itertools import chain, cycle, islice

import numpy as np

from benchmarks.growth import Size, trials
from benchmarks.probe import Heard, Topic, delays, lost, open_node, open_trainer, spread, succeed
from benchmarks.stage import EMG_IE, MEGABYTE, Stage, staged, wait_until
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.store import Store
from emg_ie_ros.retraining.wearer_names import DEFAULT
from emg_ie_ros.retraining.wearers import Wearers

SIZE = Size(gestures=52, repetitions=4)
ARRIVALS = 10
QUIET_SECONDS = 1.0
MOST_SECONDS = 0.025


def store_models(stage: Stage) -> list[Packed]:
    recordings, given = trials(SIZE), Packed.of(Model.load(stage.model))
    models = [Packed.of(train(recordings, Settings(seed=seed))) for seed in range(2)]
    store = Store(Wearers.of("", "/").store_folder(DEFAULT, given.id, simulated=True), given)
    with store.writing():
        for model in models:
            store.add_model(model, "train", "", "")
    return models


def measure(stage: Stage) -> None:
    models = store_models(stage)
    size = f"{SIZE.gestures} gestures, {len(models[0].content) / MEGABYTE:.0f} MB"
    node = open_node(stage)
    blocks, gestures = Topic(node, Signal, "emg"), Topic(node, Gesture, "gesture")
    trainer = open_trainer(stage, node)

    def activate(model_id: str) -> tuple[list[Heard], float]:
        """The decisions until the classifier has stored it too, and how soon it took over."""
        heard: list[Heard] = []

        def first_by_it() -> Heard | None:
            heard.extend(gestures.take())
            return next((each for each in heard if each.message.model_id == model_id), None)

        asked = time.time()
        succeed(trainer.activate(model_id))
        waited = wait_until(first_by_it, "the new model").sent - asked
        time.sleep(QUIET_SECONDS / 2)
        return heard + gestures.take(), waited

    def watch(title: str) -> None:
        activate(models[1].id)  # The graph has started once this has run.
        before, during, waits = [], [], []
        for model in islice(cycle(models), ARRIVALS):
            time.sleep(QUIET_SECONDS)
            before.append(gestures.take())
            heard, waited = activate(model.id)
            during.append(heard)
            waits.append(waited)
        sent = blocks.take()
        usual, late = ([delays(sent, heard) for heard in turns] for turns in (before, during))
        missing = lost([*chain(*chain(*zip(before, during, strict=True)))])
        print(f"{title}: {ARRIVALS} arrivals of {size}")
        stage.show("a model takes over after", f"{np.median(waits):.1f} s")
        stage.show("delay between arrivals", spread(np.concatenate(usual)))
        stage.show("delay during them", spread(np.concatenate(late)))
        stage.show("longest in each", " ".join(f"{1000 * each.max():.0f}" for each in late) + " ms")
        share = max(each.max() for each in late) / MOST_SECONDS
        stage.check("of 25 ms, at most", f"{share:.2f}", "under 1", share < 1)
        stage.check("decisions lost", str(missing), "none", not missing)

    stage.node("wearer")
    programs = [stage.node(name, model=stage.model) for name in ("classifier", "trainer")]
    watch("A process for each node")
    for program in programs:
        program.stop()
    gestures.take()
    stage.start(*EMG_IE, "run", "--emg", "none", "--model", stage.model)
    wait_until(gestures.take, "a decision")
    watch("emg-ie run")


if __name__ == "__main__":
    with staged() as stage:
        measure(stage)
