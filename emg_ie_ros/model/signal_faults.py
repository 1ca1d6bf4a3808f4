"""Reasons, in words, why a signal that fits a model's shape will still not be recognised."""

import numpy as np

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.signals.amplitude import is_envelope
from emg_ie_ros.signals.electrodes import CHANNELS_FOR_EACH_LOST, FLAT_OR_SATURATED, NOISY
from emg_ie_ros.signals.tap import Tap

SAMPLES_TO_JUDGE_KIND = 2000


def has_enough(states: Ints, needs_all: bool = False) -> bool:
    if needs_all:
        return not states.any()
    return bool(np.count_nonzero(states) * CHANNELS_FOR_EACH_LOST <= len(states))


def electrode_faults(tap: Tap, states: Ints, needs_all: bool = False) -> list[str]:
    """`states` has the state of each used channel."""
    outcome = (
        "decisions come from the others" if has_enough(states, needs_all) else "the hand holds"
    )
    return [
        f"{_channels_are(tap, tap.used[states == state])} {words}, so {outcome}; "
        "check the electrode"
        for state, words in ((FLAT_OR_SATURATED, "dead"), (NOISY, "noisy"))
        if state in states
    ]


def _channels_are(tap: Tap, channels: Ints) -> str:
    numbers = ", ".join(map(str, channels + 1))
    return f"{tap.stream} " + (
        f"channels {numbers} are" if len(channels) > 1 else f"channel {numbers} is"
    )


def signal_faults(tap: Tap, samples: Floats, watched: bool = False) -> list[str]:
    """The electrodes of a stream that is `watched` are left to `electrode_faults`."""
    used = samples if len(tap.used) == tap.channels else samples[:, tap.used]
    faults = []
    if not np.isfinite(used).all():
        faults.append(f"{tap.stream} has NaN samples, and every window with one is unknown")
        used = used[np.isfinite(used).all(axis=1)]
    if len(used) < tap.window:
        return faults
    if not watched and len(dead := tap.used[tap.watched & (used == used[0]).all(axis=0)]):
        faults.append(f"{_channels_are(tap, dead)} dead, so the hand holds; check the electrode")
    if tap.stream == "emg":
        if not tap.rectified and is_envelope(used[:SAMPLES_TO_JUDGE_KIND]):
            faults.append(
                "the model was trained on signed EMG, but this is a rectified envelope; "
                "set the device to raw signal, or train on the envelope"
            )
        elif tap.rectified and np.mean(used < 0) > 0.1:
            faults.append(
                "the model was trained on a rectified envelope, but this is signed EMG; "
                "train on this signal"
            )
    return faults
