import asyncio
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.dashboard.commands import COMMANDS, parse
from emg_ie_ros.dashboard.jobs import Jobs
from emg_ie_ros.errors import InputError
from support.dashboard import Trainer

CALIBRATION = {"gestures": ["fist"], "repetitions": 2, "move_seconds": 1, "rest_seconds": 0.5}
VALUES = st.recursive(st.none() | st.booleans() | st.integers() | st.floats() | st.text(), st.lists)


@given(st.sampled_from(sorted(COMMANDS)), st.data())
def test_any_body_is_either_refused_or_kept_as_it_is(command, data):
    objects = st.fixed_dictionaries(dict.fromkeys(COMMANDS[command], VALUES))
    body = data.draw(st.binary() | (objects | VALUES).map(lambda value: json.dumps(value).encode()))
    try:
        fields = parse(command, body)
    except InputError:
        return
    assert fields == json.loads(body)
    json.dumps(fields, allow_nan=False, ensure_ascii=False).encode()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("gestures", "fist"),
        ("gestures", []),
        ("gestures", [" "]),
        ("gestures", ["a\0b"]),
        ("gestures", ["\ud800"]),
        ("repetitions", True),
        ("repetitions", 2.5),
        ("repetitions", 2**32),
        ("move_seconds", "2"),
        ("rest_seconds", float("inf")),
    ],
)
def test_a_bad_field_is_named(field, value):
    assert parse("calibrate", json.dumps(CALIBRATION).encode()) == CALIBRATION
    with pytest.raises(InputError, match=f"^{field.replace('_', ' ')} must be"):
        parse("calibrate", json.dumps(CALIBRATION | {field: value}).encode())


def calibrate(*steps):
    """Each step is called with the jobs and the trainer's newest request."""
    trainer = Trainer()
    jobs = Jobs(trainer)

    async def run():
        jobs.start("calibrate", CALIBRATION)
        for step in (*steps, lambda *_: None):
            for _ in range(10):
                await asyncio.sleep(0)
            step(jobs, trainer.requests[-1])

    asyncio.run(run())
    assert jobs.current() is None
    (result,) = jobs.results
    return result, trainer.requests


def test_a_calibration_trains_on_what_it_recorded_and_keeps_every_warning():
    result, (record, train) = calibrate(
        lambda _, request: request.end(message="recorded", recording="monday", warnings=["a"]),
        lambda _, request: request.end(message="trained", warnings=["a", "b"]),
    )
    assert (record.name, record.fields) == ("record", CALIBRATION)
    assert (train.name, train.fields) == ("train", {"recordings": ["monday"]})
    assert (result["verdict"], result["message"]) == ("done", "recorded\ntrained")
    assert result["warnings"] == ["a", "b"]


def test_a_failed_recording_is_not_trained_on():
    result, requests = calibrate(lambda _, request: request.end(False, "emg is silent"))
    assert (result["verdict"], result["message"], len(requests)) == ("failed", "emg is silent", 1)


def test_a_cancel_that_is_too_late_for_the_recording_still_stops_the_training():
    def cancel_too_late(jobs, request):
        request.cancel = lambda: request.end(recording="monday")
        jobs.cancel()

    result, _ = calibrate(cancel_too_late)
    assert result["verdict"] == "cancelled"
