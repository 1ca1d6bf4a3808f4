"""A real LSL outlet that is found on this machine only."""

import numpy as np

from emg_ie_ros.devices.eeg.lsl_stream import load_pylsl
from support.threaded import Threaded


class Outlet(Threaded):
    """Channel c of sample k is k + c microvolts."""

    def __init__(self, name, rate=250, channels=2, kind="Test"):
        self._pylsl = load_pylsl("machine")
        self._rate, self._channels = rate, channels
        self._info = self._pylsl.StreamInfo(name, kind, channels, rate, "double64", name)
        self._info.set_channel_labels([f"E{number + 1}" for number in range(channels)])
        self._info.set_channel_units("microvolts")

    def open(self):
        self._outlet = self._pylsl.StreamOutlet(self._info)
        self._began, self._sent = self._pylsl.local_clock(), 0

    def close(self):
        del self._outlet

    def step(self):
        self._done.wait(0.02)
        due = int((self._pylsl.local_clock() - self._began) * self._rate)
        if due > self._sent:
            rows = np.arange(self._sent, due, dtype=float)[:, None] + np.arange(self._channels)
            self._outlet.push_chunk(rows, self._began + (due - 1) / self._rate)
            self._sent = due
