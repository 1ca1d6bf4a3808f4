"""The whole chain in real processes: Myo over bleak, the classifier, and an Ability Hand."""

from emg_ie_ros.msg import Gesture
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.write import write_csv
from support.ability_hand import AbilityHand
from support.commands import run
from support.processes import ros_arguments, wait_until
from support.radio import start_with_myo

TRAINING_ROWS = 8000
REACTION_ROWS = 300


def test_a_recorded_fist_closes_the_hand_and_a_lost_armband_leaves_it_closed(
    data, start, probe, tmp_path
):
    session = data / "myo-readings" / "10000-1"
    recordings = read_recordings(session / f"{gesture}.txt" for gesture in (1, 2, 7))
    write_csv([recording[:TRAINING_ROWS] for recording in recordings], tmp_path / "training.csv")
    run("train", tmp_path / "training.csv", "--output", tmp_path / "model.npz")
    unseen = recordings[-1][TRAINING_ROWS:]
    holds = {name: rows for name, rows in unseen.holds() if rows.stop - rows.start > 900}

    def wear(name):
        samples = unseen.lead.samples[holds[name]][REACTION_ROWS:-REACTION_ROWS]
        arguments = ros_arguments(transport="bluetooth")
        return start_with_myo(start, samples, tmp_path, "node", "myo", *arguments)

    gestures = probe.listen(Gesture, "/gesture")
    with AbilityHand(tmp_path / "hand") as hand:
        start("node", "hand", *ros_arguments(driver="ability", port=hand.port))
        start("node", "classifier", *ros_arguments(model=tmp_path / "model.npz"))
        myo = wear("rest")
        wait_until(lambda: hand.commands, "the hand's driver")
        before = len(gestures)
        wait_until(lambda: [g.name for g in gestures[before:]].count("rest") > 20, "rest")
        assert myo.interrupt() == 0
        assert max(max(command[:4]) for command in list(hand.commands)) < 1

        myo = wear("fist")
        wait_until(lambda: min(hand.degrees[:4]) > 70, "the fingers to close")
        myo.kill()
        probe.wait_for_status("classifier", "emg is silent")
        sent = len(hand.commands)
        wait_until(lambda: len(hand.commands) > sent + 40, "the driver to go on holding")
        assert min(hand.commands[-1][:4]) > 70
        assert hand.bad_frames == 0
