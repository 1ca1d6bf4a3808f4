"""Checking a labelled repetition of some or all gestures before a model learns from it."""

from typing import NoReturn

import numpy as np

from emg_ie_ros.conventions import REST, Bools, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.matching import Matcher, Placement
from emg_ie_ros.model.adapting.transfer import (
    Finding,
    check_enough_gestures,
    class_means,
    gestures_of,
    matcher_of,
)
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.model import Model
from emg_ie_ros.signals.layout import PLACED

# Two classes were made alike if they keep less than this share of their old squared distance. The
# share grows with the root of how much nearer one lies to the other's place than to its own.
LEAST_SEPARATION = 0.3
# All were made alike if the median pair keeps less than this.
LEAST_USUAL_SEPARATION = 0.4
# This many times nearer to another's place, a class has gone astray.
NEARER_TO_OTHER = 2.0


def confirm(model: Model, examples: Examples, layout: str) -> Finding:
    """A gesture that was not made, or was made like another, is in doubt."""
    names, gestures = np.array(model.classes), gestures_of(model)
    labels = np.unique(examples.labels)
    cued, off = np.isin(np.arange(len(names)), labels), np.isin(names, model.switched_off)
    # Gestures that are switched off can be confirmed alone, as the armband's place is known.
    only_confirming = (cued & off).any() and off[cued & gestures].all()
    if not only_confirming:
        check_enough_gestures(model, names[cued].tolist())
    matcher = matcher_of(model, PLACED if only_confirming else layout)
    # The places of those that are switched off are guesses, and so say nothing of the armband's.
    known = labels[~off[labels]] if only_confirming else labels
    means = [examples.vectors[examples.labels == label].mean(0, float) for label in known]
    placement = matcher.place_labelled(np.reshape(means, (-1, examples.vectors.shape[1])), known)
    places = class_means(examples, placement)
    alike, strayed = _alike(matcher, places, placement)
    unmoved = cued & alike[:, ~gestures].any(axis=1)
    # Where a cued gesture meets the place of one that was not cued, it is the guess that gives way.
    # Of two that were cued, one that stayed in its place is not to blame if the other came to it.
    blamed = alike & ~(strayed.T & ~strayed & cued[:, None])
    mixed_up = gestures & ~unmoved & blamed[:, cued & gestures & ~unmoved].any(axis=1)
    if _are_all_one(matcher, places, cued & gestures & ~unmoved):
        mixed_up |= cued & gestures & ~unmoved
    failed = unmoved | mixed_up
    if 2 * np.sum(cued & failed) > np.sum(cued & gestures):
        _refuse(names[unmoved].tolist(), names[mixed_up].tolist())
    return Finding(placement, examples[~failed[examples.labels]], failed | off & ~cued)


def check_made(model: Model, examples: Examples) -> None:
    """Refuse new examples of a gesture that lie at rest."""
    matcher, gestures = matcher_of(model, PLACED), gestures_of(model)
    placement = matcher.place_labelled(np.empty((0, examples.vectors.shape[1])), np.empty(0, int))
    alike, _ = _alike(matcher, class_means(examples, placement), placement)
    unmoved = alike[:, ~gestures].any(axis=1)
    if unmoved.any():
        _refuse(np.array(model.classes)[unmoved].tolist(), [])


def _alike(matcher: Matcher, places: Floats, placement: Placement) -> tuple[Bools, Bools]:
    """For each two classes: whether they were made alike, and whether the first went astray."""
    misses = matcher.distances(places, placement.means)
    nearer = np.diag(misses)[:, None] / (misses + 1e-9)
    least = LEAST_SEPARATION * np.sqrt(np.maximum(nearer, nearer.T).clip(1))
    before = np.minimum(matcher.separations, matcher.usual_separation)
    alike = matcher.distances(places, places) < least * before
    np.fill_diagonal(alike, False)
    return alike, nearer > NEARER_TO_OTHER


def _are_all_one(matcher: Matcher, places: Floats, made: Bools) -> bool:
    """One movement for every cue drags the placement along, so that no pair need stand out."""
    pairs = np.triu(np.outer(made, made), 1)
    kept = matcher.distances(places, places)[pairs] / (matcher.separations[pairs] + 1e-9)
    return len(kept) > 1 and bool(np.median(kept) < LEAST_USUAL_SEPARATION)


def _refuse(unmoved: list[str], mixed_up: list[str]) -> NoReturn:
    if len(unmoved) >= len(mixed_up):
        raise InputError(
            f"the signal for {', '.join(unmoved)} is like {REST}; "
            "make each gesture when it is cued, and check that the armband is on the arm"
        )
    raise InputError(
        f"the signal is the same for {', '.join(mixed_up)}; "
        "make each gesture as it is cued, and as you did in training"
    )
