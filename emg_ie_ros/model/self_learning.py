"""The 2020 paper's self-learning: cluster unlabelled signal, name the clusters, and train."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import linear_sum_assignment

from emg_ie_ros.conventions import MAX_CLASSES, REST, UNKNOWN, UNLABELLED, Floats, Ints
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.clustering import CLUSTERINGS, cluster
from emg_ie_ros.learning.sequences import steadiest_path, steadiest_rows
from emg_ie_ros.learning.structures import Progress, unwatched
from emg_ie_ros.model.adaptation import Adaptation, recognise, transfer
from emg_ie_ros.model.choosing import choose_reduction, with_selected_channels
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.taps import choose_taps
from emg_ie_ros.model.training import check_enough, fit, part
from emg_ie_ros.model.unlabelled import check_electrodes, self_labelled, unlabelled_windows
from emg_ie_ros.model.windows import Windows
from emg_ie_ros.recordings.recording import Recording

SMOOTHING_SECONDS = 0.5
EXAMPLE_SECONDS = 0.1
STEADY_SHARE = 0.7
# A visit to a cluster that is shorter than twice this does not count.
CHANGE_SECONDS = 0.35
# The share of changes between clusters that the cue order, or the running model, must explain.
LEAST_AGREEMENT = 0.8


def learn_from_cue_order(
    recordings: Sequence[Recording],
    cue_order: Sequence[str],
    settings: Settings,
    clustering: str,
    progress: Progress = unwatched,
) -> Adaptation:
    """A model from nothing. The wearer went through `cue_order`, rests included, once or more."""
    names = tuple(sorted(set(cue_order), key=lambda name: (name != REST, name)))
    if not 2 <= len(names) <= MAX_CLASSES or {UNKNOWN, UNLABELLED} & set(names):
        raise InputError(
            f"the cue order needs 2 to {MAX_CLASSES} different names, none empty or {UNKNOWN!r}; "
            "give it as in rest,fist,rest,open"
        )
    order = [names.index(name) for name in cue_order]
    taps, step = choose_taps(recordings, settings)
    interval = step / taps[0].rate
    windows = unlabelled_windows(recordings, taps, step, settings, part(progress, 0, 0.2))
    clusters = _clusters(windows, np.bincount(order) / len(order), clustering, settings, interval)
    labels, agreement = _named_by_order(clusters, order)
    examples = self_labelled(windows, labels, interval)
    check_enough(names, examples)
    if settings.select_channels:
        taps = with_selected_channels(taps, examples, settings, part(progress, 0.4, 0.6))
        narrowed = unlabelled_windows(recordings, taps, step, settings, unwatched)
        if len(narrowed.vectors) != len(labels):
            raise InputError("a channel is sometimes dead; leave it out with --columns")
        examples = self_labelled(narrowed, labels, interval)
    reduction = choose_reduction(examples, settings, part(progress, 0.6, 0.7))
    model = fit(names, examples, settings, taps, step, reduction, part(progress, 0.7, 1))
    summary = f"Found {len(names)} clusters; {agreement:.0%} of their changes follow the cue order."
    return Adaptation(model, summary)


def relearn(
    model: Model, recordings: Sequence[Recording], clustering: str, progress: Progress = unwatched
) -> Adaptation:
    """Cluster new signal, and name the clusters by the running model."""
    settings, interval = model.settings, model.step / model.rate
    windows = unlabelled_windows(
        recordings, model.taps, model.step, settings, part(progress, 0, 0.2)
    )
    check_electrodes(recordings, model.taps[0])
    placement, recognised = recognise(model, windows)
    progress(0.4)
    seen, counts = np.unique(recognised.labels, return_counts=True)
    as_windows = replace(windows, vectors=recognised.vectors, amplitudes=recognised.amplitudes)
    clusters = _clusters(as_windows, counts / counts.sum(), clustering, settings, interval)
    overlap = np.array(
        [np.bincount(clusters[recognised.labels == label], minlength=len(seen)) for label in seen]
    )
    shares = overlap / counts[:, None]
    classes, matches = linear_sum_assignment(shares, maximize=True)
    clear = shares[classes, matches] >= 0.5
    if clear.mean() < LEAST_AGREEMENT:
        unclear = ", ".join(model.classes[label] for label in seen[~clear])
        raise InputError(f"no cluster matches {unclear}; record more, or adapt without clustering")
    labels = seen[np.argsort(matches)][clusters]
    # Where cluster and model disagree, neither is to be trusted.
    return transfer(
        model, placement, recognised[labels == recognised.labels], part(progress, 0.6, 1)
    )


def _clusters(
    windows: Windows, shares: Floats, clustering: str, settings: Settings, interval: float
) -> Ints:
    if clustering not in CLUSTERINGS:
        raise InputError(f"the clustering is {clustering!r}; give {' or '.join(CLUSTERINGS)}")
    length = max(1, round(SMOOTHING_SECONDS / interval))
    points = uniform_filter1d(windows.vectors.astype(float), length, axis=0)
    sparse = points[:: max(1, round(EXAMPLE_SECONDS / interval))]
    examples = sparse[steadiest_rows(sparse / (sparse.std(axis=0) + 1e-300), STEADY_SHARE)]
    if len(examples) < 2 * len(shares):
        raise InputError(f"the signal is too short for {len(shares)} clusters; record for longer")
    clusters = cluster(examples, points, shares, clustering, settings.seed)
    return steadiest_path(np.eye(len(shares))[clusters], CHANGE_SECONDS / interval)


def _named_by_order(clusters: Ints, order: list[int]) -> tuple[Ints, float]:
    """Name the clusters in the order of their first visits. Later visits must bear that out."""
    visits = [cluster for cluster, _ in groupby(clusters.tolist())]
    found, wanted = list(dict.fromkeys(visits)), list(dict.fromkeys(order))
    agreement = 0.0
    if len(found) == len(wanted):
        names = dict(zip(found, wanted, strict=True))
        agreement = _agreement([names[visit] for visit in visits], order)
    if agreement < LEAST_AGREEMENT:
        raise InputError(
            f"the signal has {len(found)} clear clusters for {len(wanted)} names, and "
            f"{agreement:.0%} of their changes follow the cue order; check the order, use fewer "
            "or more distinct gestures, or train with labels"
        )
    return np.array([names[cluster] for cluster in range(len(found))])[clusters], agreement


def _agreement(visits: list[int], order: list[int]) -> float:
    """How alike the visits are to the cue order, repeated as often as suits them best."""
    rounds = len(visits) / len(order)
    repeats = range(max(1, int(LEAST_AGREEMENT * rounds)), int(rounds / LEAST_AGREEMENT) + 2)
    cues = ([label for label, _ in groupby(order * times)] for times in repeats)
    return max(SequenceMatcher(None, visits, cued, autojunk=False).ratio() for cued in cues)
