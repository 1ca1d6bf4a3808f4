"""Replacing a repetition in a model that has learned from more than that one recording.

The store does not say which recordings a model came from, but the model's examples do.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from emg_ie_ros.conventions import UNLABELLED, Bools
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training import fitting
from emg_ie_ros.model.training.windows import describe_recordings
from emg_ie_ros.progress import Progress
from emg_ie_ros.recordings.recording import Recording


def model_to_mend(
    lineage: Iterable[Model],
    recordings: Sequence[Recording],
    gestures: Sequence[str],
    settings: Settings,
) -> Model | None:
    """The first that learned from the recordings, or None if training anew would lose nothing."""
    for model in lineage:
        if (own := _learned_from(model, recordings)).any():
            break
    else:
        raise InputError(
            "the running model is not from that recording, or has been adapted since; use"
            " `emg-ie calibrate GESTURE --also`, or first activate the model that was made from it"
        )
    labels = {stretch.name for each in recordings for stretch in each.stretches()} - {UNLABELLED}
    if own.all() and labels <= set(model.classes):
        return None
    if removed := [name for name in gestures if name not in model.classes]:
        raise InputError(f"the model has no {removed[0]!r} any more; teach it with --add")
    if settings != model.settings:
        raise InputError(
            "other options would undo what has changed in the model since that recording;"
            " leave them out, or calibrate anew"
        )
    return model


def mended(
    model: Model, before: Sequence[Recording], after: Sequence[Recording], progress: Progress
) -> Model:
    """Without the examples that only `before` has, and with those that only `after` has."""
    old, new = _labelled_vectors(model, before), _labelled_vectors(model, after)
    names, found = fitting.examples_of(after, model.taps, model.step, model.settings)
    found = found.relabelled([model.classes.index(n) if n in model.classes else -1 for n in names])
    kept = model.examples[~_among(model.examples, old - new)]
    examples = kept.followed_by(found[~_among(found, old)])
    fitting.check_enough(model.classes, examples)
    return fitting.refit(model, model.classes, examples, progress)


def _learned_from(model: Model, recordings: Sequence[Recording]) -> Bools:
    with suppress(InputError):  # It is for another kind of signal.
        if not model.regressor:
            return _among(model.examples, _labelled_vectors(model, recordings))
    return np.zeros(0, bool)


def _labelled_vectors(model: Model, recordings: Sequence[Recording]) -> set[bytes]:
    windows = describe_recordings(recordings, model.taps, model.step, model.settings.onset)
    holds = (hold for hold in windows.holds if hold.name != UNLABELLED)
    return {vector.tobytes() for hold in holds for vector in windows.vectors[hold.rows]}


def _among(examples: Examples, vectors: set[bytes]) -> Bools:
    return np.array([vector.tobytes() in vectors for vector in examples.vectors], bool)
