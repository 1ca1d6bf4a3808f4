"""Confirming, recalibrating, extending and mending a running model. The signal is simulated."""

import re
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace

import pytest

from emg_ie_ros.action import Adapt
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.model import Model
from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.pose_topic import HeardPoses
from emg_ie_ros.nodes.trainer.goals import Goals
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.retraining.job import Job
from emg_ie_ros.retraining.keeper import Keeper
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.tasks import Candidate
from support import simulated
from support.browser import chromium, dashboard_address, opened
from support.processes import ros_arguments, wait_until
from support.trainer import Client, HastyWearer, outcome, refused, succeeded

DOUBTING = ("flexion", "open")


class Rig:
    def __init__(self, start, probe, folder, switched_off):
        self.file = folder / "model.npz"
        replace(simulated.model(), switched_off=switched_off).save(self.file)
        self.wearer, self.client, self._start = HastyWearer(probe), Client(probe), start
        self._models = probe.listen(ModelFile, "model", qos.LATCHED)
        self.trainer = start("node", "trainer", *ros_arguments(model=self.file, store=folder))
        wait_until(lambda: self.client.store().get("folder", "").endswith("-simulated"))

    def calibrate(self, *arguments):
        self.wearer.cues.clear()
        command = self._start("calibrate", *arguments)
        assert command.wait() == 0, command.output
        return command.output

    def cued(self):
        return [name for name in self.wearer.cues if name not in ("rest", "")]

    def running(self):
        active = self.client.store()["active"]
        wait_until(lambda: self._models and self._models[-1].name == active)
        return Model.from_bytes(self._models[-1].data.tobytes())


def test_confirming_recalibrating_and_adding_a_position(start, probe, tmp_path):
    rig = Rig(start, probe, tmp_path, DOUBTING)
    client, wearer = rig.client, rig.wearer
    warnings = " ".join(succeeded(client.do("remove_gesture", gesture="extension"))["warnings"])
    assert "switched off until you confirm them: flexion, open" in warnings
    assert "the hand also ignores fist, pinch_index" in warnings
    assert "the hand also ignores" in outcome(client.roll_back())["message"]

    rig.calibrate("--confirm", "--follow-up", 0)
    assert (rig.cued(), rig.running().switched_off) == (list(DOUBTING), ())
    refused(client.do("adapt", options=["confirm=true"]), "nothing to confirm")
    refused(client.do("adapt", options=["ramp=true"]), "set `labelled`")
    refused(client.do("train", paths=["a.csv"], options=["ramp=true"]), "leave one out")

    wearer.wearer = Wearer(take=4, turn=2)
    assert "learn from the next 40 s" in rig.calibrate("--quick", "--follow-up", 40)
    quick = rig.running()
    wearer.play(simulated.recording(take=5, repetitions=2, turn=2).lead.samples)
    rig.trainer.wait_for("s without labels")
    assert client.store()["active"].endswith("-follow_up")
    assert rig.running().id != quick.id
    assert simulated.accuracy(rig.running(), simulated.unseen(turn=2)) > 0.95

    # To the model, a raised arm is another change of every gesture's pattern.
    wearer.wearer = Wearer(take=6, turn=3)
    assert simulated.accuracy(rig.running(), simulated.unseen(turn=3)) < 0.7
    output = rig.calibrate("--also", "--position", "arm raised", "--everyday", 4)
    assert "Added to rest, extension" in output
    assert len(rig.cued()) == 10
    for turn in (2, 3):
        assert simulated.accuracy(rig.running(), simulated.unseen(turn=turn)) > 0.85


def test_a_wearer_who_never_moved_changes_nothing(start, probe, tmp_path):
    rig = Rig(start, probe, tmp_path, DOUBTING)
    rig.wearer.wearer.effort = 0.0
    for options in (["confirm=true"], ["also=true"], []):
        refused(rig.client.do("adapt", labelled=True, options=options), "rest")
    assert rig.client.store()["active"] == "000-given"


@pytest.mark.parametrize(
    ("off", "unasked", "runs"), [("open", True, False), ("open", False, True), ("fist", True, True)]
)
def test_the_opener_is_never_switched_off_unasked(probe, tmp_path, off, unasked, runs):
    keeper = Keeper(tmp_path, Packed.of(simulated.model()), dict)
    candidate = Candidate(Packed.of(replace(simulated.model(), switched_off=(off,))), "", False)
    worker = SimpleNamespace(call=lambda *_: candidate)
    job = Job("relearn", None, SimpleNamespace(take=lambda: worker), unasked)
    store = keeper.open(simulated=False)
    goals = Goals(job, keeper, store, None, None, HeardPoses(probe), None)
    with store.writing(), nullcontext() if runs else pytest.raises(InputError, match="not open"):
        goals.adapt(Adapt.Goal(paths=["signal.csv"]))
    assert keeper.running.model.switched_off == ((off,) if runs else ())


def test_recording_again_keeps_what_was_added_or_refuses_before_the_cue(start, probe, tmp_path):
    rig = Rig(start, probe, tmp_path, ())
    rig.calibrate("fist", "open", "--name", "first", "--force")
    rig.calibrate("flexion", "--add", "--force")
    rig.calibrate("fist", "--again", "first", "--name", "second", "--force")
    assert set(rig.running().classes) == {"rest", "fist", "open", "flexion"}

    succeeded(outcome(rig.client.activate("000-given")))
    rig.wearer.cues.clear()
    again = {"recordings": ["second"], "options": ["again=true", "gesture=fist"]}
    refused(rig.client.do("train", **again), "is not from that recording")
    assert rig.wearer.cues == []


def test_the_page_confirms_and_records_one_repetition_again(start, probe, tmp_path):
    expect = pytest.importorskip("playwright.sync_api").expect
    rig = Rig(start, probe, tmp_path, DOUBTING)
    start("node", "classifier", *ros_arguments(model=rig.file))
    with chromium() as browser:
        address = dashboard_address(start("node", "dashboard", *ros_arguments(port=0)))
        with opened(browser, address) as page:
            expect(page.locator("#switched-off-names")).to_have_text("flexion, open")
            expect(page.locator("#memberships .off")).to_have_count(2)
            rig.wearer.stalling = True
            page.get_by_role("button", name="Confirm now").click()
            expect(page.locator("#pose-words")).to_have_text("Wrist bent towards the palm")
            expect(page.locator("#countdown")).to_have_text(re.compile(r"[1-4] s"))
            page.get_by_role("button", name="Cancel").click()
            expect(page.locator("#results")).to_contain_text("Confirmation: cancelled")
            rig.wearer.stalling, rig.wearer.cues = False, []
            page.get_by_role("button", name="Confirm now").click()
            expect(page.locator("#results")).to_contain_text("Confirmation: done")
            expect(page.locator("#switched-off")).to_be_hidden()
            assert rig.cued() == list(DOUBTING)

            rig.wearer.slips = {4: "open"}
            output = rig.calibrate("fist", "open", "--name", "first", "--force")
            assert "repetition 3 of 'fist' was like 'open'" in output
            assert "emg-ie calibrate fist --again first" in output
            expect(page.locator("#findings li").first).to_contain_text("repetition 3 was like open")
            rig.wearer.slips, rig.wearer.cues = {}, []
            page.get_by_role("button", name="Record fist again").click()
            expect(page.locator("#results")).to_contain_text("Replaced repetition 3 of fist")
            expect(page.locator("#findings small")).to_have_text(["distinct"] * 2)
    assert rig.cued() == ["fist"]
    store = rig.client.store()
    assert store["active"] == store["models"][-1]["name"]
    mended = read_recordings([f"{store['folder']}/recordings/{store['recordings'][-1]['name']}"])
    names = [stretch.name for part in mended for stretch in part.stretches()]
    assert (names.count("fist"), names.count("open")) == (4, 4)
