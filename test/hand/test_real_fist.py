"""A real wearer's fist, through replay, classifier and physics, each in a process of its own."""

import numpy as np
import pytest
from visualization_msgs.msg import Marker

from emg_ie_ros.msg import Gesture, Signal
from support import commands
from support.hand_rig import LIMITS
from support.processes import ros_arguments, wait_until
from support.simulated import write_plain_csv

pytest.importorskip("mujoco", reason="needs the extra `physics`")

GESTURES = ["rest", "flexion", "extension", "radial", "ulnar", "pronation", "supination", "fist"]
FLOOR, PALM = 0.08, 0.14  # Heights of the cylinder's centre, in metres.


def write(path, rows):
    return write_plain_csv(path, rows[:, :8], [GESTURES[label] for label in rows[:, 8]])


@pytest.fixture
def model_and_fist(data, tmp_path):
    """A model of the first half of every file, and the first whole fist of the second half."""
    session = data / "myo-readings" / "12345-1"
    files = [np.loadtxt(session / f"{label}.txt", int, delimiter=",") for label in range(8)]
    halves = [write(tmp_path / f"{n}.csv", rows[: len(rows) // 2]) for n, rows in enumerate(files)]
    commands.run("train", *halves, "--rate", 200, "--output", tmp_path / "model.npz")
    unseen = files[7][len(files[7]) // 2 :]
    cue = np.flatnonzero(np.diff(unseen[:, 8]) > 0)[0]
    return tmp_path / "model.npz", write(tmp_path / "fist.csv", unseen[cue : cue + 1000])


def test_the_cylinder_stays_held_when_the_emg_is_cut_and_the_classifier_killed(
    model_and_fist, start, probe
):
    model, fist = model_and_fist
    cylinder = probe.listen(Marker, "hand/object_marker")
    touch = probe.listen(Signal, "touch")
    gestures = probe.listen(Gesture, "gesture")
    classifier = start("node", "classifier", *ros_arguments(model=model))
    start("node", "hand", *ros_arguments(driver="mujoco", object="cylinder"))
    wait_until(lambda: touch and cylinder and cylinder[-1].text == "offered", "the cylinder")

    def replay_until_a_fist():
        replay = start("node", "replay", *ros_arguments(recording=fist, rate=200, loop=True))
        gestures.clear()
        wait_until(lambda: cylinder[-1].text == "held", "the grasp")
        wait_until(lambda: gestures and gestures[-1].name == "fist", "a fist")
        return replay

    def assert_still_held():
        probe.wait_for_status("hand", "holding: no gestures")
        count = len(cylinder) + 25
        wait_until(lambda: len(cylinder) > count, "another second of physics")
        since_grasp = cylinder[[marker.text for marker in cylinder].index("held") :]
        assert {marker.text for marker in since_grasp} == {"held"}
        assert min(marker.pose.position.z for marker in since_grasp) > PALM
        assert sum(touch[-1].data) > LIMITS.grip_force

    replay_until_a_fist().kill()
    assert_still_held()

    replay_until_a_fist()
    classifier.kill()
    assert_still_held()
    assert max(max(message.data) for message in touch) <= LIMITS.max_force

    # It was the grasp that held it.
    opener = probe.connected_publisher(Gesture, "gesture")
    opened = len(cylinder)

    def fallen():
        opener.publish(Gesture(name="open", strength=1.0))
        return any(marker.pose.position.z < FLOOR for marker in cylinder[opened:])

    wait_until(fallen, "the cylinder to fall")
