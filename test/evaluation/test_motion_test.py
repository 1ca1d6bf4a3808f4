import math
from itertools import count

import pytest

from emg_ie_ros.evaluation.motion_test import Conductor, Plan, Trial, mean_figures


def trial_of(*stages):
    """Each stage is a number of decisions, 0.1 s apart, with their forced choice and output."""
    trial, times = Trial("fist", prompted=0.0, timeout=5.0), count(0.1, 0.1)
    for decisions, best, gesture in stages:
        for _ in range(decisions):
            trial.push(next(times), best, gesture)
    return trial


def test_times_run_from_the_movement_and_right_decisions_add_up():
    trial = trial_of(
        (7, "rest", "rest"),
        (2, "fist", "unknown"),
        (4, "fist", "fist"),
        (3, "open", "open"),
        (20, "fist", "fist"),
    )
    assert trial.figures == pytest.approx(
        {
            "completion_rate": 1,
            "selection_time_ms": 200,
            "completion_time_ms": 1400,
            "wrong_movement": 3 / 15,
        }
    )


def test_a_trial_that_runs_out_of_time_has_no_completion_time():
    late = trial_of((45, "rest", "rest"), (20, "fist", "fist"))
    assert late.over
    assert math.isnan(late.figures["completion_time_ms"])
    figures = mean_figures([late, trial_of((10, "fist", "fist"))])
    assert figures["completion_rate"] == 0.5
    assert figures["completion_time_ms"] == pytest.approx(900)


def test_a_pause_in_the_signal_completes_nothing():
    trial = Trial("fist", prompted=0.0, timeout=5.0)
    trial.push(3.0, "fist", "fist")
    assert not trial.completed


def test_each_gesture_is_prompted_in_each_round_with_rests_between():
    conductor = Conductor(Plan(repetitions=2), ["rest", "fist", "open"])
    prompts, times = ["rest"], count(0, 0.1)
    while not conductor.finished:
        doing = "fist" if prompts[-1] == "fist" else "rest"
        if prompt := conductor.push(next(times), doing, doing):
            prompts.append(prompt.name)
    assert prompts[1::2] == ["rest"] * 5
    assert set(prompts[2:5:2]) == set(prompts[6::2]) == {"fist", "open"}
    assert [trial.completed for trial in conductor.trials] == [p == "fist" for p in prompts[2::2]]
