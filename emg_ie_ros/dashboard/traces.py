"""A signal as columns of pixels, so that a page gets the same few numbers at any sample rate."""

import base64
from collections import deque

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.signals.stream import Block, StreamInfo

COLUMN_RATE = 100
COLUMNS_KEPT = 600
MOST_CHANNELS = 16


class Traces:
    """Each column is the lowest and the highest sample of every channel. A gap's are NaN."""

    def __init__(self, info: StreamInfo) -> None:
        self.info = info
        self.channels = min(info.channels, MOST_CHANNELS)
        self.count = 0
        self._per_column = round(min(max(1, info.rate / COLUMN_RATE), 10_000))
        self.column_rate = info.rate / self._per_column
        self._columns: deque[bytes] = deque(maxlen=COLUMNS_KEPT)
        self._unused: Floats = np.empty((0, self.channels))
        self._next_sample: int | None = None

    def add(self, block: Block) -> None:
        if self._next_sample not in (None, block.first_sample):
            missing = (block.first_sample - (self._next_sample or 0)) // self._per_column
            self._append(np.full((min(max(missing, 1), COLUMNS_KEPT), 2, self.channels), np.nan))
            self._unused = self._unused[:0]
        self._next_sample = block.first_sample + len(block.samples)
        samples = np.concatenate([self._unused, block.samples[:, : self.channels]])
        used = len(samples) - len(samples) % self._per_column
        groups = samples[:used].reshape(-1, self._per_column, self.channels)[-COLUMNS_KEPT:]
        self._append(np.stack([groups.min(axis=1), groups.max(axis=1)], axis=1))
        self._unused = samples[used:]

    def since(self, count: int) -> str:
        """The kept columns after the first `count`: Base64 of little-endian 64-bit floats."""
        new = min(self.count - count, len(self._columns))
        return base64.b64encode(b"".join(self._columns[k] for k in range(-new, 0))).decode()

    def _append(self, columns: Floats) -> None:
        self._columns.extend(column.tobytes() for column in columns.astype("<f8"))
        self.count += len(columns)
