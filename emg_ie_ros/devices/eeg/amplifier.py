"""What the amplifier drivers share: the choice of channels, and the refusal of broken samples."""

from collections.abc import Sequence

import numpy as np

from emg_ie_ros.conventions import MAX_CHANNELS, Floats, Ints
from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.devices.source import Source
from emg_ie_ros.signals.stream import StreamInfo


class Amplifier(Source):
    """Streams `topic` with the chosen `channels`, which count from 1, or with all of them."""

    def __init__(self, name: str, topic: str, channels: Sequence[int]) -> None:
        super().__init__(name)
        self._topic, self._channels = topic, channels
        self._columns: list[int] = []
        self._lost = 0

    def _describe(self, rate: float, names: Sequence[str], units: Sequence[str]) -> StreamInfo:
        """The stream that the chosen ones of these channels make. A name may be empty."""
        self._columns = [number - 1 for number in self._channels] or list(range(len(units)))
        if max(self._columns) >= len(units) or len(self._columns) > MAX_CHANNELS:
            raise DeviceError(
                f"{self.name} has {len(units)} channels; set `channels` to at most"
                f" {min(len(units), MAX_CHANNELS)} of them, counted from 1"
            )
        names = tuple(names[column] for column in self._columns)
        units = tuple(units[column] for column in self._columns)
        self.nominal_rate, self._lost = rate, 0
        return StreamInfo.of_channels(self._topic, rate, names, units)

    def _deliver(self, info: StreamInfo, samples: Floats, lost: Ints, age_ns: int = 0) -> None:
        """Queue samples of all channels. One that is not finite becomes a gap."""
        samples = samples[:, self._columns]
        usable = np.isfinite(samples).all(axis=1)
        positions = self._lost + np.cumsum(lost + 1)
        kept = positions[usable]
        self._lost = int(positions[-1] - kept.max(initial=0))
        self.link.discard(len(samples) - len(kept))
        if len(kept):
            self._emit_runs(info, samples[usable], np.diff(kept, prepend=0) - 1, age_ns)
