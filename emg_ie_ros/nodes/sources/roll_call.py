"""Making the DDS participants of this machine known to each other, without waiting for them.

Fast DDS announces a new participant just before it listens (`RTPSParticipantImpl::enable`), and the
others answer only once. So it often misses them until their next announcement, up to 3 s later.
A roll call announces a participant that does listen, and passes every answer on to all the others.
It sends and listens on the loopback address only.
"""

import os
import socket
import struct
from contextlib import suppress

from rclpy.node import Node

LOOPBACK = "127.0.0.1"
# Every ROS process subscribes to it.
GRAPH_TOPIC = "ros_discovery_info"
# The others forget the caller after this long.
LEASE_SECONDS = 1
# A participant's id is this long. It follows the first 8 bytes of a message, and begins a gid.
ID_BYTES = 12


class RollCall:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._answered: set[bytes] = set()
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind((LOOPBACK, 0))
        self._socket.setblocking(False)
        call = _announcement(self._socket.getsockname()[1])
        ports = discovery_ports(node.context.get_domain_id())
        # None with Zenoh, or where a profile moves the ports.
        self.called = [port for port in ports if _deliver(call, port)]

    def close(self) -> None:
        self._socket.close()

    def pass_on_answers(self) -> None:
        with suppress(BlockingIOError):
            while True:
                answer = self._socket.recv(2**16)
                sender = answer[8 : 8 + ID_BYTES]
                if answer.startswith(b"RTPS") and sender not in self._answered:
                    self._answered.add(sender)
                    for port in self.called:
                        _deliver(answer, port)

    def is_complete(self) -> bool:
        """Whether everyone who was called has answered, and is in the node's graph."""
        found = self._node.get_subscriptions_info_by_topic(GRAPH_TOPIC, no_mangle=True)
        known = {bytes(each.endpoint_gid)[:ID_BYTES] for each in found}
        return len(self._answered & known) >= len(self.called)


def discovery_ports(domain: int) -> range:
    """Where the RTPS standard has a domain's participants listen, one after another."""
    first = 7400 + 250 * domain
    return range(first + 10, min(first + 250, 2**16), 2)


def _deliver(message: bytes, port: int) -> bool:
    """Whether the port is open. On loopback, a refusal comes at once."""
    with socket.socket(type=socket.SOCK_DGRAM) as sender, suppress(OSError):
        sender.connect((LOOPBACK, port))
        sender.send(message)
        return not sender.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
    return False


def _announcement(port: int) -> bytes:
    """In RTPS 2.3, of a participant with no topics that wants to hear of the others on `port`."""
    version, no_vendor, caller = b"\2\3", b"\0\0", b"\0\0" + os.urandom(ID_BYTES - 2)
    parameters = {
        0x15: version + bytes(2),
        0x16: no_vendor + bytes(2),
        0x50: caller + b"\0\0\1\xc1",  # Its GUID.
        0x32: struct.pack("<iI12x", 1, port) + socket.inet_aton(LOOPBACK),  # Over UDP and IPv4.
        0x02: struct.pack("<iI", LEASE_SECONDS, 0),
        0x58: struct.pack("<I", 0b11),  # It only announces and detects participants.
        0x01: b"",  # The end.
    }
    listed = b"".join(struct.pack("<HH", k, len(value)) + value for k, value in parameters.items())
    detector, announcer, little_endian_list = b"\0\1\0\xc7", b"\0\1\0\xc2", b"\0\3\0\0"
    first_of_announcer = struct.pack("<2xH4s4siI", 16, detector, announcer, 0, 1)
    data = first_of_announcer + little_endian_list + listed
    return b"RTPS" + version + no_vendor + caller + struct.pack("<BBH", 0x15, 5, len(data)) + data
