import csv
import os

import numpy as np
import pytest

from emg_ie_ros import Model
from support import simulated
from support.commands import refusal, run
from support.simulated import write_plain_csv


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    for name, cued in (("train.csv", simulated.recording()), ("test.csv", simulated.unseen())):
        write_plain_csv(folder / name, cued.lead.samples, cued.labels)
    run("train", folder / "train.csv", "--rate", 200, "--output", folder / "model.npz")
    return folder


def predicted(model, recording, output, *options):
    run("predict", model, recording, *options, "--output", output)
    with output.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_predict_writes_the_decoders_decisions(folder, tmp_path):
    rows = predicted(folder / "model.npz", folder / "test.csv", tmp_path / "out.csv", "--rate", 200)
    decisions = Model.load(folder / "model.npz").decoder().push(simulated.unseen().lead.samples)
    assert [(float(r["time"]), r["best"], r["gesture"]) for r in rows] == [d[:3] for d in decisions]
    assert [row["time"] for row in rows[:2]] == ["0.245", "0.27"]
    assert [float(r["confidence"]) for r in rows] == pytest.approx(
        [d.confidence for d in decisions], abs=1e-4
    )


def test_a_bag_gives_the_model_and_the_decisions_of_its_csv(folder, tmp_path):
    for name in ("train", "test"):
        run("convert", folder / f"{name}.csv", "--rate", 200, "--output", tmp_path / name)
    run("train", tmp_path / "train", "--output", tmp_path / "model.npz")
    assert Model.load(tmp_path / "model.npz").id == Model.load(folder / "model.npz").id
    from_csv = predicted(
        folder / "model.npz", folder / "test.csv", tmp_path / "a.csv", "--rate", 200
    )
    assert predicted(folder / "model.npz", tmp_path / "test", tmp_path / "b.csv") == from_csv


def test_time_runs_on_through_a_folder_and_no_window_spans_two_files(folder, tmp_path):
    (tmp_path / "parts").mkdir()
    for name in "ab":
        write_plain_csv(tmp_path / "parts" / f"{name}.csv", simulated.unseen().lead.samples[:57])
    rows = predicted(folder / "model.npz", tmp_path / "parts", tmp_path / "out.csv", "--rate", 200)
    assert [round(float(row["time"]) * 200) for row in rows] == [49, 54, 106, 111]


@pytest.mark.parametrize("command", ["train", "adapt", "predict"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(folder, tmp_path, command):
    model = [] if command == "train" else [folder / "model.npz"]
    arguments = command, *model, tmp_path / "unread.csv", "--output"
    assert "there is no folder" in refusal(*arguments, tmp_path / "no" / "file")
    assert "it is a folder" in refusal(*arguments, tmp_path)


def test_a_name_that_is_a_formula_stays_text(tmp_path):
    cued = simulated.recording(gestures=("=1+1", "кулак"))
    file = write_plain_csv(tmp_path / "train.csv", cued.lead.samples, cued.labels)
    run("train", file, "--rate", 200, "--output", tmp_path / "model.npz")
    rows = predicted(tmp_path / "model.npz", file, tmp_path / "out.csv", "--rate", 200)
    assert {row["best"] for row in rows} == {"rest", "'=1+1", "кулак"}


def test_options_reach_the_model(folder, tmp_path):
    options = (
        "--method decursive --depth 3 --no-projection --features mav,wl --window 0.2 --notch 50"
    )
    run("train", folder / "train.csv", "--rate", 200, *options.split(), "--output", tmp_path / "m")
    model = Model.load(tmp_path / "m")
    assert (model.classifier.structure, model.settings.depth) == ("decursive", 3)
    assert (model.taps[0].window, len(model.taps[0].sections)) == (40, 1)
    assert model.classifier.strata[0].centres.shape == (2, 16)


def test_adapt_recovers_a_turned_armband_or_leaves_no_file(folder, tmp_path):
    turned = write_plain_csv(
        tmp_path / "turned.csv", np.roll(simulated.unseen().lead.samples, 2, axis=1)
    )
    command = "adapt", folder / "model.npz", turned, "--rate", 200, "--output", tmp_path / "new.npz"
    assert "turned by 2 electrodes" in run(*command)
    (tmp_path / "new.npz").unlink()
    write_plain_csv(turned, simulated.recording(gestures=("rest",)).lead.samples)
    assert "only rest" in refusal(*command)
    assert not (tmp_path / "new.npz").exists()


def test_train_learns_from_a_cue_order_alone(tmp_path):
    file = write_plain_csv(
        tmp_path / "bare.csv", simulated.recording(gestures=("open", "fist")).lead.samples
    )
    run(
        "train",
        file,
        "--rate",
        200,
        "--cue-order",
        "Rest, open,REST,fist,",
        "--output",
        tmp_path / "m",
    )
    assert (
        simulated.accuracy(Model.load(tmp_path / "m"), simulated.unseen(gestures=("fist", "open")))
        > 0.9
    )


@pytest.mark.parametrize(
    ("rows", "channels", "rate", "message"),
    [
        (400, 4, 200, "takes 8 channels of emg at 200 Hz, but the signal has 4 at 200 Hz"),
        (400, 8, 1000, "takes 8 channels of emg at 200 Hz, but the signal has 8 at 1000 Hz"),
        (49, 8, 200, "shorter than one window"),
    ],
)
def test_predict_refuses_what_does_not_fit_and_keeps_the_old_output(
    folder, tmp_path, rows, channels, rate, message
):
    file = write_plain_csv(tmp_path / "in.csv", simulated.unseen().lead.samples[:rows, :channels])
    output = tmp_path / "out.csv"
    output.write_text("earlier")
    assert message in refusal(
        "predict", folder / "model.npz", file, "--rate", rate, "--output", output
    )
    assert output.read_text() == "earlier"
    assert message in refusal(
        "run", "--model", folder / "model.npz", "--recording", file, "--rate", rate
    )


@pytest.mark.parametrize(
    ("value", "warning"),
    [(np.nan, "NaN samples"), (0, "channels 2, 3, 4 are dead, so the hand holds")],
)
def test_predict_says_why_it_gives_only_unknown(folder, tmp_path, caplog, value, warning):
    samples = simulated.unseen().lead.samples[:1000].copy()
    samples[:, 1:4] = value
    file = write_plain_csv(tmp_path / "in.csv", samples)
    rows = predicted(folder / "model.npz", file, tmp_path / "out.csv", "--rate", 200)
    assert {row["gesture"] for row in rows} == {"unknown"}
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("rows", "labelled", "options", "message"),
    [
        (400, True, [], "only one class, 'rest'"),
        (30, True, [], "has 30 samples of emg, and one window takes 50"),
        (420, True, [], "no whole, sound window of 0.25 s is labelled 'fist'"),
        (900, False, [], "has no labels"),
        (900, True, ["--window", "0.001"], "holds 0 samples"),
        (900, True, ["--window", "nan"], "--window is nan"),
        (900, True, ["--features", "magic"], "--features has 'magic'"),
        (900, True, ["--pca", "90"], "such as 0.9"),
        (900, True, ["--onset", "900"], "check --onset"),
        (900, True, ["--method", "svm"], "invalid choice"),
    ],
)
def test_train_names_what_is_wrong(tmp_path, rows, labelled, options, message):
    cued = simulated.recording()[:rows]
    file = write_plain_csv(
        tmp_path / "in.csv", cued.lead.samples, cued.labels if labelled else None
    )
    assert message in refusal("train", file, "--rate", 200, *options, "--output", tmp_path / "m")
    assert not (tmp_path / "m").exists()


def test_no_command_overwrites_its_input_under_any_name(folder, tmp_path):
    model, file = folder / "model.npz", folder / "test.csv"
    os.link(file, tmp_path / "same.csv")
    for command in (
        ["train", file, "--output", tmp_path / "same.csv"],
        ["predict", model, file, "--output", model],
        ["predict", model, folder, "--output", file],
        ["adapt", model, file, "--output", model],
    ):
        assert "is part of this command's input" in refusal(*command, "--rate", 200)
