import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.devices.glove.calibration import Calibration, Curve
from emg_ie_ros.devices.glove.formats import FORMATS, Parser
from emg_ie_ros.errors import InputError
from support.gloves import BENT, LOADED_100_G, STRAIGHT, UNLOADED, analog_line, crc16

LUCID = b"A0B4095C2048D1024E0F2047G2047P4096IM\n"
RECORDS = {
    "analog": analog_line(7, STRAIGHT + UNLOADED),
    "lucid": LUCID,
    "cyberglove18": bytes([0x47, *range(70, 88), 0]),
    "cyberglove22": bytes([0x47, *range(70, 92), 0]),
}
INDEX = "version: 1\ndriver: analog\ncurves:\n  bend_index: "
millivolts = st.lists(st.integers(0, 5000), min_size=24, max_size=24)


def parse(driver, *chunks):
    parser = Parser(FORMATS[driver])
    return [
        reading.values.tolist() for chunk in chunks for reading in parser.feed(chunk) if reading
    ]


def test_the_manuals_example_line_is_valid():
    assert crc16(b"123456789") == 0x29B1  # The published check value of CRC-16/CCITT-FALSE.
    manual = (Path(__file__).parents[2] / "docs" / "gloves.md").read_bytes()
    line = re.search(rb"\$GLV,\d.*\n", manual)[0]
    assert parse("analog", line) == [[value / 1000 for value in STRAIGHT + UNLOADED]]


@given(millivolts, st.integers(0, 140))
def test_an_analog_line_may_be_split_anywhere(values, cut):
    line = analog_line(65535, values)
    assert parse("analog", line[:cut], line[cut:]) == [[value / 1000 for value in values]]


@given(millivolts, st.integers(0, 1000), st.binary(max_size=2))
def test_a_damaged_analog_line_never_gives_other_values(values, place, replacement):
    line = analog_line(1, values)
    place %= len(line)
    damaged = line[:place] + replacement + line[place + 1 :]
    assert parse("analog", damaged) in ([], parse("analog", line))


@pytest.mark.parametrize("driver", RECORDS)
@given(garbage=st.binary(max_size=700), cut=st.integers(0, 40))
def test_every_parser_finds_its_step_again_after_garbage(driver, garbage, cut):
    record = RECORDS[driver]
    (expected,) = parse(driver, record)
    assert parse(driver, garbage, record, record[:cut], record[cut:])[-1] == expected


@pytest.mark.parametrize("driver", RECORDS)
def test_a_record_without_its_start_or_its_end_gives_nothing_false(driver):
    record = RECORDS[driver]
    (expected,) = parse(driver, record)
    for cut in range(1, len(record)):
        for stream in (record[cut:] + record, record[:cut] + record + record):
            assert parse(driver, stream) in ([expected], [expected] * 2)


def test_lucid_curls_are_fractions_and_bracketed_keys_are_not_mistaken_for_them():
    curls = pytest.approx([0, 1, 0.5, 0.25, 0], abs=1e-3)
    assert parse("lucid", LUCID, b"(AB)77(AAB)9" + LUCID) == [curls, curls]
    assert parse("lucid_avr", b"A0B1023C512D256E0\r\n") == [curls]
    assert parse("lucid_avr", LUCID, b"A1B2C3D4\n", b"A1B2C3D4E\n", b"(ZV)1\n") == []


def test_a_cyberglove_of_the_other_size_is_not_read():
    assert parse("cyberglove18", RECORDS["cyberglove22"]) == []
    assert parse("cyberglove22", RECORDS["cyberglove18"]) == []


def test_the_default_curves_are_the_papers_tables():
    volts = np.array([STRAIGHT + UNLOADED, BENT + LOADED_100_G, [0] * 24, [5000] * 24]) / 1000
    rest, grasp, low, high = Calibration.load("analog").apply(volts)
    assert rest == pytest.approx(0)
    assert grasp == pytest.approx([math.pi / 2] * 6 + [0.980665] * 18)
    assert (low[6:], high[6:]) == (pytest.approx(0), pytest.approx(9.80665))
    assert high[0] == pytest.approx(-math.pi)


def test_a_file_replaces_only_the_curves_that_it_holds(tmp_path):
    Calibration("analog", {"bend_index": Curve((1.0, 2.0), (0.0, 90.0))}).save(tmp_path / "own")
    values = Calibration.load("analog", tmp_path / "own").apply(np.full((1, 24), 2.5))
    assert np.degrees(values[0, :2]) == pytest.approx([45, 135])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "not a glove calibration"),
        ("curves: [", "not valid YAML at line 1"),
        ("curves: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("version: 2\ndriver: analog\ncurves: {}", "version 2, and this release reads 1"),
        ("version: 1\ndriver: lucid\ncurves: {}", "for the driver 'lucid', not 'analog'"),
        ("version: 1\ndriver: analog\ncurves: {bend_toe: 1}", "no sensor 'bend_toe'"),
        (INDEX + "{readings: [1, 2], grams: [0, 9]}", "needs `readings` and `degrees`"),
        (INDEX + "{readings: [1, .nan], degrees: [0, 9]}", "two or more numbers"),
        (INDEX + "{readings: [1, 3, 2], degrees: [0, 5, 9]}", "only rise or only fall"),
        (INDEX + "{readings: [1, 1], degrees: [0, 9]}", "only rise or only fall"),
    ],
)
def test_a_bad_calibration_is_refused_in_one_line(tmp_path, text, complaint):
    (tmp_path / "own").write_text(text)
    with pytest.raises(InputError, match=complaint) as refusal:
        Calibration.load("analog", tmp_path / "own")
    assert "\n" not in str(refusal.value)
