import json

from emg_ie_ros.msg import Cue
from support.commands import refusal, run
from support.cued import AWKWARD, cued, saved, saved_model
from support.processes import wait_until


def test_a_replay_is_marked_open_loop(tmp_path):
    files = "--recording", saved(tmp_path, "a.csv", cued(take=1)), "--model", saved_model(tmp_path)
    assert "open-loop" in run("motion-test", *files, "--json", tmp_path / "out.json")
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert found["open_loop"]
    assert [trial["gesture"] for trial in found["trials"]] == [*AWKWARD] * 3
    assert found["completion_rate"] > 0.5
    assert 0 < found["selection_time_ms"] < 900 < found["completion_time_ms"] < 2000
    assert "no gesture 'wave'" in refusal("motion-test", *files, "--gestures", "wave")
    assert "together" in refusal("motion-test", *files[:2])


def test_a_simulated_wearer_follows_the_live_prompts(start, probe, tmp_path):
    cues = probe.listen(Cue, "cue")
    start("demo", "--headless").wait_for("cue:")
    options = "--gestures", "fist,flexion", "--repetitions", 1, "--rest", 2, "--timeout", 60
    test = start("motion-test", *options, "--json", tmp_path / "out.json")
    assert test.wait() == 0
    assert "make and hold >> fist <<" in test.output
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert not found["open_loop"]
    assert found["gestures"].keys() == {"fist", "flexion"}
    assert found["completion_rate"] > 0
    wait_until(lambda: any(cue.duration == 60 for cue in cues), "a prompt on cue")
