"""Fitting a model to an armband that was put on again, with labels or without."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from emg_ie_ros.conventions import UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.adapting.confirmation import check_made, confirm
from emg_ie_ros.model.adapting.recognition import recognise
from emg_ie_ros.model.adapting.transfer import OLD_PER_CLASS, Adaptation, Finding, transfer
from emg_ie_ros.model.adapting.unlabelled import check_electrodes, unlabelled_windows
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.editing import examples_for
from emg_ie_ros.model.training.fitting import refit, refuse_continuous
from emg_ie_ros.progress import Progress, part, unwatched
from emg_ie_ros.recordings.recording import Recording, Stretch
from emg_ie_ros.signals.layout import PLACED, layout_of


def adapt(
    model: Model, recordings: Sequence[Recording], progress: Progress = unwatched
) -> Adaptation:
    """Learn from signal without labels. If it cannot support that, raise `InputError`."""
    finding = find(model, recordings, part(progress, 0, 0.5))
    # Labels that the model gave itself must not outweigh the wearer's.
    finding = replace(finding, examples=finding.examples.thinned(OLD_PER_CLASS))
    return transfer(model, finding, part(progress, 0.5, 1))


def recalibrate(
    model: Model, recordings: Sequence[Recording], progress: Progress = unwatched
) -> Adaptation:
    """Learn from as little as one labelled repetition, and from any unlabelled signal beside it."""
    labelled = [one for one in recordings if one.labels is not None] or recordings
    recorded = examples_for(model, labelled, part(progress, 0, 0.3))
    check_electrodes(labelled, model.taps[0])
    finding = confirm(model, recorded, _layout(model, recordings))
    result = transfer(model, finding, part(progress, 0.4, 0.8))
    # The labels have done what is needed, so signal that adds nothing is no fault.
    with suppress(InputError):
        more = find(result.model, _unlabelled_parts(recordings), unwatched, PLACED)
        sure = more.examples[~(more.doubtful | finding.doubtful)[more.examples.labels]]
        finding = replace(finding, examples=finding.examples.followed_by(sure))
        result = transfer(model, finding, part(progress, 0.8, 1))
        seconds = len(sure) * model.step / model.rate
        summary = f"{result.summary} It also learned from {seconds:.0f} s without labels."
        return replace(result, summary=summary)
    return result


def extend(
    model: Model, recordings: Sequence[Recording], progress: Progress = unwatched
) -> Adaptation:
    """Also learn these labelled repetitions, made in another way, and keep the earlier ones."""
    added = examples_for(model, recordings, part(progress, 0, 0.3))
    check_made(model, added)
    examples = model.examples.followed_by(added).evened()
    names = ", ".join(model.classes[label] for label in np.unique(added.labels))
    extended = refit(model, model.classes, examples, part(progress, 0.3, 1))
    return Adaptation(extended, f"Added to {names}.")


def find(
    model: Model, recordings: Sequence[Recording], progress: Progress, layout: str | None = None
) -> Finding:
    refuse_continuous(model)
    windows = unlabelled_windows(recordings, model.taps, model.step, model.settings, progress)
    check_electrodes(recordings, model.taps[0])
    return recognise(model, windows, layout or _layout(model, recordings))


def _layout(model: Model, recordings: Sequence[Recording]) -> str:
    lead = model.taps[0]
    return lead.layout or layout_of(recordings[0].streams[lead.stream].info)


def _unlabelled_parts(recordings: Sequence[Recording]) -> list[Recording]:
    return [
        one[start:stop]
        for one in recordings
        for name, start, stop in one.stretches() or [Stretch(UNLABELLED, 0, len(one.lead))]
        if name == UNLABELLED
    ]
