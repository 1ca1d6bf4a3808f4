"""The far end of a serial cable: a pseudo-terminal behind a name that survives replugging."""

import contextlib
import os
import select
import threading
import time
import tty

from support.threaded import Threaded


class SerialDevice(Threaded):
    """Subclass it, and override `powered_on`, `received` and `tick`, which all hold `lock`.

    `with Device(tmp_path / "port") as device:` plugs it in. Give the driver `device.port`.
    """

    tick_seconds = 0.005

    def __init__(self, link):
        self.port = str(link)
        self.lock = threading.RLock()
        self.silent = False  # Whatever it sends is lost.
        self.split = False  # Whatever it sends arrives in pieces.
        self._link = link
        self._master = None
        self._unsent = b""

    def powered_on(self):
        """Forget whatever a real device forgets when it is unplugged."""

    def received(self, data):
        """Bytes from the host, cut anywhere."""

    def tick(self):
        """Called about every `tick_seconds` while the host has the port open."""

    def open(self):
        self.plug()

    def close(self):
        self.unplug()

    def plug(self):
        with self.lock:
            self._master, slave = os.openpty()
            tty.setraw(slave)
            os.set_blocking(self._master, False)
            name = os.ttyname(slave)
            os.close(slave)
            self._unsent = b""
            self.powered_on()
            self._link.symlink_to(name)

    def unplug(self):
        with self.lock:
            if self._master is not None:
                self._link.unlink()
                os.close(self._master)
                self._master = None

    @property
    def opened(self):
        """Whether the host has the port open."""
        with self.lock:
            return self._master is not None and not self._poll(0) & select.POLLHUP

    def send(self, data):
        with self.lock:
            if self.opened and not self.silent:
                self._unsent += data
                self._flush()

    def _flush(self):
        # Splitting holds back the last few bytes until the next tick.
        size = max(len(self._unsent) - 3, 3) if self.split else len(self._unsent)
        if self._unsent:
            with contextlib.suppress(OSError):
                self._unsent = self._unsent[os.write(self._master, self._unsent[:size]) :]

    def _poll(self, seconds):
        poller = select.poll()
        if (master := self._master) is not None:
            poller.register(master, select.POLLIN)
        return sum(events for _, events in poller.poll(1000 * seconds))

    def step(self):
        if self._poll(self.tick_seconds) & ~select.POLLIN:
            time.sleep(self.tick_seconds)
        with self.lock:
            self._exchange()

    def _exchange(self):
        try:
            data = os.read(self._master, 65536) if self._master is not None else b""
        except OSError:
            data = b""
        if self.opened:
            self._flush()
        else:
            self._unsent = b""
        if data:
            self.received(data)
        if self.opened:
            self.tick()
