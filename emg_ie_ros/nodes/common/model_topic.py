"""Sending and taking messages on `model` while decisions go on.

rclpy holds Python's lock while it copies a message twice, which for a large model outlasts a step.
So they go through rcl itself. Where that cannot be reached, rclpy does it after all.
"""

import ctypes
import io
import os
import struct
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from rclpy.node import Node
from rclpy.publisher import Publisher

from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.gate import Gate
from emg_ie_ros.pauses import in_pieces, wait_for_gap

LIBRARY = "librcl.so"
POLL_SECONDS = 0.1
LITTLE_ENDIAN_CDR = b"\0\1\0\0"


class Offer(NamedTuple):
    sender: str
    name: str
    content: bytes


class _Allocator(ctypes.Structure):
    _fields_ = (("functions", ctypes.c_void_p * 4), ("state", ctypes.c_void_p))


class _Serialised(ctypes.Structure):
    """`rcutils_uint8_array_t`."""

    _fields_ = (
        ("buffer", ctypes.c_void_p),
        ("length", ctypes.c_size_t),
        ("capacity", ctypes.c_size_t),
        ("allocator", _Allocator),
    )


class Offers:
    """Hands each to `hear`, on the node's own thread. Close it before the node is destroyed."""

    def __init__(self, node: Node, hear: Callable[[Offer], None]) -> None:
        self._hear, self._taken = hear, deque[Offer]()
        self._closed = threading.Event()
        self._thread: threading.Thread | None = None
        self._has_taken = node.create_guard_condition(self._hand_over)
        by_rclpy = Gate(lambda: self._thread is None)
        # With a queue, so that no change of wearer is lost between two polls.
        subscription = node.create_subscription(
            ModelFile, "model", self._on_message, qos.ROSTER, callback_group=by_rclpy
        )
        try:
            self._pointer = ctypes.c_void_p(subscription.handle.pointer)
            rcl = ctypes.CDLL(LIBRARY, os.RTLD_NOLOAD)
            self._take, self._free = rcl.rcl_take_serialized_message, rcl.rcutils_uint8_array_fini
            rcl.rcutils_get_default_allocator.restype = _Allocator
            self._allocator = rcl.rcutils_get_default_allocator()
        except (AttributeError, OSError) as error:
            node.get_logger().warning(f"a large model's arrival may delay a decision: {error}")
        else:
            self._thread = threading.Thread(target=self._poll, name="offers", daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._closed.set()
        if self._thread:
            self._thread.join()

    def _on_message(self, message: ModelFile) -> None:
        self._hear(Offer(message.header.frame_id, message.name, message.data.tobytes()))

    def _hand_over(self) -> None:
        while self._taken:
            self._hear(self._taken.popleft())

    def _poll(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            message = _Serialised(allocator=self._allocator)
            while self._take_into(message):
                data = (ctypes.c_char * message.length).from_address(message.buffer)
                self._taken.append(read_offer(memoryview(data).cast("B")))
                self._has_taken.trigger()
            if message.buffer:
                self._free(ctypes.byref(message))

    def _take_into(self, message: _Serialised) -> bool:
        wait_for_gap()  # Fast DDS receives no signal while it copies the message.
        return self._take(self._pointer, ctypes.byref(message), None, None) == 0


def publish_offer(publisher: Publisher, offer: Offer, stamp_ns: int) -> None:
    data = write_offer(offer, stamp_ns)
    message = _Serialised(ctypes.cast(ctypes.c_char_p(data), ctypes.c_void_p), len(data), len(data))
    wait_for_gap()
    with suppress(AttributeError, OSError):
        publish = ctypes.CDLL(LIBRARY, os.RTLD_NOLOAD).rcl_publish_serialized_message
        if publish(ctypes.c_void_p(publisher.handle.pointer), ctypes.byref(message), None) == 0:
            return
    publisher.publish(data)


def write_offer(offer: Offer, stamp_ns: int) -> bytes:
    data = io.BytesIO()
    data.write(LITTLE_ENDIAN_CDR + struct.pack("<iI", *divmod(stamp_ns, NANOSECONDS)))
    for field in (f"{offer.sender}\0".encode(), f"{offer.name}\0".encode(), offer.content):
        data.write(bytes(-data.tell() % 4) + struct.pack("<I", len(field)))
        data.writelines(in_pieces(field))
    return data.getvalue()


def read_offer(data: memoryview) -> Offer:
    """A `ModelFile` in CDR. Four bytes of format and the stamp come first, then counted fields."""
    fields, start = [], 12
    for _ in Offer._fields:
        count = int.from_bytes(data[start : start + 4], "little" if data[1] % 2 else "big")
        fields.append(data[start + 4 : start + 4 + count])
        start += 4 + count + -count % 4
    sender, name = (str(text[:-1], "utf-8", "replace") for text in fields[:2])
    content = io.BytesIO()
    content.writelines(in_pieces(fields[2]))
    return Offer(sender, name, content.getvalue())
