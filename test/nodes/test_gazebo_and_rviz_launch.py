"""The launch files under ROS 2 launch, with real nodes of this package.

Gazebo, ros2_control and RViz do not run. A script in each program's place records its arguments.
"""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from emg_ie_ros.resources import share
from support import commands
from support.hand_rig import hand
from support.processes import wait_until
from support.simulated import write_plain_csv

pytest.importorskip("launch_ros", reason="launch_ros comes only with a system ROS")

PROGRAMS = {
    "ros_gz_sim": "create",
    "ros_gz_bridge": "parameter_bridge",
    "controller_manager": "spawner",
    "robot_state_publisher": "robot_state_publisher",
    "rviz2": "rviz2",
}
GZ_SIM = """
from launch import LaunchDescription
from launch.actions import LogInfo
from launch.substitutions import LaunchConfiguration

def generate_launch_description():
    return LaunchDescription([LogInfo(msg=["gz sim ", LaunchConfiguration("gz_args")])])
"""


@pytest.fixture
def launch(start, tmp_path):
    prefix = tmp_path / "prefix"
    files = {"share/ros_gz_sim/launch/gz_sim.launch.py": GZ_SIM}
    for package, program in PROGRAMS.items():
        record = tmp_path / program
        files[f"share/ament_index/resource_index/packages/{package}"] = ""
        files[f"lib/{package}/{program}"] = (
            f'#!/bin/sh\nprintf "%s\\n" "$@" > {record}.part && mv {record}.part {record}\n'
        )
    for name, content in files.items():
        (prefix / name).parent.mkdir(parents=True, exist_ok=True)
        (prefix / name).write_text(content)
        (prefix / name).chmod(0o755)
    environment = os.environ | {"AMENT_PREFIX_PATH": f"{prefix}:{os.environ['AMENT_PREFIX_PATH']}"}
    return lambda name, *arguments: start(
        "launch", share("launch", name), *arguments, program=shutil.which("ros2"), env=environment
    )


def arguments_of(record):
    wait_until(record.exists, f"{record.name} to start")
    return record.read_text().splitlines()


def parameters_of(record):
    words = arguments_of(record)
    files = [Path(words[at + 1]) for at, word in enumerate(words) if word == "--params-file"]
    sections = [yaml.safe_load(file.read_text())["/**"]["ros__parameters"] for file in files]
    return {key: value for section in sections for key, value in section.items()}


def test_with_no_files_the_simulated_wearer_commands_gazebos_controller(launch, probe, tmp_path):
    sent = probe.listen(JointTrajectory, "/hand_controller/joint_trajectory")
    process = launch("gazebo.launch.py", "gui:=false", "rviz:=true")
    process.wait_for("gz sim -r -s empty.sdf")
    spawned = arguments_of(tmp_path / "spawner")
    controllers = yaml.safe_load(Path(spawned[3]).read_text())
    assert set(spawned[:2]) < set(controllers["controller_manager"]["ros__parameters"])
    described = parameters_of(tmp_path / "robot_state_publisher")
    assert f"<parameters>{spawned[3]}</parameters>" in described["robot_description"]
    assert parameters_of(tmp_path / "rviz2") == {"use_sim_time": True}

    states = probe.connected_publisher(JointState, "joint_states")
    straight = JointState(name=hand().names, position=[0.0] * len(hand().names))
    wait_until(lambda: states.publish(straight) or sent, "a trajectory")
    assert sent[0].joint_names == controllers["hand_controller"]["ros__parameters"]["joints"]
    assert process.interrupt() == 0
    assert "process has died" not in process.output


def test_a_recording_without_a_model_starts_nothing(launch, tmp_path):
    process = launch("gazebo.launch.py", f"recording:={tmp_path}")
    assert process.wait() != 0
    assert "needs model:=" in process.output
    assert "process started" not in process.output


def test_the_view_gets_the_description_and_the_configuration(launch, tmp_path):
    assert launch("view.launch.py", "side:=left", "use_sim_time:=true").wait() == 0
    described = parameters_of(tmp_path / "robot_state_publisher")
    assert described["use_sim_time"] is True
    assert '<axis xyz="0 0 -1"/>' in described["robot_description"]
    assert Path(arguments_of(tmp_path / "rviz2")[1]).is_file()


def test_a_model_and_a_recording_replace_the_simulated_wearer(launch, tmp_path):
    rng = np.random.default_rng(0)
    labels = np.repeat(["rest", "fist"] * 4, 400)
    samples = rng.normal(size=len(labels)) * np.where(labels == "fist", 20, 1)
    recording, model = tmp_path / "my arm.csv", tmp_path / "my arm.npz"
    write_plain_csv(recording, samples[:, None], labels)
    commands.run("train", recording, "--rate", 200, "--output", model)
    process = launch("gazebo.launch.py", f"model:={model}", f"recording:={recording}", "rate:=200")
    process.wait_for("ready with model")
    process.wait_for(f"ready to play emg of {recording}")
    process.wait_for("driver trajectory")
    assert "wearer" not in process.output
    assert process.interrupt() == 0
