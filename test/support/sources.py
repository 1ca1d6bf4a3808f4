"""Watching what an input device's driver delivers."""

from itertools import pairwise

import numpy as np

from emg_ie_ros.devices.link import State
from emg_ie_ros.signals.stream import duration_ns
from support.processes import wait_until


class Watch:
    """`with Watch(source) as watch:` runs the driver, and at the end checks its bookkeeping."""

    def __init__(self, source, stream):
        self.source, self.stream = source, stream
        self._taken = []

    def __enter__(self):
        self.source.start()
        return self

    def __exit__(self, failed, *_):
        self.source.close()
        for before, after in pairwise([] if failed else self.blocks()):
            assert after.first_sample >= before.first_sample + len(before.samples)
            last_ns = before.stamp_ns + duration_ns(len(before.samples) - 1, self.info.rate)
            assert after.stamp_ns > last_ns

    @property
    def status(self):
        return self.source.link.status()

    @property
    def info(self):
        return next(info for info, _ in self._taken if info.name == self.stream)

    def blocks(self, stream=None):
        self._taken += self.source.take()
        return [block for info, block in self._taken if info.name == (stream or self.stream)]

    def samples(self):
        return np.concatenate([block.samples for block in self.blocks()])

    def counters(self):
        return np.concatenate([b.first_sample + np.arange(len(b.samples)) for b in self.blocks()])

    def more(self, samples=20):
        """Wait for this many further samples, and return the last."""

        def total():
            return sum(len(block.samples) for block in self.blocks())

        wanted = total() + samples
        wait_until(lambda: total() >= wanted, f"{samples} samples")
        return self.blocks()[-1].samples[-1]

    def failure(self, text):
        """Wait until the link is down for this reason."""

        def reason():
            status = self.status
            return status.state is State.FAILED and text in status.last_error and status.last_error

        return wait_until(reason, f"the failure {text!r}")
