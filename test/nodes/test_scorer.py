import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from support.commands import run
from support.cued import cued, saved, saved_model
from support.processes import ros_arguments

LAUNCH_FILE = Path(__file__).parents[2] / "launch" / "replay.launch.py"


@pytest.fixture
def launch(start, tmp_path):
    pytest.importorskip("launch_ros", reason="launch_ros comes only with a system ROS")
    model = f"model:={saved_model(tmp_path)}"
    program = shutil.which("ros2")
    return lambda *more: start("launch", LAUNCH_FILE, model, *more, program=program, cwd=tmp_path)


def test_the_live_graph_scores_as_the_files_do(start, tmp_path):
    model, folder = saved_model(tmp_path), tmp_path / "takes"
    for take in (1, 2):
        # Few enough blocks for the queues to hold them all, however slow the machine is.
        saved(folder, f"{take}.csv", cued(take, 1, ("=1+1",))[:800])
    run("evaluate", folder, "--model", model, "--json", tmp_path / "offline.json")
    scorer = start("node", "scorer", *ros_arguments(model=model, report=tmp_path / "live.json"))
    start("node", "classifier", *ros_arguments(model=model)).wait_for("ready")
    scorer.wait_for("ready")
    playing = ros_arguments(recording=folder, speed=4, wait_for="[classifier, scorer]")
    start("node", "replay", *playing)
    assert scorer.wait() == 0
    live, offline = (json.loads((tmp_path / f"{n}.json").read_text()) for n in ("live", "offline"))
    assert live["model"]["decisions"] == 302
    assert (live["model"], live["baseline"]) == (offline["model"], offline["baseline"])


@pytest.mark.parametrize("labelled", [True, False])
def test_the_launch_writes_its_report_and_exits(labelled, launch, tmp_path):
    recording = cued(1, 1, ("=1+1",))
    saved(tmp_path, "200", recording if labelled else replace(recording, labels=None))
    process = launch("recording:=200", "rate:=200", "speed:=4")
    assert process.wait() == 0
    assert "process has died" not in process.output
    assert ("Accuracy, forced choice" in process.output) == labelled
    assert "Decisions over time" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_launch_fails_when_a_node_does(launch, tmp_path):
    process = launch("recording:=absent.csv")
    assert process.wait() != 0
    assert "there is no recording absent.csv" in process.output
    assert not (tmp_path / "report.html").exists()
