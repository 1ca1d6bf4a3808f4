"""A new model from what was found in new signal, and from the old examples moved to match."""

from dataclasses import dataclass, replace

import numpy as np

from emg_ie_ros.conventions import Bools, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.matching import PRIOR_SECONDS, Matcher, Placement, pulled_means
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.fitting import refit
from emg_ie_ros.model.training.resting import rest_of
from emg_ie_ros.progress import Progress
from emg_ie_ros.signals.layout import NOT_KNOWN, PLACED
from emg_ie_ros.signals.turns import turns

FEWEST_SEEN = 3
# Old examples follow their class only part of the way: the new ones show just one day of many.
FOLLOWED_SHARE = 0.5
# What one gesture has just changed by, any may change by next. So all scatter by this share of it.
SCATTERED_SHARE = 0.3
OLD_PER_CLASS = 200
NEW_PER_CLASS = 400


@dataclass(frozen=True)
class Adaptation:
    model: Model
    summary: str


@dataclass(frozen=True, eq=False)
class Finding:
    """How the armband sits, the new examples, and for each class whether to switch it off."""

    placement: Placement
    examples: Examples
    doubtful: Bools


def transfer(model: Model, finding: Finding, progress: Progress) -> Adaptation:
    placement, new = finding.placement, finding.examples.thinned(NEW_PER_CLASS)
    old = model.examples.thinned(OLD_PER_CLASS)
    turned = placement.turn(old.vectors.astype(float))
    old_means = placement.turn(ClassVectors.from_labels(old.vectors, old.labels).means)
    pull = PRIOR_SECONDS * model.rate / model.step if model.settings.onset is None else 1.0
    own_changes = class_means(new, placement, pull) - placement.means
    # Rest has many postures, and a few seconds of it show only one.
    gestures = gestures_of(model)
    followed = np.where(gestures, FOLLOWED_SHARE, 0.0)
    followed[np.isin(model.classes, model.switched_off)] = 1
    vectors = turned + (placement.means + followed[:, None] * own_changes - old_means)[old.labels]
    scatter = SCATTERED_SHARE * np.vstack([own_changes[gestures], -own_changes[gestures]])
    rows = np.flatnonzero(gestures[old.labels])
    vectors[rows] += scatter[rows % len(scatter)]
    seen = np.unique(new.labels)
    gains = np.ones(len(model.classes))
    gains[seen] = [usual_amplitude(new, label) / usual_amplitude(old, label) for label in seen]
    gains[~np.isin(np.arange(len(gains)), seen)] = np.median(gains[seen])
    moved = replace(
        old, vectors=vectors.astype(np.float32), amplitudes=old.amplitudes * gains[old.labels]
    )
    adapted = refit(model, model.classes, moved.followed_by(new), progress)
    off = tuple(name for label, name in enumerate(model.classes) if finding.doubtful[label])
    return Adaptation(replace(adapted, switched_off=off), _summary(model, finding))


def matcher_of(model: Model, layout: str) -> Matcher:
    classes = ClassVectors.from_labels(model.examples.vectors, model.examples.labels)
    return Matcher(classes, turns(model.taps, layout), surely_ring=layout != NOT_KNOWN)


def gestures_of(model: Model) -> Bools:
    return np.array(model.classes) != rest_of(model.classes, model.examples)


def class_means(examples: Examples, placement: Placement, pull: float = 1e-9) -> Floats:
    """A class without examples lies where the placement puts it."""
    weights = np.ones(len(examples))
    return pulled_means(
        examples.vectors.astype(float), examples.labels, weights, placement.means, pull
    )


def usual_amplitude(examples: Examples, label: int) -> float:
    return max(float(np.median(examples.amplitudes[examples.labels == label])), 1e-300)


def check_enough_gestures(model: Model, seen: list[str]) -> None:
    rest = rest_of(model.classes, model.examples)
    gestures = [name for name in seen if name != rest]
    needed = min(FEWEST_SEEN, int(gestures_of(model).sum()))
    if len(gestures) < needed or len(seen) < 2:
        found = {0: "only rest or noise", 1: "only one gesture"}.get(
            len(gestures), f"only {len(gestures)} gestures"
        )
        raise InputError(
            f"the signal has {found}, which cannot show how the armband sits; "
            f"make at least {needed} different gestures, with rests between"
        )


def _summary(model: Model, finding: Finding) -> str:
    names = np.array(model.classes)
    seen = np.isin(np.arange(len(names)), finding.examples.labels)
    lists = {
        "Found": seen & ~finding.doubtful,
        "Not found, and so only moved with the others:": ~seen & ~finding.doubtful,
        "In doubt, and so switched off:": finding.doubtful,
    }
    parts = (f"{words} {', '.join(names[which])}." for words, which in lists.items() if which.any())
    # No turn is looked for among electrodes that are placed singly.
    sitting = (
        [] if model.taps[0].layout == PLACED else [f"The armband is {finding.placement.turn}."]
    )
    return " ".join([*sitting, *parts])
