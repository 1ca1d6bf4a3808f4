import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

from emg_ie_ros.errors import InputError
from emg_ie_ros.hand.urdf import expand, load_description
from emg_ie_ros.resources import share
from support.hand_rig import hand, poses

CONTROLLERS = share("config", "controllers.yaml")


def tool(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Error" not in result.stderr
    return result.stdout


@pytest.fixture(params=["left", "right"])
def urdf(request, tmp_path):
    path = tmp_path / "hand.urdf"
    path.write_text(expand(side=request.param, controllers=str(CONTROLLERS)))
    return path


def test_urdfdom_accepts_it(urdf):
    assert "root Link: world" in tool("check_urdf", urdf)


def test_gazebos_converter_keeps_every_joint_and_the_plugin(urdf):
    model = ElementTree.fromstring(tool("ign", "sdf", "-p", urdf)).find("model")
    hinges = {joint.get("name") for joint in model.findall("joint[@type='revolute']")}
    assert hinges == set(hand().names)
    assert model.findtext("joint[@name='mount']/parent") == "world"
    assert model.findtext("plugin/parameters") == str(CONTROLLERS)


def test_description_controllers_and_poses_name_the_same_joints():
    robot = ElementTree.fromstring(expand(controllers=str(CONTROLLERS)))
    controller = yaml.safe_load(CONTROLLERS.read_text())["hand_controller"]["ros__parameters"]
    interfaces = [joint.get("name") for joint in robot.findall("ros2_control/joint")]
    assert list(hand().names) == controller["joints"] == interfaces
    assert {joint for pose in poses().poses.values() for joint in pose} == set(hand().names)
    assert len(hand().names) == 19


def test_inertias_are_those_of_real_bodies():
    inertials = {link.name: link.inertial for link in hand().links}
    for joint in hand().driven:
        small, middle, large = sorted(inertials[joint.child].moments)
        assert 0 < large <= small + middle
        assert inertials[joint.child].mass > 0.002
        assert joint.effort > 0
    assert 0.6 < sum(inertial.mass for inertial in inertials.values() if inertial) < 1.0


def test_the_left_hand_mirrors_the_right():
    pose = poses().find("pinch_little+flexion+ulnar+supination")
    left, right = hand("left").frames(pose), hand("right").frames(pose)
    mirror = np.diag([1, -1, 1, 1])
    for link, frame in right.items():
        assert left[link] == pytest.approx(mirror @ frame @ mirror)


def test_it_has_only_shapes_that_the_dashboard_draws():
    kinds = {shape.kind for link in hand().links for shape in link.shapes}
    assert kinds == {"box", "cylinder", "sphere"}


def test_rviz_is_given_a_frame_of_the_hand():
    view = yaml.safe_load(share("config", "hand.rviz").read_text())["Visualization Manager"]
    assert view["Global Options"]["Fixed Frame"] == hand().root


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("not xml", "cannot read"),
        ("<robot/>", "one tree"),
        ("<robot><link name='a'/></robot>", "no revolute joint"),
        (
            "<robot><link name='a'/><link name='b'/><joint name='j' type='revolute'>"
            "<parent link='a'/><child link='b'/></joint></robot>",
            "j needs a range",
        ),
    ],
)
def test_an_unusable_description_is_refused(tmp_path, text, complaint):
    (tmp_path / "hand.urdf").write_text(text)
    with pytest.raises(InputError, match=complaint):
        load_description(path=tmp_path / "hand.urdf")
