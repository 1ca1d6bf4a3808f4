from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rclpy.serialization import deserialize_message, serialize_message

from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import model_topic, qos
from support.processes import wait_until

TEXTS = st.text(st.characters(min_codepoint=1, codec="utf-8"), max_size=9)
OFFERS = st.builds(model_topic.Offer, TEXTS, TEXTS, st.binary())


def message_of(offer):
    message = ModelFile(name=offer.name, data=offer.content)
    message.header.frame_id = offer.sender
    return message


@given(OFFERS)
def test_an_offer_is_read_as_ros_wrote_it(offer):
    assert model_topic.read_offer(memoryview(serialize_message(message_of(offer)))) == offer


@given(OFFERS, st.integers(0, 2**31 - 1), st.integers(0, 10**9 - 1))
def test_ros_reads_an_offer_as_it_was_written(offer, seconds, nanoseconds):
    expected = message_of(offer)
    expected.header.stamp.sec, expected.header.stamp.nanosec = seconds, nanoseconds
    written = model_topic.write_offer(offer, seconds * 10**9 + nanoseconds)
    assert deserialize_message(written, ModelFile) == expected


@pytest.mark.parametrize("library", [model_topic.LIBRARY, "libnot-there.so"])
def test_offers_come_whole_and_in_order_with_or_without_rcl(probe, monkeypatch, library):
    monkeypatch.setattr(model_topic, "LIBRARY", library)
    sent = [
        model_topic.Offer("me", "large", bytes(range(256)) * 1100),
        model_topic.Offer("", "", b""),
    ]
    heard = []
    inlet = model_topic.Offers(probe, heard.append)
    try:
        publisher = probe.connected_publisher(ModelFile, "model", qos.ROSTER)
        by_rclpy = Mock(wraps=publisher.publish)
        monkeypatch.setattr(publisher, "publish", by_rclpy)
        for offer in sent:
            model_topic.publish_offer(publisher, offer, 0)
        wait_until(lambda: len(heard) == len(sent), "both offers")
    finally:
        inlet.close()
    assert heard == sent
    assert (inlet._thread is None) == by_rclpy.called == ("not-there" in library)
