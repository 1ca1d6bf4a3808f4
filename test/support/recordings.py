"""Small recordings, and the files that hold them."""

import numpy as np

from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import Block, StreamInfo, imu_info


def counts(rows=120, channels=8, seed=0):
    return np.random.default_rng(seed).integers(-128, 128, (rows, channels))


def write_rows(path, rows, above=(), delimiter=","):
    lines = [*above, *(delimiter.join(map(str, row)) for row in rows)]
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def read_one(path, **options):
    (recording,) = read_recordings([path], ReadOptions(**options))
    return recording


def session(rows=400):
    """Labelled EMG with a gap, beside EEG and an IMU at their own rates."""
    rng = np.random.default_rng(1)
    counters = np.arange(rows) + 3 * (np.arange(rows) >= rows // 2)
    eeg = StreamInfo("eeg", 125.0, 2, "V", ("C3", "C4"))
    streams = {
        "emg": Stream.regular(StreamInfo("emg", 200.0, 8, "count"), counts(rows), counters),
        "eeg": Stream.regular(eeg, rng.normal(size=(rows * 5 // 8, 2))),
        "imu": Stream.regular(imu_info(50.0), rng.normal(size=(rows // 4, 10))),
    }
    names = np.array(["rest", "=1+1", "", "кулак"])
    return Recording("session", streams, names[np.arange(rows) * 4 // (rows + 3)])


def assert_same(found, expected):
    assert found.streams.keys() == expected.streams.keys()
    for name, stream in expected.streams.items():
        assert found.streams[name].info.rate == stream.info.rate
        np.testing.assert_array_equal(found.streams[name].samples, stream.samples)
        np.testing.assert_array_equal(found.streams[name].counters, stream.counters)
    np.testing.assert_array_equal(found.labels, expected.labels)


def blocks(stream, longest):
    """The whole stream in blocks of at most `longest` samples, none across a gap."""
    for run in stream.runs():
        for start in range(run.start, run.stop, longest):
            samples = stream.samples[start : min(start + longest, run.stop)]
            yield Block(samples, int(stream.counters[start]), int(stream.stamps_ns[start]))
