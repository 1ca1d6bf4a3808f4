import io
from dataclasses import replace

import numpy as np
import pytest

from emg_ie_ros.devices.glove.calibration import Calibration
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.write import write_bag
from support.commands import refusal, run
from support.glove_recording import label_at, session
from support.gloves import STRAIGHT, UNLOADED, AnalogGlove, CyberGlove
from support.processes import wait_until


@pytest.fixture
def wearer(monkeypatch):
    """`wearer(glove, steps)` takes up the next of the `steps` at each prompt, and keeps those."""
    monkeypatch.setattr("emg_ie_ros.devices.glove.calibrating.MEASURING_SECONDS", 0.2)

    def follow(glove, steps):
        prompts, steps = [], iter(steps)

        def comply(prompt):
            prompts.append(prompt)
            glove.values = next(steps)
            sent = glove.count
            wait_until(lambda: glove.count > sent + 5 or glove.count < sent)

        monkeypatch.setattr("builtins.input", comply)
        return prompts

    return follow


def test_calibration_gives_a_cyberglove_radians_and_leaves_out_a_dead_sensor(
    tmp_path, wearer, caplog
):
    output = tmp_path / "mine.yaml"
    with CyberGlove(tmp_path / "port") as glove:
        wearer(glove, [[50] * 18, [150] * 4 + [50] + [150] * 13])
        options = ("--driver", "cyberglove18", "--port", glove.port, "--output", output)
        glove.values = [50] * 18
        assert "9 of 10 sensors" in run("glove", "calibrate", *options, "--degrees", 90, 0)
    assert "bend_index_mcp" in caplog.text
    calibration = Calibration.load("cyberglove18", output)
    assert calibration.units[:6] == ("count", "rad", "rad", "count", "count", "rad")
    assert calibration.apply(np.full((1, 18), 100.0))[0, :2] == pytest.approx([100, np.pi / 4])


def test_a_second_calibration_adds_to_the_file(tmp_path, wearer):
    output = tmp_path / "mine.yaml"
    with AnalogGlove(tmp_path / "port") as glove:
        for sensor, prompt in (("force_thumb_tip", "200 g"), ("bend_thumb", "60 degrees")):
            prompts = wearer(glove, [[1000] * 24, [3000] * 24])
            loads = ("--grams", 0, 200, "--degrees", 0, 60, "--sensors", sensor)
            run("glove", "calibrate", "--port", glove.port, *loads, "--output", output)
            assert prompt in prompts[1]
    values = Calibration.load("analog", output).apply(np.full((1, 24), 2.0))[0]
    assert (values[0], values[6]) == pytest.approx((np.radians(30), 0.980665))


def test_a_calibration_that_fails_writes_nothing(tmp_path, wearer, monkeypatch):
    output, notes = tmp_path / "mine.yaml", tmp_path / "notes.txt"
    notes.write_text("mine")
    command = ("glove", "calibrate", "--port", tmp_path / "port", "--output")
    assert "is absent" in refusal(*command, output)
    assert "not a glove calibration" in refusal(*command, notes)
    assert "there is no folder" in refusal(*command, tmp_path / "no" / "mine.yaml")
    assert "no sensor matches 'toe'" in refusal(*command, output, "--sensors", "toe")
    assert "two or more" in refusal(*command, output, "--degrees", 5, 5)
    assert "baud" in refusal(*command, output, "--baud", -5)
    with AnalogGlove(tmp_path / "port") as glove:
        monkeypatch.setattr("sys.stdin", io.StringIO())
        assert "run this in a terminal" in refusal(*command, output)
        wearer(glove, [STRAIGHT + UNLOADED] * 3)
        assert "no sensor followed" in refusal(*command, output)
    assert not output.exists()
    assert notes.read_text() == "mine"


def test_a_bag_is_labelled_into_a_bag_or_a_table_and_never_overwritten(tmp_path):
    bag = tmp_path / "session"
    write_bag([replace(session(), labels=None)], bag)
    command = ("glove", "label", bag, "--names", "pinch", "power", "--output")
    for output in (tmp_path / "labelled", tmp_path / "labelled.csv"):
        assert "2 pinch, 1 power" in run(*command, output)
        (labelled,) = read_recordings([output])
        assert label_at(labelled, 2.5, 4, 10) == ["rest", "pinch", "power"]
        np.testing.assert_allclose(labelled.lead.samples, session().lead.samples)
    assert "this command's input" in refusal(*command, bag)
    assert "cannot write .mat" in refusal(*command, tmp_path / "labelled.mat")
    assert "--names" in refusal("glove", "label", bag, "--output", tmp_path / "other")
