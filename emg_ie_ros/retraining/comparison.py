"""Whether a candidate is worse than the running model."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from emg_ie_ros.conventions import UNKNOWN, UNLABELLED, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.offline import decode_recording
from emg_ie_ros.model.feeding import check_fit
from emg_ie_ros.model.labelled_rows import labelled_ends
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.editing import remove_gesture
from emg_ie_ros.model.training.fitting import check_enough, refit
from emg_ie_ros.model.training.mix_ups import TOO_ALIKE
from emg_ie_ros.model.training.windows import describe_recordings
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.rest import is_rest, rests_among

HELD_OUT_SHARE = 1 / 3
# A loss counts if it is over its standard error, which is taken to lie between these.
LEAST_MARGIN, MOST_MARGIN = 0.02, 0.05
# The running model knows its own repetitions by heart, so there only a large loss counts.
LEARNED_MARGIN = 0.1
# How much more of an unlabelled signal a candidate may reject.
REJECTION_MARGIN = 0.1
# A gesture that is switched off holds the hand, which lies between a right and a wrong movement.
HOLDING_WORTH = 0.5
# Unasked, gestures are switched off only for a gain of this share of the signal.
UNASKED_GAIN = 0.05

# Makes the candidate again, from this running model and these recordings.
Learn = Callable[[Model, Sequence[Recording]], Model]


@dataclass(frozen=True)
class Verdict:
    worse: bool
    figures: str


OTHER_SIGNAL = Verdict(False, "Not compared: the running model is for another kind of signal.")


class Repetition(NamedTuple):
    recording: int
    name: str
    start: int
    stop: int


def on_held_out(
    running: Model, candidate: Model, recordings: Sequence[Recording], learn: Learn | None
) -> Verdict:
    """Score both on the gestures that both know, and on repetitions that neither has learned.

    Without `learn`, both have learned them all.
    """
    try:
        for recording in recordings:
            check_fit(running.taps, recording)
    except InputError:
        return OTHER_SIGNAL
    shared = set(running.classes) & set(candidate.classes)
    window = max(running.settings.window, candidate.settings.window)
    repetitions = [r for r in _repetitions(recordings, window) if r.name in shared]
    if len(shared) < 2:
        return Verdict(False, "Not compared: the two models share too few gestures.")
    if not _has_gesture(repetitions):
        return Verdict(False, "Not compared: the recording has no gesture that both models know.")
    running = _knowing_only(running, shared)
    if learn and (held := _held_out(repetitions)):
        try:
            rival = _unlearned(running, recordings, held)
            hidden = [*held, *(r for r in _repetitions(recordings, 0) if r.name not in shared)]
            trial = learn(rival, _without_labels(recordings, hidden))
        except InputError:
            pass  # Too little is left to learn from.
        else:
            return _verdict(rival, trial, recordings, held, "held-out {}")
    candidate = _knowing_only(candidate, shared)
    if learn is None:
        where = "{} that both learned"
        return _verdict(running, candidate, recordings, repetitions, where, LEARNED_MARGIN)
    # This flatters the candidate, so one that still loses is surely worse.
    where = "{} that it learned, as too few were left to hold any out"
    return _verdict(running, candidate, recordings, repetitions, where)


def of_added_gesture(candidate: Model) -> Verdict:
    """The other gestures' rules are as they were, so they can only lose windows to the new one."""
    lost = candidate.containers.confusion[:-1, -1]
    victim = candidate.classes[int(lost.argmax())]
    figures = f"{candidate.classes[-1]!r} takes " + (
        f"{lost.max():.0%} of the windows of {victim!r}, and no more of any other's."
        if lost.max() >= 0.005
        else "no windows from the other gestures."
    )
    return Verdict(bool(lost.max() >= TOO_ALIKE), figures)


def on_unlabelled(
    running: Model, candidate: Model, recordings: Sequence[Recording], unasked: bool = False
) -> Verdict:
    """Without labels there is no accuracy, but a model that fits the signal rejects less of it.

    Holding for a switched-off gesture is no sign of a bad fit, so those windows are left out.
    But if `unasked`, nobody waits to confirm it, and the hand must gain more than it loses.
    """
    try:
        old, new = ([decode_recording(m, r) for r in recordings] for m in (running, candidate))
    except InputError:
        return OTHER_SIGNAL
    was, now = (np.concatenate([each.gesture for each in decided]) for decided in (old, new))
    best = np.concatenate([each.best for each in new])
    off = np.isin(best, candidate.switched_off)
    if len(was) != len(now):  # The candidate has another window or step, so times must be matched.
        was = was[np.linspace(0, len(was) - 1, len(now)).round().astype(int)]
    before, after = (np.mean(~off & (gestures == UNKNOWN)) for gestures in (was, now))
    worse = after > before + REJECTION_MARGIN
    figures = f"It rejects {after:.0%} of this signal, and the running model {before:.0%}"
    figures += f", apart from {off.mean():.0%} that is switched off." if off.any() else "."
    if unasked and set(candidate.switched_off) - set(running.switched_off):
        gained = np.mean((now != was) & ~np.isin(now, (UNKNOWN, *rests_among(candidate.classes))))
        lost = np.mean(off & (was == best))
        worse |= gained < lost + UNASKED_GAIN
        figures += f" The hand would gain movements in {gained:.0%} and lose them in {lost:.0%}."
    return Verdict(
        bool(worse),
        f"{figures} "
        "Without labels its accuracy is unknown: try each gesture, and roll back if one is wrong.",
    )


def _repetitions(recordings: Sequence[Recording], least_seconds: float) -> list[Repetition]:
    return [
        Repetition(number, name, start, stop)
        for number, recording in enumerate(recordings)
        for name, start, stop in recording.stretches()
        if stop - start >= round(least_seconds * recording.lead.info.rate)
    ]


def _has_gesture(repetitions: list[Repetition]) -> bool:
    return any(not is_rest(repetition.name) for repetition in repetitions)


def _held_out(repetitions: list[Repetition]) -> list[Repetition]:
    """The last of each name's repetitions, since those are most like what comes next."""
    by_name = defaultdict(list)
    for repetition in repetitions:
        by_name[repetition.name].append(repetition)
    held = [
        repetition
        for own in by_name.values()
        if len(own) > 1
        for repetition in own[-round(HELD_OUT_SHARE * len(own)) :]
    ]
    return held if _has_gesture(held) else []


def _without_labels(recordings: Sequence[Recording], hidden: list[Repetition]) -> list[Recording]:
    copies = [replace(r, labels=None if r.labels is None else r.labels.copy()) for r in recordings]
    for repetition in hidden:
        if (labels := copies[repetition.recording].labels) is not None:
            labels[repetition.start : repetition.stop] = UNLABELLED
    return copies


def _knowing_only(model: Model, names: Collection[str]) -> Model:
    for name in model.classes:
        if name not in names:
            model = remove_gesture(model, name)
    return model


def _unlearned(model: Model, recordings: Sequence[Recording], held: list[Repetition]) -> Model:
    """The model, trained again without these repetitions if its examples include any of them."""
    marked = []
    for number in sorted({repetition.recording for repetition in held}):
        labels = np.full(len(recordings[number].lead), "-")
        for repetition in held:
            if repetition.recording == number:
                labels[repetition.start : repetition.stop] = "+"
        marked.append(replace(recordings[number], labels=labels))
    windows = describe_recordings(marked, model.taps, model.step, model.settings.onset)
    vectors = {
        vector.tobytes()
        for hold in windows.holds
        if hold.name == "+"
        for vector in windows.vectors[hold.rows]
    }
    seen = np.array([vector.tobytes() in vectors for vector in model.examples.vectors])
    if not seen.any():
        return model
    check_enough(model.classes, model.examples[~seen])
    return refit(model, model.classes, model.examples[~seen])


def _verdict(
    running: Model,
    candidate: Model,
    recordings: Sequence[Recording],
    repetitions: list[Repetition],
    where: str,
    margin: float = 0.0,
) -> Verdict:
    old, new = (_scores(model, recordings, repetitions) for model in (running, candidate))
    before, after = (right + HOLDING_WORTH * holding for right, holding in (old, new))
    counts = Counter(repetition.name for repetition in repetitions)
    weights = np.array([1 / (len(counts) * counts[r.name]) for r in repetitions])
    loss = weights @ (before - after)
    error = np.linalg.norm(weights * (before - after - loss))
    off = "".join(
        f" {who} has {share:.0%} switched off."
        for who, share in (("It", weights @ new[1]), ("The running model", weights @ old[1]))
        if share >= 0.005
    )
    made = sum(not is_rest(repetition.name) for repetition in repetitions)
    where = where.format("repetition" if made == 1 else "repetitions")
    return Verdict(
        bool(loss > max(margin, np.clip(error, LEAST_MARGIN, MOST_MARGIN))),
        f"It gets {weights @ new[0]:.1%} right and the running model {weights @ old[0]:.1%}, "
        f"on {made} {where}.{off}",
    )


def _scores(model: Model, recordings: Sequence[Recording], repetitions: list[Repetition]) -> Floats:
    """Two rows: the shares of right and of switched-off choices in each repetition.

    Only its second half counts, when the cue is followed.
    """
    numbers = {repetition.recording for repetition in repetitions}
    decided = {number: decode_recording(model, recordings[number]) for number in numbers}
    scores = []
    for number, name, start, stop in repetitions:
        decisions, streams = decided[number], [model.taps[0].stream]
        rows = labelled_ends(recordings[number], streams, decisions.rows, decisions.stamps_ns)
        inside = decisions.original & (start <= rows) & (rows < stop)
        late = inside & (rows >= (start + stop) // 2)
        choices = decisions.best[late if late.any() else inside]
        off = np.isin(choices, model.switched_off)
        scores.append(np.mean([(choices == name) & ~off, off], axis=1) if len(off) else np.zeros(2))
    return np.array(scores).T
