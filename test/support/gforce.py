"""An emulated gForcePro+ for `support.radio`, after OYMotion's SDK manual and its SDKs' sources."""

import os
import struct
import threading
import time
from collections import deque
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing.connection import Client, Listener
from pathlib import Path

import numpy as np

from support.peripheral import Peripheral
from support.playing import numbering

ADDRESS = "24:71:89:EF:2A:01"
COMMAND, DATA = 0x21, 0x25
SERVICE = "0000ffd0-0000-1000-8000-00805f9b34fb"
TI = "f000{}-0451-4000-b000-000000000000".format
SUCCESS, NOT_SUPPORTED, BAD_PARAMETER = 0, 1, 2
EMG_RAW = 0x80
_START_UP = """
import sys
if any("gforce" in word for word in sys.orig_argv):
    from support.gforce import install
    install({!r})
"""


@contextmanager
def in_range_of_other_processes(play, folder):
    """Gives the environment in which a `gforce` node hears an armband that plays `play`."""
    with Listener(family="AF_UNIX") as listener:
        (folder / "sitecustomize.py").write_text(_START_UP.format(listener.address))

        def serve():
            with suppress(EOFError, OSError), listener.accept() as node:
                while True:
                    node.send(play(node.recv()))

        threading.Thread(target=serve, daemon=True).start()
        paths = [folder, Path(__file__).parents[1], os.getenv("PYTHONPATH")]
        yield {"PYTHONPATH": os.pathsep.join(map(str, filter(None, paths)))}


def install(address):
    from support.radio import Radio

    connect = cache(lambda: Client(address))

    def play(count):
        connect().send(count)
        return connect().recv()

    Radio(Armband(play)).install()


class Armband(Peripheral):
    """The GATT server. While it streams, it plays counts about the middle of its range."""

    service = SERVICE

    def __init__(self, play=None, address=ADDRESS, name="gForcePro+(2A01)"):
        super().__init__(address)
        self.play, self.name = play or numbering(), name
        self.gatt = {SERVICE: {COMMAND: TI("ffe1"), DATA: TI("ffe2")}}
        self.number_bytes = 1  # Firmware has had 1, 2, or no packet numbers.
        self.notification_bytes = 244
        self.battery = 80
        self.format = (650, 0xFF, 128, 8)
        self.keeps_format = False
        self.unsupported = set()
        self.stalled = False
        self.damage = lambda packet, pieces: pieces
        self._replies, self._numbered = deque(), False

    def disconnect(self):
        super().disconnect()
        self._numbered = False

    def write(self, handle, data):
        assert handle == COMMAND
        code, arguments = data[0], bytes(data[1:])
        self.commands[-1].append(bytes(data).hex(" "))
        status, values = (
            (NOT_SUPPORTED, b"") if code in self.unsupported else self._obey(code, arguments)
        )
        self._replies.append((COMMAND, bytes([status, code]) + values))

    def _obey(self, code, arguments):
        if code == 0x08:
            return SUCCESS, bytes([self.battery])
        if code == 0x46:
            return SUCCESS, struct.pack("<HHBB", *self.format)
        if code == 0x3F:
            rate, _, _, bits = wanted = struct.unpack("<HHBB", arguments)
            if rate > {8: 1000, 12: 500}.get(bits, 0):
                return BAD_PARAMETER, b""
            self.format = self.format if self.keeps_format else wanted
        elif code == 0x26 and self.number_bytes:
            (self._numbered,) = struct.unpack("?", arguments)
        elif code == 0x4F:
            (flags,) = struct.unpack("<I", arguments)
            self._due = time.monotonic() + self._period() if flags & EMG_RAW else None
        else:
            return NOT_SUPPORTED, b""
        return SUCCESS, b""

    def notifications(self):
        """The (handle, bytes) that have fallen due."""
        due = [queue.popleft() for queue in (self._replies, self.extra) for _ in range(len(queue))]
        while self._due is not None and self._due <= time.monotonic() and not self.stalled:
            pieces = self.damage(self.packets, self._cut(self._packet()))
            due += [(DATA, piece) for piece in pieces if not self.mute]
            self._due += self._period()
        return [notification for notification in due if notification[0] in self._subscribed]

    def _rows(self):
        _, mask, size, bits = self.format
        return size // mask.bit_count() // (1 if bits == 8 else 2)

    def _period(self):
        return self._rows() / self.format[0]

    def _packet(self):
        bits = self.format[3]
        counts = np.rint(self.play(self._rows()) + 2 ** (bits - 1)).clip(0, 2**bits - 1)
        number, self.packets = self.packets + 250, self.packets + 1
        header = b"\x88" + struct.pack("<I", number)[: self.number_bytes]
        body = counts.astype("u1" if bits == 8 else "<u2").tobytes()
        return (header if self._numbered else b"\x08") + body

    def _cut(self, packet):
        if len(packet) <= self.notification_bytes:
            return [packet]
        size = self.notification_bytes - 2
        pieces = [packet[start : start + size] for start in range(0, len(packet), size)]
        return [bytes([0xFF, len(pieces) - 1 - n]) + piece for n, piece in enumerate(pieces)]
