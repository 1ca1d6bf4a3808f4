"""The end of every command that makes a model."""

import logging
from pathlib import Path

from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.advice import warnings_about
from emg_ie_ros.text import printable

logger = logging.getLogger(__name__)


def save_model(model: Model, output: Path) -> None:
    model.save(output)
    for warning in warnings_about(model):
        logger.warning("%s", warning)
    print(printable(f"Wrote {output} ({model.settings.method}): {', '.join(model.classes)}."))
