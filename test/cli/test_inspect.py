import pytest

from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from support.commands import refusal, run
from support.cued import AWKWARD, cued, saved


@pytest.mark.parametrize(
    ("method", "rows", "forks"),
    [
        ("pairwise", 30, 0),
        ("flat", 6, 0),
        ("agglomerative", 10, 5),
        ("decursive", 10, 5),
        ("lda", 0, 0),
    ],
)
def test_a_model_is_explained_under_any_file_name(method, rows, forks, tmp_path):
    model = train([cued()], Settings(method=method))
    model.save(tmp_path / "model")
    printed = run("inspect", tmp_path / "model")
    assert f"Model: {model.id}\nMethod: {method}" in printed
    assert "8 channels at 200 Hz" in printed
    assert all(name in printed for name in AWKWARD[:4])
    assert "\x1b" not in printed
    assert sum(line[:1].isdigit() and ": E" not in line for line in printed.splitlines()) == rows
    assert printed.count("├─") == forks


def test_a_recording_is_described_and_a_damaged_model_refused(tmp_path):
    assert "=1+1: 3 times, 6.00 s" in run("inspect", saved(tmp_path, "cued.csv", cued()))
    (tmp_path / "cut.npz").write_bytes(b"PK")
    assert "train again" in refusal("inspect", tmp_path / "cut.npz")
