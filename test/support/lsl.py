"""A real LSL outlet that is found on this machine only."""

import threading

import numpy as np

from emg_ie_ros.devices.eeg.lsl_stream import load_pylsl


class Outlet:
    """Channel c of sample k is k + c microvolts."""

    def __init__(self, name, rate=250, channels=2, kind="Test"):
        self._pylsl = load_pylsl("machine")
        self._rate, self._channels = rate, channels
        self._info = self._pylsl.StreamInfo(name, kind, channels, rate, "double64", name)
        self._info.set_channel_labels([f"E{number + 1}" for number in range(channels)])
        self._info.set_channel_units("microvolts")
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._send)

    def __enter__(self):
        self._outlet = self._pylsl.StreamOutlet(self._info)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        del self._outlet

    def _send(self):
        began, sent = self._pylsl.local_clock(), 0
        while not self._done.wait(0.02):
            due = int((self._pylsl.local_clock() - began) * self._rate)
            if due > sent:
                rows = np.arange(sent, due, dtype=float)[:, None] + np.arange(self._channels)
                self._outlet.push_chunk(rows, began + (due - 1) / self._rate)
                sent = due
