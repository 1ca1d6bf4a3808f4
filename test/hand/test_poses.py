import numpy as np
import pytest

from emg_ie_ros.conventions import FINGERS
from emg_ie_ros.errors import InputError
from emg_ie_ros.hand.poses import load_poses
from support.hand_rig import hand, poses

WRIST = ["flexion", "extension", "radial", "ulnar", "pronation", "supination"]
GRASPS = ["fist", "open", "cylindrical", "hook", "lateral", "palmar", "spherical", "tip"]
EVERYDAY = "pen screw potentiometer glass mug kettle card phone phone_rotation mouse suitcase"
SINGLE = [f"{finger}_{way}" for finger in FINGERS for way in ("flexion", "extension")]
PADS = 0.0098 + 0.0083  # The radii of the thumb's pad and a finger's.


def tip(gesture, finger, side="right"):
    return hand(side).frames(poses().find(gesture))[f"{finger}_tip"][:3, 3]


def own_table(tmp_path, text):
    (tmp_path / "poses.yaml").write_text(text)
    return load_poses(hand(), tmp_path / "poses.yaml")


def test_every_gesture_of_the_papers_and_data_sets_has_a_pose_of_its_own():
    pinches = [f"pinch_{finger}" for finger in FINGERS[1:]]
    names = [*WRIST, *GRASPS, *pinches, *EVERYDAY.split(), *SINGLE]
    names += ["thumb_adduction", "thumb_abduction"]
    distinct = {frozenset(poses().find(name).items()) for name in names}
    assert len(distinct) == len(names) - 1  # A card is held in the lateral grasp.


def test_compounds_join_their_parts():
    assert poses().find("flexion+pronation") == {"wrist_flexion": 1.0, "wrist_pronation": 1.4}
    assert poses().find("Radial Deviation + close") == poses().find("radial") | poses().find("fist")
    assert poses().find("flexion+extension") is None
    assert poses().find("flexion+shrug") is None


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(
    ("gesture", "fingers"),
    [
        *((f"pinch_{finger}", [finger]) for finger in FINGERS[1:]),
        ("tip", ["index"]),
        ("screw", ["index"]),
        ("palmar", ["index", "middle"]),
        ("pen", ["index", "middle"]),
    ],
)
def test_in_a_pinch_those_fingertips_meet_the_thumb_and_no_others(gesture, fingers, side):
    for finger in FINGERS[1:]:
        gap = np.linalg.norm(tip(gesture, "thumb", side) - tip(gesture, finger, side)) - PADS
        assert -0.002 < gap <= 0 if finger in fingers else gap > 0.004


def test_in_the_lateral_grasp_the_thumb_lies_on_the_side_of_the_index_finger():
    frame = hand().frames(poses().find("lateral"))["index_intermediate"]
    along, across, up, _ = np.linalg.solve(frame, [*tip("lateral", "thumb"), 1])
    assert 0 < along < 0.025
    assert abs(across) < 0.004
    assert up == pytest.approx(PADS, abs=0.002)


@pytest.mark.parametrize(
    ("gesture", "finger", "axis"),
    [("flexion", "middle", 1), ("radial", "middle", 2), ("pronation", "thumb", 1)],
)
def test_the_wrist_moves_as_anatomy_names_it(gesture, finger, axis):
    # A right palm faces +y, and the thumb is up.
    assert (tip(gesture, finger) - tip("rest", finger))[axis] > 0.03


def test_an_own_table_overrides_swaps_and_extends(tmp_path):
    table = own_table(
        tmp_path,
        "extension: open+extension\nradial: ulnar\nulnar: radial\n7: close\noff: rest\n"
        "fist: {index_mcp: 1}\npinch: {middle: [1, 1, 1]}",
    )
    assert table.find("extension") == poses().find("open+extension")
    assert table.find("radial") == poses().find("ulnar")
    assert table.find("ulnar") == poses().find("radial")
    assert table.find("7") == table.find("close") == {"index_mcp": 1}
    assert set(table.find("pinch")) == {"middle_mcp", "middle_pip", "middle_dip"}
    assert table.find("off") == {}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "holds no poses"),
        ("a: [", "cannot read"),
        ("rest: open", "always holds"),
        ("Unknown: {index_mcp: 0}", "always holds"),
        ("a: shrug", "no pose"),
        ("a:", "no pose"),
        ("a: [1]", "another pose's name"),
        ("a: {pinky: [1, 1, 1]}", "no joint is named pinky"),
        ("a: {index: [1, 1]}", "give 3"),
        ("a: {index_mcp: 90}", "from -0.35 to 1.6 radians"),
        ("a: {index_mcp: nan}", "radians"),
        ("a: {index_mcp: {b: 1}}", "give radians"),
        ("a: open\na: fist", "twice"),
    ],
)
def test_a_bad_table_is_refused_in_one_line(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint) as refusal:
        own_table(tmp_path, text)
    assert "\n" not in str(refusal.value)
