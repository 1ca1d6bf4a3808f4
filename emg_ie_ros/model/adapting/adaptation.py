"""Fitting a model to an armband that was put on again, with labels or without."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import grey_opening, uniform_filter1d

from emg_ie_ros.conventions import REST, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.matching import PRIOR_SECONDS, Matcher, Placement, pulled_means
from emg_ie_ros.model.adapting.hold_review import review_holds
from emg_ie_ros.model.adapting.unlabelled import check_electrodes, self_labelled, unlabelled_windows
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.fitting import examples_of, refit
from emg_ie_ros.model.training.windows import Windows
from emg_ie_ros.progress import Progress, part, unwatched
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.signals.turns import turns

# A quiet stretch is one within this share of a usual gesture's rise from the level around it.
QUIET_RISE = 0.3
QUIET_SPAN_SECONDS = 8.0
LEVEL_SECONDS = 0.5
# A gesture is seen if it lasts this long in all, and keeps this share of its old squared
# distance from each other class that is seen.
SEEN_SECONDS = 1.25
SEEN_SEPARATION = 0.4
FEWEST_SEEN = 3
# Seen classes may lie this many usual separations from where the placement expects them.
MOST_MISFIT = 2.0
# Old examples follow their class only part of the way, in case the new ones are mislabelled.
FOLLOWED_SHARE = 0.5
OLD_PER_CLASS = 200


@dataclass(frozen=True)
class Adaptation:
    model: Model
    summary: str


def adapt(
    model: Model, recordings: Sequence[Recording], progress: Progress = unwatched
) -> Adaptation:
    """Learn from signal without labels. If it cannot support that, raise `InputError`."""
    windows = unlabelled_windows(
        recordings, model.taps, model.step, model.settings, part(progress, 0, 0.3)
    )
    check_electrodes(recordings, model.taps[0])
    placement, examples = recognise(model, windows)
    return transfer(model, placement, examples, part(progress, 0.5, 1))


def recalibrate(
    model: Model, recordings: Sequence[Recording], progress: Progress = unwatched
) -> Adaptation:
    """Learn from as little as one labelled repetition. Gestures that it lacks follow the rest."""
    if not recordings:
        raise InputError("there is no signal to learn from; give a recording")
    reading = model.taps, model.step, model.settings, part(progress, 0, 0.3)
    names, recorded = examples_of(recordings, *reading)
    if foreign := [name for name in names if name not in model.classes]:
        raise InputError(
            f"the model has no {foreign[0]!r}; add it as a gesture, or record only "
            f"{', '.join(model.classes)}"
        )
    _check_enough_gestures(model, list(names))
    check_electrodes(recordings, model.taps[0])
    labels = np.array([model.classes.index(name) for name in names])
    means = ClassVectors.from_labels(recorded.vectors, recorded.labels).means
    placement = _matcher(model).place_labelled(means, labels)
    return transfer(model, placement, recorded.relabelled(labels.tolist()), part(progress, 0.4, 1))


def recognise(model: Model, windows: Windows) -> tuple[Placement, Examples]:
    """How the armband sits, and the windows of the classes that can be found in the signal."""
    matcher, interval = _matcher(model), model.step / model.rate
    against = _evidence_of_rest(model, windows.amplitudes, interval)
    placement, labels = matcher.label(windows.vectors.astype(float), against, interval)
    examples = self_labelled(windows, labels, interval)
    gestures = np.array(model.classes) != REST
    examples = review_holds(examples, matcher, placement, gestures, interval)
    counts = np.bincount(examples.labels, minlength=len(model.classes))
    means = _class_means(examples, placement, pull=1e-9)
    kept_apart = matcher.distances(means, means) >= SEEN_SEPARATION * matcher.separations
    seen: list[int] = []
    for label in np.argsort(-counts).tolist():
        if counts[label] * interval >= SEEN_SECONDS and kept_apart[label, seen].all():
            seen.append(label)
    _check_enough_gestures(model, [model.classes[label] for label in seen])
    misfit = np.median(np.diag(matcher.distances(means, placement.means))[seen])
    if misfit > MOST_MISFIT * matcher.usual_separation:
        raise InputError(
            "the signal is unlike the model's gestures in every position of the armband; "
            "recalibrate with labels, or train again"
        )
    return placement, examples[counts[examples.labels] * interval >= SEEN_SECONDS]


def transfer(model: Model, placement: Placement, new: Examples, progress: Progress) -> Adaptation:
    """Train on the new examples, and on the old ones moved to where their classes now lie."""
    old = model.examples.thinned(OLD_PER_CLASS)
    turned = placement.turn(old.vectors.astype(float))
    old_means = placement.turn(ClassVectors.from_labels(old.vectors, old.labels).means)
    pull = PRIOR_SECONDS * model.rate / model.step if model.settings.onset is None else 1.0
    own_changes = _class_means(new, placement, pull) - placement.means
    vectors = turned + (placement.means + FOLLOWED_SHARE * own_changes - old_means)[old.labels]
    seen = np.unique(new.labels)
    gains = np.ones(len(model.classes))
    gains[seen] = [_amplitude(new, label) / _amplitude(old, label) for label in seen]
    gains[~np.isin(np.arange(len(gains)), seen)] = np.median(gains[seen])
    moved = replace(
        old, vectors=vectors.astype(np.float32), amplitudes=old.amplitudes * gains[old.labels]
    )
    missing = [name for label, name in enumerate(model.classes) if label not in seen]
    summary = f"The armband is {placement.turn}. Found {', '.join(model.classes[c] for c in seen)}."
    if missing:
        summary += f" Not found, and so only moved with the others: {', '.join(missing)}."
    return Adaptation(refit(model, model.classes, moved.followed_by(new), progress), summary)


def _matcher(model: Model) -> Matcher:
    classes = ClassVectors.from_labels(model.examples.vectors, model.examples.labels)
    return Matcher(classes, turns(model.taps))


def _evidence_of_rest(model: Model, amplitudes: Floats, interval: float) -> Floats:
    """Against each gesture where the signal is as quiet as it gets for seconds around.

    Without this, a weak gesture takes over one of the arm's resting postures.
    """
    gestures = np.array(model.classes) != REST
    usual = np.log([_amplitude(model.examples, label) for label in range(len(gestures))])
    rise = 0.0 if gestures.all() else np.median(usual[gestures]) - usual[~gestures][0]
    if rise <= 0:
        return np.zeros((len(amplitudes), len(gestures)))
    levels = np.log(amplitudes + model.taps[0].scale / 100)
    levels = uniform_filter1d(levels, max(1, round(LEVEL_SECONDS / interval)))
    floor = grey_opening(levels, max(1, round(QUIET_SPAN_SECONDS / interval)))
    return np.outer(np.clip(1 - (levels - floor) / (QUIET_RISE * rise), 0, 1), gestures)


def _class_means(examples: Examples, placement: Placement, pull: float) -> Floats:
    weights = np.ones(len(examples))
    return pulled_means(
        examples.vectors.astype(float), examples.labels, weights, placement.means, pull
    )


def _amplitude(examples: Examples, label: int) -> float:
    return max(float(np.median(examples.amplitudes[examples.labels == label])), 1e-300)


def _check_enough_gestures(model: Model, seen: list[str]) -> None:
    gestures = [name for name in seen if name != REST]
    needed = min(FEWEST_SEEN, sum(name != REST for name in model.classes))
    if len(gestures) < needed or len(seen) < 2:
        found = {0: "only rest or noise", 1: "only one gesture"}.get(
            len(gestures), f"only {len(gestures)} gestures"
        )
        raise InputError(
            f"the signal has {found}, which cannot show how the armband sits; "
            f"make at least {needed} different gestures, with rests between"
        )
