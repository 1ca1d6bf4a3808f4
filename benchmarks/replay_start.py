"""How soon a replay starts, and that nothing is lost by it: python -m benchmarks.replay_start

The listener is this process. It has Fast DDS's defaults, unless the environment names a profile.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import rclpy
from rclpy.node import Node

from benchmarks.probe import STEP, Topic
from benchmarks.stage import EMG_IE, Program, Stage, node_command, staged
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.decoding.offline import decode_recording
from emg_ie_ros.model.model import Model
from emg_ie_ros.msg import Cue, Gesture, Signal
from emg_ie_ros.recordings.write import write_bag

# Fast DDS announces a process this often, so a replay that waited blindly would need as long.
ANNOUNCEMENT_SECONDS = 3.0
MOST_SHARE = 0.2
# A new process announces itself more often, and so would be easier to find.
FIRST_ANNOUNCEMENTS_SECONDS = 0.6


class Start(NamedTuple):
    seconds: float
    whole: bool


def ready_at(program: Program) -> float:
    return float(program.wait_for(r"\[([\d.]+)\] \[[\w.]*(replay|classifier)\]: ready")[1])


class Routes:
    """Each plays the bag once in a namespace, and says when all that it waits for was ready."""

    def __init__(self, stage: Stage) -> None:
        recording = Wearer(take=1).record(repetitions=1)[: 30 * STEP]
        self._stage, self._bag = stage, str(stage.folder / "short")
        write_bag([recording], stage.folder / "short")
        self.decisions = len(decode_recording(Model.load(stage.model), recording).rows)

    def alone(self, space: str) -> float:
        replay = self._node(space, "replay", recording=self._bag)
        replay.process.wait()
        return ready_at(replay)

    def beside_a_classifier(self, space: str) -> float:
        classifier = self._node(space, "classifier", model=self._stage.model)
        replay = self._node(space, "replay", recording=self._bag, wait_for="[classifier]")
        replay.process.wait()
        classifier.stop()
        return max(ready_at(classifier), ready_at(replay))

    def in_one_process(self, space: str, options: Sequence[str] = ("--headless",)) -> float:
        words = "--model", self._stage.model, "--recording", self._bag, "--namespace", space
        graph = self._stage.start(*EMG_IE, "run", *words, *options)
        graph.process.wait()
        return float(graph.wait_for(r"\[([\d.]+)\] \S+ ready to play")[1])

    def with_a_trainer(self, space: str) -> float:
        return self.in_one_process(space, options=())

    def _node(self, space: str, name: str, **parameters: str) -> Program:
        return self._stage.start(*node_command(name, **parameters), "-r", f"__ns:={space}")


def listen(route: Callable[[str], float], space: str, decisions: int) -> Start:
    rclpy.init()
    node = Node("listener")
    kinds = {"emg": Signal, "cue": Cue, "gesture": Gesture}
    topics = [Topic(node, kind, f"{space}/{name}") for name, kind in kinds.items()]
    time.sleep(FIRST_ANNOUNCEMENTS_SECONDS)
    ready = route(space)
    blocks, cues, gestures = (topic.take() for topic in topics)
    node.destroy_node()
    rclpy.shutdown()
    if not blocks or blocks[0].message.first_sample:
        return Start(np.inf, whole=False)
    heard = [each.message.name for each in cues]
    return Start(blocks[0].sent - ready, len(gestures) == decisions and heard == ["rest", ""])


def measure(stage: Stage, runs: int) -> None:
    routes = Routes(stage)
    for title, route, decisions in (
        ("alone", routes.alone, 0),
        ("beside a new classifier", routes.beside_a_classifier, routes.decisions),
        ("in `emg-ie run --recording --headless`", routes.in_one_process, routes.decisions),
        ("with a trainer and the dashboard", routes.with_a_trainer, routes.decisions),
    ):
        starts = [listen(route, f"/{route.__name__}{k}", decisions) for k in range(runs)]
        waits = [each.seconds for each in starts]
        median, most = np.median(waits), max(waits)
        share, whole = median / ANNOUNCEMENT_SECONDS, sum(each.whole for each in starts)
        print(f"A replay {title}")
        stage.show("the first sample comes after", f"median {median:.2f} s, most {most:.2f} s")
        stage.check("of a blind wait", f"{share:.2f}", f"under {MOST_SHARE}", share < MOST_SHARE)
        stage.check("starts with nothing lost", f"{whole} of {runs}", "all", whole == runs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10, help="of each route")
    runs = parser.parse_args().runs
    with staged() as stage:
        measure(stage, runs)
