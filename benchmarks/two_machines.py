"""The trainer on one machine and the robot on another: python -m benchmarks.two_machines

Each machine is a new network namespace with a /dev/shm of its own. A veth pair joins the two, and
neither has any other link. It is cut during a recording, and during two retrainings.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from sensor_msgs.msg import JointState
from std_msgs.msg import Empty

from benchmarks.probe import Heard, Topic, lost, open_node, open_trainer, outcome, succeed
from benchmarks.recovery import MOVING, travel
from benchmarks.stage import Stage, staged, wait_until
from emg_ie_ros.msg import Gesture

ROBOT, DESK = "192.0.2.1", "192.0.2.2"
INSIDE = "--inside"
NEW_MACHINE = (
    *("unshare", "--net", "--mount", "sh", "-c"),
    'ip link set lo up && mount -t tmpfs tmpfs /dev/shm && exec "$@"',
    "sh",
)
# DDS gives up on a silent peer after 20 s, so one cut is shorter than that and one longer.
CUT_SECONDS = (8, 30)
SETTLING_SECONDS = 3
LONGEST_INTERVAL = 0.1


def ip(words: str, behind: tuple[str, ...] = ()) -> None:
    subprocess.run([*behind, "ip", *words.split()], check=True)


class Desk:
    """The other machine. This process is on the robot."""

    def __init__(self, stage: Stage) -> None:
        holder = stage.start(*NEW_MACHINE, "sh", "-c", "echo up && exec sleep 1200")
        holder.wait_for("^up")
        pid = holder.process.pid
        self.enter = ("nsenter", f"--target={pid}", "--net", "--mount", "--wd")
        ip(f"link add robot type veth peer name desk netns {pid}")
        for link, address, behind in (("robot", ROBOT, ()), ("desk", DESK, self.enter)):
            ip(f"address add {address}/30 dev {link}", behind)
            ip(f"link set {link} up", behind)

    @contextmanager
    def unplugged(self) -> Iterator[None]:
        ip("link set desk down", self.enter)
        yield
        ip("link set desk up", self.enter)


class Robot:
    def __init__(self, stage: Stage) -> None:
        node, self._stage = open_node(stage), stage
        self._gestures = Topic(node, Gesture, "gesture")
        self._states = Topic(node, JointState, "joint_states")
        self._heard: list[Heard] = []
        self.heartbeats = Topic(node, Empty, "hold")
        self.trainer = open_trainer(stage, node)

    def model(self) -> str:
        self._heard += self._gestures.take()
        self._heard += wait_until(self._gestures.take, "a decision")
        return self._heard[-1].message.model_id

    def wait_for_new_model(self, old: str) -> float:
        began = time.monotonic()
        wait_until(lambda: self.model() != old, "the new model")
        return time.monotonic() - began

    def check_that_it_carries_on(self, seconds: float, model: str) -> None:
        self._states.take()
        time.sleep(seconds)
        moving = np.mean(travel(self._states.take()) > MOVING)
        met = moving and self.model() == model
        self._stage.check("the hand moves", f"{moving:.0%} of the time", "by the old model", met)

    def check_decisions(self) -> None:
        """Since the last check, so that the link's return counts too."""
        time.sleep(SETTLING_SECONDS)
        self.model()
        heard, self._heard = self._heard, self._heard[-1:]
        pause = np.diff([gesture.received for gesture in heard]).max()
        figure = f"{len(heard)}, {lost(heard)} lost, longest interval {1000 * pause:.0f} ms"
        met = not lost(heard) and pause < LONGEST_INTERVAL
        self._stage.check("decisions", figure, "none lost, under 100 ms", met)


def measure(stage: Stage) -> None:
    desk = Desk(stage)
    os.environ["ROS_STATIC_PEERS"] = DESK
    stage.node("classifier", model=stage.model)
    stage.node("hand")
    # Unlike the wearer node, a replay sends as many messages as a Myo does.
    stage.node("replay", recording=stage.recording(take=1, repetitions=40))
    behind = [*desk.enter, "env", f"ROS_STATIC_PEERS={ROBOT}"]
    trainer = stage.node("trainer", behind, model=stage.model)
    robot = Robot(stage)

    print("Recording and training across the link")
    old = robot.model()
    succeed(robot.trainer.send("record", gestures=["fist"], repetitions=1))
    succeed(robot.trainer.send("train", paths=[stage.recording(take=2)], force=True))
    stage.show("the model runs", f"{robot.wait_for_new_model(old):.1f} s after the result")
    robot.check_decisions()

    print(f"A cut of {CUT_SECONDS[0]} s during a recording, which held the hand")
    robot.heartbeats.take()
    old, recording = robot.model(), robot.trainer.send("record")
    wait_until(robot.heartbeats.take, "the recording to start")
    with desk.unplugged():
        robot.check_that_it_carries_on(CUT_SECONDS[0], old)
    stage.show("the goal's answer", outcome(recording)["message"])
    robot.check_decisions()

    for take, seconds in enumerate(CUT_SECONDS, 3):
        print(f"A cut of {seconds} s during a retraining")
        bag, old = stage.recording(take, repetitions=20), robot.model()
        trained = trainer.output.count("Now running")
        training = robot.trainer.send("train", paths=[bag], force=True)
        wait_until(partial(getattr, training, "goal_handle"), "the goal to start", 0.002)
        with desk.unplugged():
            robot.check_that_it_carries_on(seconds, old)
            trainer.wait_for(f"(?s)(Now running.*?){{{trained + 1}}}")
        stage.show("the model runs", f"{robot.wait_for_new_model(old):.1f} s after the link")
        robot.check_decisions()
    succeed(robot.trainer.roll_back())


def main() -> None:
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    if sys.argv[1:] != [INSIDE]:
        again = sys.executable, "-m", "benchmarks.two_machines", INSIDE
        os.execvp("unshare", ["unshare", "--map-root-user", *NEW_MACHINE, *again])
    with staged() as stage:
        measure(stage)


if __name__ == "__main__":
    main()
