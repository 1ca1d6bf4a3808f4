"""The trained pipeline, from samples to names."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from emg_ie_ros.errors import InputError
from emg_ie_ros.files import write_whole
from emg_ie_ros.learning.own.classifier import OwnClassifier
from emg_ie_ros.model import archive
from emg_ie_ros.model.consistency import check_consistent
from emg_ie_ros.model.decoding.decoder import Decoder
from emg_ie_ros.model.decoding.starting import start_decoder
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.outputs import MODEL, check_outputs
from emg_ie_ros.signals.own_feature import OwnFeature

if TYPE_CHECKING:
    from emg_ie_ros.model.prediction import Rows
    from emg_ie_ros.recordings.recording import Recording


@dataclass(frozen=True, eq=False, repr=False)
class Model(Parts):
    """A trained model: all that lies between samples and gestures."""

    @cached_property
    def id(self) -> str:
        """A short digest of the content. Saving and loading keeps it."""
        return archive.digest(self)

    def decoder(self, reach: float = 1.0) -> Decoder:
        """A new streaming decoder. `reach` scales the containers: below 1 it rejects more."""
        return start_decoder(self, reach)

    def predict(self, recording: "Recording", reach: float = 1.0) -> "Rows":
        """A row for each decision, with the columns of `emg-ie predict`, by their names."""
        from emg_ie_ros.model.prediction import predict  # A node has no use for it.

        return predict(self, recording, reach)

    def __repr__(self) -> str:
        reads = f"{self.channels} channels at {self.rate:g} Hz"
        return f"<Model ({self.settings.method}) of {', '.join(self.classes)}; {reads}>"

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Model":
        return cls.from_bytes(archive.read_file(Path(path)), str(path))

    @classmethod
    def from_bytes(cls, content: bytes, source: str = "the model") -> "Model":
        return archive.unpack(cls, content, source, check_consistent)

    def save(self, path: str | PathLike[str]) -> None:
        """It replaces an earlier model, and no file of another kind."""
        check_outputs([(Path(path), MODEL)], [])
        content = self.to_bytes()
        if isinstance(self.classifier, OwnClassifier):
            self.classifier.check_storable()
        write_whole(Path(path), content)

    def to_bytes(self) -> bytes:
        if any(isinstance(feature, OwnFeature) for feature in self.settings.features):
            raise InputError(
                "the model cannot be saved, since a file holds no code and so no feature function; "
                "use it in this process, or train with built-in features"
            )
        return archive.pack(self)
