"""The files of particular programs and devices."""

import json
import struct

import numpy as np
import pytest
from scipy.io import savemat

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.read import read_recordings
from support.recordings import counts, read_one, write_rows

MYO = counts()


def test_pyomyo(tmp_path):
    header = ",".join(f"Channel_{k}" for k in range(1, 9))
    recording = read_one(write_rows(tmp_path / "a.csv", MYO, [header]), rate=200)
    np.testing.assert_array_equal(recording.streams["emg"].samples, MYO)


def test_a_myo_data_capture_folder_is_its_emg_file(tmp_path):
    rows = [[1_437_000_000_000_000 + k // 2 * 10_000, *row] for k, row in enumerate(MYO)]
    header = ",".join(["timestamp", *(f"emg{k}" for k in range(1, 9))])
    write_rows(tmp_path / "emg-1437000000.csv", rows, [header])
    write_rows(tmp_path / "gyro-1437000000.csv", [[1, 2, 3, 4]], ["timestamp,x,y,z"])
    lead = read_one(tmp_path).lead
    assert (lead.info.rate, len(lead.runs())) == (200, 1)
    np.testing.assert_array_equal(lead.samples, MYO)


def test_libemg_folders_are_labelled_by_their_names(tmp_path):
    for name in ("R_1_C_0.csv", "C_1_R_0_emg.csv", "C_1_R_0_imu.csv"):
        write_rows(tmp_path / name, MYO)

    def found():
        recordings = read_recordings([tmp_path], ReadOptions(rate=200))
        return [(each.labels[0], each.repetition, each.lead.info.channels) for each in recordings]

    assert found() == [("1", 0, 8), ("0", 1, 8)]
    classes = {"class_map": {"0": "Hand_Close", "1": "No_Motion"}}
    (tmp_path / "collection_details.json").write_text(json.dumps(classes))
    assert found() == [("rest", 0, 8), ("Hand_Close", 1, 8)]


def test_putemg(tmp_path, caplog):
    signal = counts(120, 24)
    header = ["", *(f"EMG_{k}" for k in range(1, 25)), "TRAJ_1", "TRAJ_GT_NO_FILTER", "TRAJ_GT"]
    rows = [[k / 5120, *row, 2, 3, (-1, 0, 6)[k // 40]] for k, row in enumerate(signal)]
    recording = read_one(write_rows(tmp_path / "a.csv", [header, *rows]))
    assert recording.lead.info.rate == 5120
    np.testing.assert_array_equal(recording.lead.samples, signal)
    assert [name for name, _ in recording.holds()] == ["", "rest", "pinch_index"]
    untimed = write_rows(tmp_path / "b.csv", [row[1:] for row in [header, *rows]])
    assert read_one(untimed).lead.info.rate == 5120
    assert not caplog.text


def test_old_openbci_text_has_gaps_where_its_counter_skips(tmp_path):
    kept = np.delete(np.arange(600), [300, 301, 512])
    rows = [[k % 256, *MYO[k % 120], 0.0, 0.0, 0.0, "11:02:46.251"] for k in kept]
    above = ["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz", "%First Column = SampleIndex"]
    recording = read_one(write_rows(tmp_path / "a.txt", rows, above, ", "), signal="eeg")
    eeg = recording.streams["eeg"]
    assert (eeg.info.rate, eeg.info.unit) == (250, "V")
    assert eeg.counters.tolist() == kept.tolist()
    np.testing.assert_allclose(eeg.samples, MYO[kept % 120] * 1e-6)


def test_a_file_that_brainflow_wrote(tmp_path):
    data_filter = pytest.importorskip("brainflow.data_filter", reason="needs the extra `eeg`")
    cyton = np.zeros((24, 120))
    cyton[0], cyton[1:9], cyton[22] = np.arange(120), MYO.T, 1.7e9 + np.arange(120) // 4 * 0.016
    data_filter.DataFilter.write_file(cyton, str(tmp_path / "a.csv"), "w")
    lead = read_one(tmp_path / "a.csv").lead
    assert lead.info.rate == 250
    np.testing.assert_allclose(lead.samples, MYO * 1e-6)


@pytest.mark.parametrize("filler", [",", "0,0", None])
def test_delsys_columns_keep_their_own_rates_and_lengths(tmp_path, filler):
    signals = [("Biceps: EMG 1", 1259.259, 120, "V"), ("Triceps: EMG 2", 1259.259, 120, "mV")]
    signals.append(("Biceps: ACC.X 1", 148.1481, 14, "g"))
    above = [
        f"Label: {name} Sampling frequency: {rate:e} Number of points: {points} "
        f"start: 0.000000e+000 Unit: {unit} Domain Unit: s"
        for name, rate, points, unit in signals
    ]
    above += ["", ",".join(f'X[s],"{name}"' for name, *_ in signals)]
    columns = [
        [f"{k / rate},{MYO[k, column]}" if k < points else filler for k in range(120)]
        for column, (_, rate, points, _) in enumerate(signals)
    ]
    rows = [filter(None, row) for row in zip(*columns, strict=True)]
    streams = read_one(write_rows(tmp_path / "a.csv", rows, above)).streams
    assert {name: s.info.rate for name, s in streams.items()} == {"emg": 1259.259, "acc": 148.1481}
    np.testing.assert_allclose(streams["emg"].samples, MYO[:, :2] * [1, 1e-3])
    np.testing.assert_array_equal(streams["acc"].samples, MYO[:14, 2:3])


def test_edf_with_annotations_and_cut_short(tmp_path, caplog):
    edfio = pytest.importorskip("edfio", reason="needs the extra `formats`")
    values = counts(600, 2).astype(float)
    signals = [
        edfio.EdfSignal(values[:, 0], 200, label="EMG flexor", physical_dimension="mV"),
        edfio.EdfSignal(values[::2, 1], 100, label="EEG C3", physical_dimension="uV"),
    ]
    file = tmp_path / "a.edf"
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, 0.5, "fist")]).write(file)
    recording = read_one(file)
    np.testing.assert_allclose(
        recording.streams["emg"].samples[:, 0], values[:, 0] / 1e3, atol=1e-5
    )
    assert recording.streams["eeg"].info.rate == 100
    assert recording.holds()[1] == ("fist", slice(200, 300))
    file.write_bytes(file.read_bytes()[:-100])
    assert len(read_one(file).lead) == 400
    assert str(file) in caplog.text


def xdf_stream(number, name, kind, rate, samples):
    def chunk(tag, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, number) + content

    is_text = isinstance(samples[0][1], str)
    header = (
        f"<info><name>{name}</name><type>{kind}</type><nominal_srate>{rate}</nominal_srate>"
        f"<channel_count>1</channel_count>"
        f"<channel_format>{'string' if is_text else 'double64'}</channel_format></info>"
    )
    body = b"".join(
        struct.pack("<Bd", 8, time)
        + (bytes([1, len(value)]) + value.encode() if is_text else struct.pack("<d", value))
        for time, value in samples
    )
    offset = chunk(4, struct.pack("<dd", 0, 0))
    return chunk(2, header.encode()) + chunk(3, struct.pack("<BI", 4, len(samples)) + body) + offset


def test_xdf_streams_are_chosen_by_name(tmp_path):
    pytest.importorskip("pyxdf", reason="needs the extra `formats`")
    left, right = ([(50 + k / 200, row[c]) for k, row in enumerate(MYO)] for c in (0, 1))
    file = tmp_path / "a.xdf"
    file.write_bytes(
        b"XDF:"
        + xdf_stream(1, "left", "EMG", 200, left)
        + xdf_stream(2, "right", "EMG", 200, right)
        + xdf_stream(3, "cues", "Markers", 0, [(50.0, "rest"), (50.25, "fist")])
    )
    with pytest.raises(InputError, match="--topics emg=left"):
        read_one(file)
    recording = read_one(file, topics=("right",))
    np.testing.assert_array_equal(recording.lead.samples, MYO[:, 1:2])
    assert recording.holds() == [("rest", slice(0, 50)), ("fist", slice(50, 120))]


def test_ninapro_files_of_other_databases_need_their_rate(tmp_path):
    labels = np.repeat([0, 3], 60)[:-1, None]
    savemat(tmp_path / "a.mat", {"emg": MYO * 1e-5, "restimulus": labels, "exercise": 2})
    with pytest.raises(InputError, match="--rate"):
        read_one(tmp_path / "a.mat")
    holds = read_one(tmp_path / "a.mat", rate=2000).holds()
    assert holds == [("rest", slice(0, 60)), ("e2_movement_3", slice(60, 119))]


@pytest.mark.parametrize("suffix", [".mat", ".edf", ".bdf", ".xdf", ".mcap", ".db3", ".csv"])
@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 8], ids=["empty", "foreign"])
def test_a_file_that_is_not_what_its_name_says_is_refused(tmp_path, suffix, content):
    file = tmp_path / f"a{suffix}"
    file.write_bytes(content)
    with pytest.raises(InputError, match=r"a\.\w+|pip install"):
        read_one(file, rate=200)


@pytest.mark.parametrize(
    ("name", "stream", "shape", "rate", "first"),
    [
        ("openbci-gui-v6.txt", "emg", (2500, 8), 250, 61379.36e-6),
        ("mi-openbci-emg.txt", "emg", (26207, 4), 200, -40.62e-6),
        ("mi-openbci-eeg.mat", "eeg", (15520, 15), 125, None),
        ("test_bdf_stim_channel.bdf", "eeg", (5000, 3), 500, None),
        ("test_uneven_samp.edf", "emg", (11000, 1), 100, None),
        ("minimal.xdf", "eeg", (9, 3), 10, 192),
        ("empty_streams.xdf", "emg", (10, 1), 1, 0),
    ],
)
def test_real_files(data, name, stream, shape, rate, first):
    lead = read_one(data / "formats" / name).lead
    assert (lead.info.name, lead.samples.shape, lead.info.rate) == (stream, shape, rate)
    assert len(lead.runs()) == 1
    assert first is None or lead.samples[0, 0] == pytest.approx(first)


def test_a_bdf_status_channel_can_be_the_labels(data):
    recording = read_one(data / "formats/test_bdf_stim_channel.bdf", label_column="status")
    assert set(recording.labels) == {"0", "1", "2", "4"}
