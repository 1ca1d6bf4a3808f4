"""Whether a loaded model's parts fit together. The kernels do not check their indices."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emg_ie_ros.axes import check_axes
from emg_ie_ros.conventions import MAX_CHANNELS, MAX_CLASSES, REST, UNKNOWN, UNLABELLED
from emg_ie_ros.learning import trees
from emg_ie_ros.learning.baselines import LinearDiscriminant, NearestNeighbours
from emg_ie_ros.learning.containers import OTHER_EFFORTS
from emg_ie_ros.learning.own.classifier import OwnClassifier
from emg_ie_ros.learning.reduction import Reduction
from emg_ie_ros.learning.rules import STRUCTURES, Rules
from emg_ie_ros.model.continuous.regressor import Regressor
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.model.settings import OWN
from emg_ie_ros.pauses import with_pauses
from emg_ie_ros.signals.electrodes import Limits
from emg_ie_ros.signals.features import FEATURE_NAMES, RICH
from emg_ie_ros.signals.filters import SECTION_WIDTH
from emg_ie_ros.signals.layout import rings_in
from emg_ie_ros.signals.stream import STREAM_NAMES
from emg_ie_ros.signals.tap import MOST_WINDOW_VALUES, SHORTEST_WINDOW, Tap


def check_consistent(model: Parts) -> None:
    """Raise `ValueError`, naming the part, if the model could not have come from training."""
    classes = len(model.classes)
    names = set(model.classes) - {UNKNOWN, UNLABELLED}
    _expect(2 <= len(names) == classes <= MAX_CLASSES, "classes")
    _expect(0 < len({tap.stream for tap in model.taps}) == len(model.taps), "streams")
    _expect(0 < model.step < 2**31, "step")
    for tap in model.taps:
        _check_tap(tap)
    full_width = sum(len(tap.columns) for tap in model.taps)
    width = _reduced_width(model.reduction, full_width)
    _expect(isinstance(model.classifier, OwnClassifier) == (model.settings.method == OWN), "method")
    _check_classifier(model.classifier, classes, width)

    containers, examples = model.containers, model.examples
    dimensions = len(containers.whitening)
    _finite(containers.whitening, (dimensions, width), "whitening")
    _finite(containers.centres, (classes, dimensions), "containers")
    _finite(containers.confusion, (classes, classes), "confusion")
    for sizes in (containers.radii, containers.spreads):
        _expect(sizes.shape == (classes,) and 0 < sizes.min() <= sizes.max() < math.inf, "radii")
    _finite(model.amplitude_ranges, (classes, 2), "amplitudes")
    _finite(examples.vectors, (len(examples), full_width), "examples")
    for column in (examples.labels, examples.repetitions, examples.amplitudes):
        _finite(column, (len(examples),), "examples")
    _expect(np.unique(examples.labels).tolist() == list(range(classes)), "examples")
    _expect(0 <= containers.lead < math.inf, "containers")
    if (efforts := containers.efforts) is not None:
        _finite(efforts, (classes, len(OTHER_EFFORTS), dimensions), "containers")
    _expect(set(model.switched_off) <= names - {model.rest}, "classes")
    _expect(model.rest == REST or model.rest in names, "classes")
    if model.limits:
        _check_limits(model.limits, len(model.taps[0].used))
    _expect(bool(model.regressor) == bool(model.settings.follow), "regressor")
    if model.regressor:
        _check_regressor(model, model.regressor, full_width)


def _check_regressor(model: Parts, regressor: Regressor, width: int) -> None:
    rules, bumps, count = model.classifier, regressor.bumps, len(regressor.names)
    usual = [tap.features for tap in model.taps] == [(RICH,)] and model.reduction.keeps_all
    _expect(usual and isinstance(rules, Rules) and not rules.quantum, "regressor")
    _expect(
        model.classes[0] == model.rest == REST and 0 < count == len(regressor.units), "regressor"
    )
    if model.settings.follow == "cues":
        check_axes(regressor.names)
    projected, memories = regressor.projection.size // width, regressor.memories.size
    _expect(projected >= len(model.taps[0].used) and memories > 0, "regressor")
    _finite(regressor.projection, (width, projected), "regressor")
    _finite(regressor.memories, (memories,), "regressor")
    for row in (bumps.mean, bumps.scales):
        _finite(row, (memories * projected,), "regressor")
    _finite(bumps.centres, (len(bumps.weights), len(bumps.mean)), "regressor")
    _finite(bumps.weights, (len(bumps.centres), count), "regressor")
    for row in (bumps.offsets, regressor.low, regressor.high, regressor.resting):
        _finite(row, (count,), "regressor")


def _check_limits(limits: Limits, channels: int) -> None:
    _expect(0 < limits.floor < math.inf and 0 <= limits.usual < math.inf, "limits")
    _finite(limits.weights, (channels, channels), "limits")
    for row in (limits.means, limits.unshared, limits.loud, limits.quiet, limits.resting):
        _finite(row, (channels,), "limits")


def _check_tap(tap: Tap) -> None:
    _expect(tap.stream in STREAM_NAMES and 0 < tap.rate < math.inf, "stream")
    _expect(0 < tap.channels <= MAX_CHANNELS, "channels")
    _indices(tap.used, tap.channels, "channels")
    _expect(tap.watched.shape == tap.used.shape, "channels")
    _finite(tap.sections, (len(tap.sections), SECTION_WIDTH), "filters")
    _expect(SHORTEST_WINDOW <= tap.window <= MOST_WINDOW_VALUES // len(tap.used), "window")
    _expect(bool(tap.features) and set(tap.features) <= set(FEATURE_NAMES), "features")
    _expect(0 < tap.scale < math.inf, "scale")
    _expect(tap.channels % (rings_in(tap.layout) or 1) == 0, "layout")


def _reduced_width(reduction: Reduction, width: int) -> int:
    if reduction.columns is not None:
        _indices(reduction.columns, width, "selected features")
        width = len(reduction.columns)
    if reduction.components is not None:
        directions = reduction.components.directions
        _finite(reduction.components.mean, (width,), "components")
        _finite(directions, (len(directions), width), "components")
        width = len(directions)
    return width


def _check_classifier(classifier: object, classes: int, width: int) -> None:
    if isinstance(classifier, Rules):
        _check_rules(classifier, classes, width)
    elif isinstance(classifier, LinearDiscriminant):
        _finite(classifier.weights, (classes, width), "weights")
        _finite(classifier.offsets, (classes,), "weights")
    elif isinstance(classifier, NearestNeighbours):
        _indices(classifier.labels, classes, "neighbours")
        _finite(classifier.vectors, (len(classifier.labels), width), "neighbours")
        _expect(classifier.sizes.shape == (width,) and classifier.sizes.min() > 0, "neighbours")
    elif isinstance(classifier, OwnClassifier):
        _indices(classifier.choices, classes, "classifier")
        _finite(classifier.probes, (len(classifier.choices), width), "classifier")
        _expect(classifier.classes == classes, "classifier")
        classifier.check()


def _check_rules(rules: Rules, classes: int, width: int) -> None:
    _expect(rules.structure in STRUCTURES and 0 <= rules.quantum < math.inf, "structure")
    groupings = [stratum.sides for stratum in rules.strata]
    sides = classes if rules.structure == "flat" else 2
    _expect(all(len(grouping) == sides for grouping in groupings), "strata")
    _expect(
        {c for sides in groupings for side in sides for c in side} == set(range(classes)), "strata"
    )
    _expect(rules.structure != "pairwise" or groupings == list(trees.all_pairs(classes)), "strata")
    directions = len(rules.strata[0].projection)
    bits = 2 * directions or width
    strata = with_pauses(zip(rules.strata, rules.children(), strict=True))
    for index, (stratum, below) in enumerate(strata):
        _expect(all(child < 0 or child > index for child in below), "tree")
        _finite(stratum.projection, (directions, width), "projections")
        _expect(stratum.low.shape == stratum.high.shape == (bits,), "tolerances")
        _expect(stratum.centres.shape == (sides, bits), "centres")
        _expect(stratum.radii.shape == (sides,) and stratum.radii.min() > 0, "radii")
        _indices(stratum.neighbours, sides, "neighbours")
        for record in (stratum.neighbours, stratum.d1, stratum.beta):
            _finite(record, (sides,), "criteria")
        _finite(stratum.radius_curves, (sides, 2, bits + 1), "curves")
        _finite(stratum.tolerance_curve, (2, stratum.tolerance_curve.size // 2), "curves")
        _expect(0 <= stratum.base < sides, "strata")


def _finite(array: NDArray[Any], shape: tuple[int, ...], part: str) -> None:
    _expect(array.shape == shape and bool(np.isfinite(array).all()), part)


def _indices(array: NDArray[Any], size: int, part: str) -> None:
    _expect(array.ndim == 1 and len(array) > 0 and 0 <= array.min() <= array.max() < size, part)


def _expect(condition: bool, part: str) -> None:
    if not condition:
        raise ValueError(f"bad {part}")
