import shutil
from pathlib import Path

import pytest

from emg_ie_ros.msg import Signal
from support.gloves import LucidGlove
from support.myo import Armband, Dongle
from support.processes import wait_until

pytest.importorskip("launch_ros", reason="launch_ros comes only with a system ROS")
ROS2 = shutil.which("ros2")
LAUNCH_FILE = Path(__file__).parents[2] / "launch" / "robot.launch.py"


def test_arguments_choose_the_devices_and_override_a_parameter_file(start, probe, tmp_path):
    (tmp_path / "own.yaml").write_text(
        "/**/eeg: {ros__parameters: {channels: [1, 2, 3], driver: lsl}}"
    )
    heard = {name: probe.listen(Signal, f"/arm/{name}") for name in ("emg", "eeg", "glove")}
    with Dongle(tmp_path / "dongle", Armband()) as dongle, LucidGlove(tmp_path / "glove") as glove:
        launch = start(
            *("launch", LAUNCH_FILE, "namespace:=arm", f"params:={tmp_path / 'own.yaml'}"),
            *(f"emg_port:={dongle.port}", "glove:=lucid", f"glove_port:={glove.port}"),
            *("eeg:=brainflow", "eeg_device:=-1", "trainer:=false", "dashboard:=false"),
            program=ROS2,
        )
        wait_until(lambda: all(heard.values()), "every signal")
        assert [messages[0].channels for messages in heard.values()] == [8, 3, 5]
        probe.wait_for_status("arm/classifier")
        probe.wait_for_status("arm/hand")
        assert launch.interrupt() == 0
    assert "process has died" not in launch.output


def test_a_missing_parameter_file_starts_nothing(start, tmp_path):
    launch = start("launch", LAUNCH_FILE, f"params:={tmp_path / 'own.yaml'}", program=ROS2)
    assert launch.wait() != 0
    assert "is not a file" in launch.output
    assert "process started" not in launch.output
