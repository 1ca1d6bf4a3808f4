"""The accuracy that the product promises, on the public recordings."""

import json
import os

import pytest

from emg_ie_ros.evaluation.protocols.running import Run, run_protocols
from emg_ie_ros.evaluation.protocols.subjects import FIRST_SESSIONS, SECOND_SESSIONS
from emg_ie_ros.evaluation.workers import Workers
from support.commands import refusal, run


def outcomes(data, *names):
    return [result.overall for result in run_protocols(data, list(map(Run, names))).values()]


@pytest.mark.parametrize(
    ("name", "baseline", "target"),
    [("rounds", 0.968, 0.983), ("grasps", 0.798, 0.90), ("many-gestures", 0.855, 0.96)],
)
def test_accuracy_on_held_gestures(data, name, baseline, target):
    (found,) = outcomes(data, name)
    assert found.baseline["accuracy"] == pytest.approx(baseline, abs=0.01)
    assert found.model["accuracy"] >= target


def test_cued_streams_with_an_untaught_gesture_and_an_added_one(data):
    same, unknown, added = outcomes(data, "same-session", "unknown-gesture", "added-gesture")
    assert same.baseline["accuracy"] == pytest.approx(0.891, abs=0.01)
    assert same.model["accuracy"] >= 0.92
    assert added.model["accuracy"] >= same.model["accuracy"] - 0.01
    ours, theirs = unknown
    assert theirs["untaught_movement"] == pytest.approx(0.822, abs=0.02)
    assert ours["right_movement"] >= theirs["right_movement"]
    assert ours["wrong_movement"] <= theirs["wrong_movement"]
    assert ours["untaught_movement"] <= 0.2
    assert ours["onset_delay_ms"] <= theirs["onset_delay_ms"] + 75
    assert ours["rest_movement"] <= theirs["rest_movement"]


def test_adapting_to_an_armband_that_was_put_on_again(data):
    (found,) = outcomes(data, "redonned")
    assert found.baseline["accuracy"] == pytest.approx(0.59, abs=0.01)
    assert found.model["accuracy"] >= 0.83
    assert found.model["worst_change"] >= -0.03


def test_the_2021_papers_experiment(data):
    (found,) = outcomes(data, "whole-trials")
    assert found.model["accuracy"] >= 0.82


def test_halves_are_three_repetitions_even_in_a_torn_file(data):
    split = FIRST_SESSIONS.read(data / "myo-readings" / "64917-1")
    for first, second in zip(split.train[1:], split.test[1:], strict=True):
        assert first.lead.counters[-1] < second.lead.counters[0]
        for half in (first, second):
            assert sum(name != "rest" for name, _, _ in half.stretches()) == 3
    assert FIRST_SESSIONS.subjects(data).keys() == SECOND_SESSIONS.subjects(data).keys()


def test_a_dask_cluster_gives_the_serial_figures(data, tmp_path):
    distributed = pytest.importorskip("distributed")
    people = tmp_path / "cote-allard" / "EvaluationDataset"
    people.mkdir(parents=True)
    for name in ("Female0", "Male0"):
        (people / name).symlink_to(data / people.relative_to(tmp_path) / name)
    command = "protocols", tmp_path, "--only", "rounds", "--json"
    assert "Côté-Allard" in run(*command, tmp_path / "serial")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        run(*command, tmp_path / "dask", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    serial, dask = (json.loads((tmp_path / name).read_text()) for name in ("serial", "dask"))
    assert list(serial["rounds"]["subjects"]) == ["Female0", "Male0"]
    assert dask == serial


def test_jobs_run_in_other_processes_and_come_back_in_order():
    shares = []
    process, *others = Workers(jobs=2).run([os.getpid, int, list], shares.append)
    assert process != os.getpid()
    assert (others, shares) == ([0, []], [1 / 3, 2 / 3, 1])


def test_missing_data_and_unknown_names_are_refused(tmp_path):
    assert "emg-ie fetch kanoga" in refusal("protocols", tmp_path, "--only", "many-gestures")
    assert "no protocol 'grasp'" in refusal("protocols", tmp_path, "--only", "grasp")
    assert "own window" in refusal("protocols", tmp_path, "--window", 1)
