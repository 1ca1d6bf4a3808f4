"""How a model reads one stream: which channels, through which filter, into which features."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emg_ie_ros.conventions import Bools, Floats, Ints, Singles
from emg_ie_ros.errors import InputError
from emg_ie_ros.signals.features import RICH, named_features
from emg_ie_ros.signals.rich import Column, Rich, describe_windows, rich_columns, start_rich
from emg_ie_ros.signals.stream import StreamInfo

RATE_TOLERANCE = 0.02
# A channel that varies less than this share of the signal's usual size is flat.
FLAT = 1e-6
VALUES_AT_ONCE = 500_000
SHORTEST_WINDOW = 3
MOST_WINDOW_VALUES = 2**22


@dataclass(frozen=True, eq=False)
class Tap:
    stream: str
    rate: float
    channels: int
    unit: str
    used: Ints
    # For each used channel, whether it is dead when flat. A glove's sensors may well be flat.
    watched: Bools
    sections: Floats
    window: int
    features: tuple[str, ...]
    dead_band: float
    scale: float
    rectified: bool

    def check_fit(self, info: StreamInfo) -> None:
        """Refuse a stream other than the one that was trained on."""
        same_rate = math.isclose(info.rate, self.rate, rel_tol=RATE_TOLERANCE)
        if info.channels != self.channels or not same_rate:
            raise InputError(
                f"the model takes {self.channels} channels of {self.stream} at {self.rate:g} Hz, "
                f"but the signal has {info.channels} at {info.rate:g} Hz; "
                "check the source and its rate, or train on this signal"
            )
        if info.unit and self.unit and info.unit != self.unit:
            raise InputError(
                f"the model takes {self.stream} in {self.unit}, but the signal is in {info.unit}; "
                "train on this signal"
            )

    @cached_property
    def columns(self) -> list[Column]:
        """What each feature value is, with its places among the used channels."""
        channels = len(self.used)
        named = named_features(self.rate, self.scale, self.dead_band)
        columns = []
        for name in self.features:
            if name == RICH:
                columns += rich_columns(channels, self.window)
            else:
                width = np.size(named[name](np.zeros((1, self.window))))
                kinds = [name] if width == 1 else [f"{name} {k}" for k in range(width)]
                columns += [(kind, c, c) for c in range(channels) for kind in kinds]
        return columns

    @cached_property
    def _rich_width(self) -> int:
        return len(rich_columns(len(self.used), self.window)) if RICH in self.features else 0

    def start_rich(self) -> Rich:
        return start_rich(len(self.used), self.window, self.scale, self.rectified)

    def describe(self, samples: Floats, starts: Ints) -> tuple[Singles, Floats, Bools]:
        """The features, mean amplitude and flat channels of the window at each start.

        `samples` are filtered already, and hold only the used channels.
        """
        rows = np.ascontiguousarray(samples.T)
        sizes = np.empty((len(starts), 2, len(rows)))
        rich = np.empty((len(starts), self._rich_width), np.float32)
        describe_windows(self.start_rich(), rows, starts, sizes, rich)
        parts = [
            rich if name == RICH else self._named(name, rows, starts) for name in self.features
        ]
        with np.errstate(over="ignore"):
            vectors = np.hstack(parts, dtype=np.float32)
        return vectors, sizes[:, 0].mean(axis=1), sizes[:, 1] <= FLAT * self.scale

    def _named(self, name: str, rows: Floats, starts: Ints) -> Floats:
        feature = named_features(self.rate, self.scale, self.dead_band)[name]
        windows = np.lib.stride_tricks.sliding_window_view(rows, self.window, axis=1)
        batches = min(len(starts), 1 + len(starts) * len(rows) * self.window // VALUES_AT_ONCE)
        return np.vstack(
            [
                feature(windows[:, batch].swapaxes(0, 1)).reshape(len(batch), -1)
                for batch in np.array_split(starts, batches)
            ]
        )
