"""Unlabelled signal as windows, or the reason why nothing can be learned from it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ie_ros.conventions import Ints
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.matching import TRANSITION_SECONDS
from emg_ie_ros.learning.sequences import away_from_changes, block_means, hold_numbers
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.signal_faults import signal_faults
from emg_ie_ros.model.training.windows import Windows, describe_recordings
from emg_ie_ros.progress import Progress
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.signals.tap import Tap

LEAST_SECONDS = 8.0
MOST_UNSOUND = 0.25
AMPLITUDE_SECONDS = 0.25
# An electrode on the skin rises and falls with the others. This much of it must follow from them.
LEAST_SHARED_VARIANCE = 0.2
# Below this for most electrodes, the arm does too little for one of them to stand out.
ACTIVE_SHARED_VARIANCE = 0.5
FEWEST_TO_COMPARE = 4


def unlabelled_windows(
    recordings: Sequence[Recording],
    taps: Sequence[Tap],
    step: int,
    settings: Settings,
    progress: Progress,
) -> Windows:
    if settings.onset is not None:
        raise InputError("learning without labels needs sliding windows; train without --onset")
    if not recordings:
        raise InputError("there is no signal to learn from; give a recording")
    bare = [replace(recording, labels=None) for recording in recordings]
    windows = describe_recordings(bare, taps, step, None, progress)
    if windows.unsound > MOST_UNSOUND * (windows.unsound + len(windows.vectors)):
        faults = (
            fault
            for recording in recordings
            for tap in taps
            for fault in signal_faults(tap, recording.streams[tap.stream].samples)
        )
        raise InputError(next(faults, "a channel is often dead or silent; check the electrodes"))
    seconds = len(windows.vectors) * step / taps[0].rate
    if seconds < LEAST_SECONDS or len(windows.vectors) < 2 * LEAST_SECONDS:
        raise InputError(
            f"there are {seconds:.1f} s of usable signal; give at least {LEAST_SECONDS:g} s, "
            "and better a few repetitions of each gesture"
        )
    return windows


def check_electrodes(recordings: Sequence[Recording], tap: Tap) -> None:
    """Refuse EMG in which a channel goes its own way, as a loose electrode does."""
    if tap.stream != "emg" or len(tap.used) < FEWEST_TO_COMPARE:
        return
    length = max(2, round(AMPLITUDE_SECONDS * tap.rate))
    slopes = (np.abs(np.diff(r.streams["emg"].samples[:, tap.used], axis=0)) for r in recordings)
    levels = np.log(np.vstack([block_means(rows, length) for rows in slopes]) + tap.scale / 100)
    levels = levels[np.isfinite(levels).all(axis=1)]
    covariance = np.cov(levels.T) + 1e-9 * np.eye(len(tap.used))
    shared = 1 - 1 / (np.diag(np.linalg.inv(covariance)) * np.diag(covariance))
    loose = shared < LEAST_SHARED_VARIANCE
    if np.median(shared) < LEAST_SHARED_VARIANCE:
        raise InputError(
            "the signal is only rest or noise: its channels do not rise and fall together; "
            "make each gesture a few times"
        )
    if loose.any() and np.median(shared) > ACTIVE_SHARED_VARIANCE:
        raise InputError(
            f"emg channel {', '.join(map(str, tap.used[loose] + 1))} does not follow the others, "
            "as with a loose electrode; seat the armband, and make each gesture a few times"
        )


def self_labelled(windows: Windows, labels: Ints, interval: float) -> Examples:
    """The windows as examples, without those at a change of label."""
    examples = Examples(windows.vectors, labels, hold_numbers(labels), windows.amplitudes)
    return examples[away_from_changes(labels, round(TRANSITION_SECONDS / interval))]
