from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.hand.physics import MujocoDriver
from emg_ie_ros.hand.scene import OBJECTS, scene_xml
from support.hand_rig import LIMITS, Rig, angles, hand

mujoco = pytest.importorskip("mujoco", reason="needs the extra `physics`")


def rig_with(name, side="right", start="open", limits=LIMITS):
    rig = Rig(MujocoDriver(hand(side), angles(start), limits.max_force, OBJECTS.get(name)), limits)
    rig.run(0.1)
    return rig


def height(rig):
    return rig.driver.object_pose[2]


@pytest.mark.parametrize("side", ["left", "right"])
def test_mujoco_and_the_description_agree_on_where_the_links_are(side):
    model = mujoco.MjModel.from_xml_string(scene_xml(hand(side)))
    data = mujoco.MjData(model)
    data.qpos[:] = angles("pinch_ring+pronation+flexion+ulnar")
    mujoco.mj_kinematics(model, data)
    for link, frame in hand(side).frames(dict(zip(hand().names, data.qpos, strict=True))).items():
        assert data.body(link).xpos == pytest.approx(frame[:3, 3], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "gesture", "strength", "side"),
    [
        ("cylinder", "fist", 1.0, "right"),
        ("cylinder", "cylindrical", 0.0, "left"),
        ("ball", "spherical", 0.5, "right"),
        ("box", "fist", 0.5, "right"),
    ],
)
def test_an_object_is_held_within_the_force_limit_until_the_hand_opens(
    name, gesture, strength, side
):
    rig = rig_with(name, side)
    assert rig.driver.object_state == "offered"
    readings = rig.run(2.5, gesture, strength)
    assert not rig.driver.data.eq_active.any()
    level = height(rig)
    readings += rig.run(1, "unknown") + rig.run(3)
    assert rig.driver.object_state == "held"
    assert height(rig) == pytest.approx(level, abs=0.002)
    assert max(reading.force.max() for reading in readings) <= LIMITS.max_force
    assert np.median(rig.reading.force) == pytest.approx(LIMITS.grip_force, abs=1.2)

    rig.run(1.5, "open")
    assert rig.driver.object_state == "dropped"
    assert height(rig) < 0.08
    rig.run(2)
    assert rig.driver.object_state == "offered"


def test_wrist_gestures_carry_the_object():
    rig = rig_with("cylinder")
    rig.run(2, "fist")
    for gesture in ("pronation", "flexion", "supination", "radial"):
        rig.run(1.2, gesture)
        assert rig.driver.object_state == "held"


def test_a_gentler_setting_gives_a_gentler_grasp():
    rig = rig_with("ball", limits=replace(LIMITS, contact_force=0.5, grip_force=1.5, max_force=4))
    readings = rig.run(3, "spherical", strength=0.3)
    assert rig.driver.object_state == "held"
    assert max(reading.force.max() for reading in readings) <= 4


def test_nothing_is_offered_into_a_closed_hand():
    rig = rig_with("cylinder", start="fist")
    rig.run(1)
    assert rig.driver.object_state == "away"
    assert rig.reading.position == pytest.approx(angles("fist"), abs=0.01)


def test_an_empty_hand_reaches_a_pose_and_feels_nothing():
    rig = rig_with("none")
    rig.run(1.5, "pinch_index+extension")
    assert rig.reading.position == pytest.approx(angles("pinch_index+extension"), abs=0.01)
    assert not rig.reading.force.any()
