import os
import re
from pathlib import Path
from xml.etree.ElementTree import canonicalize

import pytest

from emg_ie_ros.nodes.common.context import ros_context, warn_of_zenoh
from emg_ie_ros.resources import share
from emg_ie_ros.versions import ros_release
from support.processes import ros_arguments

VARIABLES = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"


@pytest.fixture
def profiles(monkeypatch, tmp_path):
    """Starts ROS in an empty folder, and gives the profiles that Fast DDS was told of."""
    monkeypatch.chdir(tmp_path)
    for variable in VARIABLES:
        monkeypatch.setenv(variable, "")  # So that it is put back afterwards.
        monkeypatch.delenv(variable)

    def named():
        with ros_context():
            return [os.environ[variable] for variable in VARIABLES if variable in os.environ]

    return named


def test_the_packages_dds_profile_is_the_default(profiles):
    name = "fastrtps.xml" if ros_release() == "jazzy" else "fastdds.xml"
    assert profiles() == [str(share("config", name))]


def test_the_two_profiles_differ_only_in_spelling():
    older, newer = (
        canonicalize(from_file=share("config", name), strip_text=True)
        for name in ("fastrtps.xml", "fastdds.xml")
    )
    assert older.replace("heartbeatPeriod", "heartbeat_period") == newer


def test_fast_dds_reads_the_profile_without_complaint(start):
    node = start("node", "wearer")
    node.wait_for("ready")
    assert node.interrupt() == 0
    assert "error" not in node.output.lower()


def test_with_the_profile_nobody_uses_a_shared_memory_port(probe, start):
    node = start("node", "wearer")
    probe.wait_for_status("wearer")
    for process in (node.popen.pid, "self"):
        assert not re.findall(
            r"/dev/shm/fast\w+_port\d+", Path(f"/proc/{process}/maps").read_text()
        )


@pytest.mark.parametrize("variable", VARIABLES)
def test_a_users_dds_profile_stays_in_force(profiles, monkeypatch, variable):
    monkeypatch.setenv(variable, "mine.xml")
    assert profiles() == ["mine.xml"]


def test_so_does_one_in_the_working_folder(profiles, tmp_path):
    (tmp_path / "DEFAULT_FASTRTPS_PROFILES.xml").touch()
    assert profiles() == []


def test_a_node_starts_where_no_log_can_be_written(start, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "file" / "log"))
    node = start("node", "wearer", *ros_arguments(seed=1))
    node.wait_for("ready")
    assert "no log is kept" in node.output


@pytest.mark.parametrize(("middleware", "warned"), [("zenoh", True), ("fastrtps", False)])
def test_local_discovery_is_not_promised_under_zenoh(middleware, warned, monkeypatch, caplog):
    monkeypatch.setenv("RMW_IMPLEMENTATION", f"rmw_{middleware}_cpp")
    warn_of_zenoh.cache_clear()
    warn_of_zenoh()
    assert ("Zenoh ignores ROS_AUTOMATIC_DISCOVERY_RANGE" in caplog.text) == warned
