"""Selection of channels and of features, as the settings ask."""

from dataclasses import replace

import numpy as np

from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.reduction import Components, Reduction
from emg_ie_ros.learning.selection import HeldOutScore, select
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.progress import Progress
from emg_ie_ros.signals.stream import BIOSIGNALS
from emg_ie_ros.signals.tap import Tap

MOST_FEATURES_TO_SELECT_FROM = 512


def with_selected_channels(
    taps: tuple[Tap, ...], examples: Examples, settings: Settings, progress: Progress
) -> tuple[Tap, ...]:
    """The best channels of each of EMG and EEG, each stream judged on its own."""
    edges = np.cumsum([len(tap.columns) for tap in taps])[:-1]
    return tuple(
        _narrowed(tap, replace(examples, vectors=vectors), settings, progress)
        if tap.stream in BIOSIGNALS and len(tap.used) > settings.select_channels
        else tap
        for tap, vectors in zip(taps, np.split(examples.vectors, edges, axis=1), strict=True)
    )


def choose_reduction(examples: Examples, settings: Settings, progress: Progress) -> Reduction:
    reduction, width = Reduction(), examples.vectors.shape[1]
    if 0 < settings.select_features < width:
        if width > MOST_FEATURES_TO_SELECT_FROM:
            raise InputError(
                f"there are {width} feature values, and --select-features takes up to "
                f"{MOST_FEATURES_TO_SELECT_FROM}; use --select-channels or --pca"
            )
        score = HeldOutScore(examples.vectors, examples.labels, examples.repetitions)
        columns = select(
            width,
            settings.select_features,
            lambda chosen: score(np.array(sorted(chosen))),
            settings.selection,
            progress,
        )
        reduction = Reduction(np.array(columns))
    if settings.pca:
        components = Components.train(reduction(examples.vectors), settings.pca)
        reduction = replace(reduction, components=components)
    return reduction


def _narrowed(tap: Tap, examples: Examples, settings: Settings, progress: Progress) -> Tap:
    score = HeldOutScore(examples.vectors, examples.labels, examples.repetitions)
    sources = np.array([channels for _, *channels in tap.columns])
    chosen = select(
        len(tap.used),
        settings.select_channels,
        lambda channels: score(np.flatnonzero(np.isin(sources, list(channels)).all(axis=1))),
        settings.selection,
        progress,
    )
    return replace(tap, used=tap.used[chosen], watched=tap.watched[chosen])
