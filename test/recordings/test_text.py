"""Delimited text as people save it, damage it, and leave things out of it."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.conventions import MAX_CHANNELS, MAX_CLASSES
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.chunks import join
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.read import read_chunks, read_recordings
from emg_ie_ros.recordings.text import decoding
from support.recordings import assert_same, counts, read_one, write_rows

VALUES = counts(40, 3) / 8
NAMES = ["rest"] * 20 + ["poing fermé"] * 20
HEADER = "emg1,emg2,emg3,label"
LINES = [f"{a},{b},{c},{name}" for (a, b, c), name in zip(VALUES, NAMES, strict=True)]
CLEAN = "\n".join([HEADER, *LINES, ""])
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n").encode(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "spaces": CLEAN.replace(",", "  ").encode(),
    "spaces after commas": CLEAN.replace(",", ", ").encode(),
    "quotes": CLEAN.replace(",", '","').replace("\n", '"\n"').join('""')[:-2].encode(),
    "capitals": CLEAN.replace(HEADER, "EMG1,Emg2,EMG 3,Label").replace("rest", "Rest").encode(),
    "title": f"Session 3, left arm\nSubject,12,,\n\n{CLEAN}".encode(),
    "units": CLEAN.replace(HEADER, f"{HEADER}\nmV,mV,mV,").encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n").encode(),
    "trailing delimiter": CLEAN.replace("\n", ",\n").encode(),
    "no header": "\n".join(LINES).encode(),
    "pandas index": "\n".join([f",{HEADER}", *(f"{k},{x}" for k, x in enumerate(LINES))]).encode(),
    "R index": "\n".join([HEADER, *(f"{k},{x}" for k, x in enumerate(LINES, 1))]).encode(),
    "index and no header": "\n".join(f"{k},{x}" for k, x in enumerate(LINES)).encode(),
}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "recording.csv"


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_gives_the_clean_result(file, form):
    file.write_bytes(SAVED[form])
    recording = read_one(file, rate=200)
    np.testing.assert_array_equal(recording.lead.samples, VALUES)
    assert recording.lead.counters.tolist() == list(range(40))
    assert recording.labels.tolist() == NAMES


@pytest.mark.parametrize(
    ("name", "page"), [("кулак", "cp1251"), ("握拳", "gbk"), ("グー", "cp932")]
)
def test_a_guessed_code_page_is_reported(file, caplog, name, page):
    file.write_bytes(CLEAN.replace("poing fermé", name).encode(page))
    assert read_one(file, rate=200, encoding=page).labels[-1] == name
    assert not caplog.text
    assert read_one(file, rate=200).labels[-1] == name
    assert "--encoding" in caplog.text


def test_columns_are_taken_in_the_order_of_their_numbers(file):
    write_rows(file, [["rest", 10, 2, 1]], ["label,emg10,emg2,emg1"])
    assert read_one(file, rate=200).lead.samples.tolist() == [[1, 2, 10]]


def test_missing_values_stay_and_an_empty_label_is_unlabelled(file):
    file.write_text("emg1,emg2,label\n1,nan,rest\n,4,\n5,6,7.0\n")
    recording = read_one(file, rate=200)
    np.testing.assert_array_equal(recording.lead.samples, [[1, np.nan], [np.nan, 4], [5, 6]])
    assert recording.labels.tolist() == ["rest", "", "7"]


def test_bad_lines_are_gaps_with_their_line_numbers(file, caplog):
    lines = [HEADER, *LINES]
    lines[5], lines[9], lines[40] = "1,2", "1,x,3,rest", "1,2,3,poing f"
    file.write_text("\n".join(lines))
    recording = read_one(file, rate=200)
    assert recording.lead.counters.tolist() == [k for k in range(39) if k not in (4, 8)]
    assert set(recording.labels) == set(NAMES)
    for line in (6, 10, 41):
        assert f"{file}, line {line}:" in caplog.text


def test_a_damaged_first_row_is_no_title(file, caplog):
    write_rows(file, [["#REF!", 1, 2], *VALUES])
    assert read_one(file, rate=200).lead.counters[0] == 1
    assert "line 1:" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "mend"),
    [
        (CLEAN, {}, "--rate"),
        ("", {"rate": 200}, "no samples"),
        (HEADER, {"rate": 200}, "no samples"),
        (CLEAN + "1,2\n" * 30, {"rate": 200}, "30 of 70 lines are bad"),
        ("emg1;emg2\n1,234;2,345\n3,456;4,567\n", {"rate": 200}, "--decimal"),
        ("".join(f"{a},{b},3\n" for a, b, _ in VALUES), {"rate": 200}, "--label-column 3"),
        ("time,emg1\n0,5\n1,7\n2,1\n", {}, "--time-unit"),
        ("time,emg1\n0,5\n100,7\n200,1\n", {}, "--time-unit"),
        ("time,emg1\n0,5\n0.001,7\n0.002,1\n", {"rate": 200}, "1000 Hz and not 200 Hz"),
        (CLEAN, {"rate": 200, "columns": ("emg9",)}, "emg1, emg2, emg3"),
        (CLEAN, {"rate": float("nan")}, "--rate"),
        (CLEAN, {"rate": 200, "encoding": "klingon"}, "--encoding"),
        ("PK\3\4", {"rate": 200}, "save it as CSV"),
        (",".join(["1.5"] * (MAX_CHANNELS + 1)), {"rate": 200}, f"limit is {MAX_CHANNELS}"),
        (
            "emg1,label\n" + "".join(f"1,g{k}\n" for k in range(MAX_CLASSES + 1)),
            {"rate": 200},
            f"more than {MAX_CLASSES}",
        ),
        ("emg1,label\n1," + "x" * 101, {"rate": 200}, "100 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause_or_the_option(file, text, options, mend):
    file.write_text(text)
    with pytest.raises(InputError, match=mend):
        read_one(file, **options)


def test_options_settle_what_is_ambiguous(file):
    file.write_text("emg1;emg2\n1,234;2,345\n")
    assert read_one(file, rate=200, decimal="comma").lead.samples.tolist() == [[1.234, 2.345]]
    assert read_one(file, rate=200, decimal="point").lead.samples.tolist() == [[1234, 2345]]
    write_rows(file, [[a, b, 3] for a, b, _ in VALUES])
    assert read_one(file, rate=200, label_column="none").lead.info.channels == 3
    assert set(read_one(file, rate=200, label_column="3").labels) == {"3"}
    chosen = read_one(file, rate=200, columns=("2",), signal="eeg")
    np.testing.assert_array_equal(chosen.streams["eeg"].samples, VALUES[:, 1:2])


ROWS = np.arange(600)
BURSTS = ROWS // 2 * 10_050 + np.random.default_rng(0).integers(0, 7000, 300).repeat(2)


@pytest.mark.parametrize(
    ("heading", "times", "rate"),
    [
        ("time", ROWS / 200, 200),
        ("time", ROWS / 199, 199),
        ("time", ROWS * 5, 200),
        ("t", ROWS * 500, 2000),
        ("Time (ms)", ROWS, 1000),
        ("time_ms", ROWS // 2, 2000),
        ("time", (ROWS / 400).round(3), 400),
        ("time", (ROWS / 256).round(3), 256),
        ("time", (ROWS / 1925.926).round(7), 1925.926),
        ("timestamp", 1.7e9 + ROWS / 500, 500),
        ("timestamp", 1_437_000_000_000_000 + BURSTS, 200),
        ("timestamp", 2_000_000_000 + BURSTS, 200),
        ("time", [f"2024-05-01 12:00:{k / 250:06.3f}" for k in ROWS], 250),
        ("", ROWS / 200, 200),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_rate_comes_from_the_times(file, heading, times, rate):
    write_rows(file, zip(times, *counts(600, 2).T, strict=True), [f"{heading},emg1,emg2"])
    lead = read_one(file).lead
    assert lead.info.rate == pytest.approx(rate, rel=1e-6)
    assert lead.counters.tolist() == ROWS.tolist()


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        ("# Sampling rate: 1,000 Hz", 1000),
        ("fs = 2 kHz", 2000),
        ("Sample rate (Hz),148.148", 148.148),
    ],
)
def test_the_rate_comes_from_a_line_above_the_header(file, line, rate):
    file.write_text(f"{line}\n{CLEAN}")
    assert read_one(file).lead.info.rate == rate


def test_a_jump_in_time_is_a_gap(file):
    kept = np.delete(ROWS, [50, *range(300, 360)])
    write_rows(file, zip(kept / 200, *counts(len(kept), 2).T, strict=True), ["time,emg1,emg2"])
    assert read_one(file).lead.counters.tolist() == kept.tolist()
    write_rows(file, zip(BURSTS[kept], *counts(len(kept), 2).T, strict=True), ["time,emg1,emg2"])
    lead = read_one(file).lead
    assert (lead.info.rate, len(lead.runs())) == (200, 2)


def test_held_copies_are_warned_of(file, caplog):
    read_one(write_rows(file, counts(200)), rate=1000)
    assert not caplog.text
    read_one(write_rows(file, counts(200).repeat(5, axis=0)), rate=1000)
    assert "near 200 Hz" in caplog.text


def test_chunks_hold_the_same_as_the_whole(file, monkeypatch):
    kept = np.delete(ROWS, [99, 400])
    rows = zip(kept / 200, *counts(598, 2).T, ["rest", "fist"] * 299, strict=True)
    write_rows(file, rows, ["time,emg1,emg2,label"])
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    whole = read_one(file)
    monkeypatch.setattr(decoding, "BATCH_CHARACTERS", 311)
    chunks = list(read_chunks(file))
    assert len(chunks) > 20
    assert_same(join(chunks), whole)


def test_a_folder_is_read_in_natural_order_on_one_time_line(tmp_path):
    for number in (10, 2):
        write_rows(tmp_path / f"take{number}.csv", [[number]] * 4, ["emg1"])
    (tmp_path / "README.txt").write_text("Two takes.")
    options = ReadOptions(rate=200)
    assert [r.lead.samples[0, 0] for r in read_recordings([tmp_path], options)] == [2, 10]
    joined = join(list(read_chunks(tmp_path, options))).lead
    assert joined.counters.tolist() == [0, 1, 2, 3] * 2
    assert joined.stamps_ns.tolist() == list(range(0, 40_000_000, 5_000_000))


@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), (" ", "."), ("|", ".")]),
)
def test_any_numbers_survive_any_dialect(tmp_path_factory, rows, dialect):
    delimiter, decimal = dialect
    cells = [[f"{value:.17e}".replace(".", decimal) for value in row] for row in rows]
    file = tmp_path_factory.getbasetemp() / "dialect.csv"
    write_rows(file, [["emg1", "emg2", "emg3"], *cells], delimiter=delimiter)
    np.testing.assert_array_equal(read_one(file, rate=200).lead.samples, rows)


PIECES = ["1", "-2.5", "3,5", "1e999", "nan", ",", ";", "\t", " ", '"', "\n", "\n", "\r", "\0", "é"]
PIECES += ["emg1", "time", "label", "X[s]", "%OpenBCI", "TRAJ_GT", "12:00:01", "rate=0", "1,2,3\n"]


@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from([None, 200]))
def test_any_text_is_read_or_refused(tmp_path_factory, pieces, rate):
    file = tmp_path_factory.getbasetemp() / "any.csv"
    file.write_text("".join(pieces))
    with contextlib.suppress(InputError):
        lead = read_one(file, rate=rate).lead
        assert len(lead.counters) == len(lead) > 0
