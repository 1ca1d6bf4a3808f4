"""Whether a large model's arrival delays decisions: python -m benchmarks.arrival"""

import array
import time

import numpy as np

from benchmarks.growth import Size, trials
from benchmarks.probe import Heard, Topic, delays, lost, open_node, spread
from benchmarks.stage import MEGABYTE, Stage, staged, wait_until
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.msg import Gesture, ModelFile, Signal
from emg_ie_ros.nodes.common import qos

SIZE = Size(gestures=52, repetitions=4)
ARRIVALS = 10
QUIET_SECONDS = 1.0
MOST_SECONDS = 0.025


def measure(stage: Stage) -> None:
    recordings = trials(SIZE)
    models = [train(recordings, Settings(seed=seed)) for seed in range(2)]
    files = [ModelFile(data=array.array("B", model.to_bytes())) for model in models]
    node = open_node(stage)
    blocks, gestures = Topic(node, Signal, "emg"), Topic(node, Gesture, "gesture")
    offers = node.create_publisher(ModelFile, "model", qos.LATCHED)
    stage.node("wearer")
    stage.node("classifier", model=stage.model)
    wait_until(gestures.take, "a decision")
    wait_until(offers.get_subscription_count, "the classifier's subscription")

    def until_running(model_id: str) -> list[Heard]:
        """And for a while after, as the classifier then stores the model."""
        heard: list[Heard] = []

        def has_come() -> bool:
            heard.extend(gestures.take())
            return any(each.message.model_id == model_id for each in heard)

        wait_until(has_come, "the new model")
        time.sleep(QUIET_SECONDS / 2)
        return heard + gestures.take()

    gestures.take()
    before, during, waits = [], [], []
    for turn in range(ARRIVALS):
        time.sleep(QUIET_SECONDS)
        before.append(gestures.take())
        model_id, offered = models[turn % 2].id, time.time()
        offers.publish(files[turn % 2])
        during.append(until_running(model_id))
        waits.append(next(h.sent for h in during[-1] if h.message.model_id == model_id) - offered)
    sent = blocks.take()
    usual, late = ([delays(sent, heard) for heard in turns] for turns in (before, during))
    missing = lost(
        [heard for pair in zip(before, during, strict=True) for p in pair for heard in p]
    )
    print(
        f"{ARRIVALS} arrivals of {SIZE.gestures} gestures, {len(files[0].data) / MEGABYTE:.0f} MB"
    )
    stage.show("a model takes over after", f"{np.median(waits):.1f} s")
    stage.show("delay between arrivals", spread(np.concatenate(usual)))
    stage.show("delay during them", spread(np.concatenate(late)))
    stage.show("longest in each", " ".join(f"{1000 * each.max():.0f}" for each in late) + " ms")
    share = max(each.max() for each in late) / MOST_SECONDS
    stage.check("of 25 ms, at most", f"{share:.2f}", "under 1", share < 1)
    stage.check("decisions lost", str(missing), "none", not missing)


if __name__ == "__main__":
    with staged() as stage:
        measure(stage)
