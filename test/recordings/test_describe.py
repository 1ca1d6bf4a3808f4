import numpy as np

from emg_ie_ros.cli.inspect_recording import describe
from emg_ie_ros.recordings.options import ReadOptions
from support.recordings import write_rows


def test_describe_says_what_was_understood(tmp_path, capsys):
    signal = np.random.default_rng(0).normal(0, 20, (400, 4)).round()
    signal[:, 1] = (signal[:, 1] * 5).clip(-128, 127)
    signal[:, 2] = 3
    signal[7, 0] = np.nan
    rows = [[k * 5, *row, ("rest", "fist\x1b[2J")[k // 100 % 2]] for k, row in enumerate(signal)]
    del rows[50:53]
    file = write_rows(tmp_path / "a.csv", rows, ["time,emg1,emg2,emg3,emg4,label"])
    describe(file, ReadOptions())
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    assert lines[2:] == [
        "The rate is from the times, in ms, which average 200 Hz.",
        "emg: 4 channels at 200 Hz, 397 samples, 2.00 s",
        "range: -128 to 127",
        "gaps: 1, with 3 samples missing",
        "samples with NaN or infinity: 1",
        f"clipped channels: 2 ({np.isin([row[2] for row in rows], (-128, 127)).mean():.1%})",
        "dead channels: 3",
        "labels:",
        "rest: 2 times, 0.98 s",
        r"fist\x1b[2J: 2 times, 1.00 s",
    ]
