"""A model as it travels between processes, with the few facts that the trainer needs of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_ie_ros.axes import movements_of
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.archive import read_file
from emg_ie_ros.model.continuous.regressor import MOVING
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.pauses import without_collections
from emg_ie_ros.retraining.effort_meter import above_rest
from emg_ie_ros.signals.stream import StreamInfo
from emg_ie_ros.signals.tap import Tap


@dataclass(frozen=True, eq=False)
class Packed:
    content: bytes
    id: str
    classes: tuple[str, ...]
    settings: Settings
    taps: tuple[Tap, ...]
    switched_off: tuple[str, ...]
    # Each gesture's usual effort, for `EffortMeter`.
    levels: dict[str, float]

    @classmethod
    @without_collections()
    def load(cls, path: Path) -> "Packed":
        content = read_file(path)
        return cls.of(Model.from_bytes(content, str(path)), content)

    @classmethod
    def of(cls, model: Model, content: bytes = b"") -> "Packed":
        return cls(
            content or model.to_bytes(),
            model.id,
            _taught(model),
            model.settings,
            model.taps,
            model.switched_off,
            _levels(model),
        )

    def unpack(self) -> Model:
        return Model.from_bytes(self.content)

    def check_fit(self, live: Mapping[str, StreamInfo]) -> None:
        """Refuse a model that could not decide on the live streams, if there are any."""
        for tap in self.taps if live else ():
            if tap.stream not in live:
                raise InputError(
                    f"the model needs {tap.stream}, but the live signal is only "
                    f"{' and '.join(live)}; start its source, or train without it"
                )
            if tap.stream != "imu":  # Its messages state no rate.
                tap.check_fit(live[tap.stream])


def _taught(model: Model) -> tuple[str, ...]:
    """What a wearer would be cued to make, to train such a model again."""
    if not model.regressor:
        return model.classes
    has_axes = model.settings.follow == "cues"
    return model.rest, *(movements_of(model.regressor.names) if has_axes else [MOVING])


def _levels(model: Model) -> dict[str, float]:
    """None for a gesture that is switched off, as its examples may be another's."""
    examples = model.examples
    usual = {
        model.classes[label]: float(np.median(examples.amplitudes[examples.labels == label]))
        for label in np.unique(examples.labels)
    }
    resting = usual.pop(model.rest, 0.0)
    known = set(usual) - set(model.switched_off) if model.taps[0].stream == "emg" else ()
    return {name: above_rest(usual[name], resting) for name in known}
