import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.devices.myo import bgapi, protocol
from emg_ie_ros.devices.myo.bgapi import Message
from support.myo import ADVERTISEMENT, LEVEL

EMG_HEADER = bytes.fromhex("80 15 04 05 00 2B 00 01 10")
LINK_TIMEOUT = bytes.fromhex("80 03 03 04 00 08 02")
packets = st.binary(min_size=16, max_size=16)


def parse(*chunks):
    parser = bgapi.Parser()
    return [frame for chunk in chunks for frame in parser.feed(chunk)]


def test_emg_is_signed_and_the_earlier_sample_comes_first():
    samples = protocol.decode_emg(bytes.fromhex("01 FF 7F 80 00 00 00 00 02 FE 00 00 00 00 00 00"))
    assert samples.tolist() == [[1, -1, 127, -128, 0, 0, 0, 0], [2, -2, 0, 0, 0, 0, 0, 0]]


def test_the_imu_comes_in_ros_order_and_si_units():
    turn = math.radians(10)
    assert protocol.decode_imu(LEVEL)[0] == pytest.approx(
        [0, 0, 0, 1, 0, 0, 9.80665, turn, 0, -turn]
    )
    tilted = np.array([3277, 6554, -6554, 13107, -2048, 0, 0, 0, 0, 0], "<i2").tobytes()
    assert protocol.decode_imu(tilted)[0, :5] == pytest.approx([0.4, -0.4, 0.8, 0.2, -9.807], 1e-3)
    assert protocol.decode_imu(bytes(20)) is None


@given(st.binary(max_size=24))
def test_a_packet_of_any_length_is_decoded_or_refused(packet):
    assert (protocol.decode_emg(packet) is None) == (len(packet) != 16)
    assert protocol.decode_battery(packet) in (None, *range(101))
    assert (protocol.decode_firmware(packet) is None) == (len(packet) < 6)
    sample = protocol.decode_imu(packet)
    assert sample is None or np.linalg.norm(sample[0, :4]) == pytest.approx(1)


def test_the_service_is_found_wherever_it_stands_in_the_advertisement():
    for data in (ADVERTISEMENT, ADVERTISEMENT[13:] + ADVERTISEMENT[:13]):
        assert list(bgapi.advertised_services(data)) == ["d5060001-a904-deb9-4748-2c7f4a124842"]


@given(st.binary(max_size=31), st.integers(0, 30))
def test_a_broken_advertisement_names_no_myo(noise, length):
    for data in (noise, ADVERTISEMENT[:length]):
        assert protocol.SERVICE not in bgapi.advertised_services(data)


@given(st.lists(packets, max_size=6), st.lists(st.integers(0, 160)))
def test_frames_survive_being_split_anywhere(payloads, cuts):
    stream = b"".join(EMG_HEADER + payload for payload in payloads) + LINK_TIMEOUT
    edges = [0, *sorted(cuts), None]
    frames = parse(*(stream[edges[k] : edges[k + 1]] for k in range(len(edges) - 1)))
    assert frames == [
        *((Message.VALUE, EMG_HEADER[4:] + payload) for payload in payloads),
        (Message.DISCONNECTED, b"\x00\x08\x02"),
    ]


@given(st.binary(max_size=60), packets)
def test_the_parser_finds_its_step_again_after_garbage(garbage, payload):
    frames = parse(garbage + (EMG_HEADER + payload) * 4)
    assert frames[-2:] == [(Message.VALUE, EMG_HEADER[4:] + payload)] * 2


@pytest.mark.parametrize("kept", range(1, 25))
def test_a_frame_that_lost_its_tail_is_not_filled_up_from_the_next(kept):
    frame = EMG_HEADER + bytes(range(100, 116))
    values = [payload for message, payload in parse(frame[:kept] + frame * 2) if message]
    assert values == [frame[4:]] * 2
