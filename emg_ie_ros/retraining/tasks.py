"""The long work of each action. These functions run in a `Worker`."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from emg_ie_ros.errors import InputError
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.settings import DEFAULT_SETTINGS, OWN, Settings
from emg_ie_ros.model.training import editing, fitting
from emg_ie_ros.model.training.advice import warnings_about
from emg_ie_ros.progress import Progress, part
from emg_ie_ros.recordings.options import DEFAULT_OPTIONS, ReadOptions
from emg_ie_ros.recordings.read import read_recordings
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.write import write_bag
from emg_ie_ros.retraining import again, comparison, continuous
from emg_ie_ros.retraining.comparison import Verdict
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.review import Finding, review, without_worst

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sources:
    """What to learn from. The options are for the user's files, and not for the store's bags."""

    stored: Sequence[Path] = ()
    files: Sequence[Path] = ()
    options: ReadOptions = DEFAULT_OPTIONS
    recent: Sequence[Recording] = ()

    def __bool__(self) -> bool:
        return bool(self.stored or self.files or self.recent)

    def read(self) -> list[Recording]:
        stored = read_recordings(self.stored)
        return [*stored, *read_recordings(self.files, self.options), *self.recent]


@dataclass(frozen=True)
class Candidate:
    model: Packed
    summary: str
    worse: bool
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Mending:
    """A model that is to keep all else, and its recording before a repetition was replaced."""

    model: Packed
    before: Sources


def save(_: Progress, recording: Recording, path: Path, earlier: Sequence[Recording] = ()) -> None:
    for name, stream in recording.streams.items():
        if gaps := len(stream.runs()) - 1:
            logger.warning("%s lost samples in %d places; check its connection", name, gaps)
    write_bag([*earlier, recording], path)


def plan_mending(
    _: Progress,
    running: Packed,
    passed_over: Sequence[Path],
    sources: Sources,
    gestures: Sequence[str],
    settings: Settings,
) -> Mending | None:
    """The bad repetition may have got its calibration refused, so `passed_over` counts too."""
    _refuse_continuous(settings)
    lineage = chain([running.unpack()], map(Model.load, passed_over))
    model = again.model_to_mend(lineage, sources.read(), gestures, settings)
    return Mending(Packed.of(model), sources) if model else None


def drop_worst(
    progress: Progress, sources: Sources, gestures: Sequence[str], settings: Settings
) -> tuple[list[Recording], str, Packed]:
    """As `without_worst`, with the model that tells how hard those gestures were made."""
    recordings = sources.read()
    _refuse_continuous(settings)
    if settings.method == OWN:  # The containers judge the repetitions, whatever the classifier.
        settings = replace(settings, method=DEFAULT_SETTINGS.method)
    model = fitting.train(recordings, settings, progress)
    return *without_worst(model, recordings, gestures), Packed.of(model)


def train(
    progress: Progress,
    running: Packed | None,
    sources: Sources,
    settings: Settings,
    mending: Mending | None = None,
) -> Candidate:
    def learn(lessons: Sequence[Recording], progress: Progress) -> Model:
        if mending:
            return again.mended(mending.model.unpack(), mending.before.read(), lessons, progress)
        return fitting.train(lessons, settings, progress, _template(running, settings))

    recordings = sources.read()
    model = learn(recordings, part(progress, 0.05, 0.5 if running else 1))
    if model.regressor:
        summary = f"Trained {settings.controls} control of {', '.join(model.regressor.names)}."
        found = continuous.compare(running.unpack(), model, recordings) if running else None
        return _candidate(model, summary, found)
    summary = f"Trained a {settings.method} model of {', '.join(model.classes)}."
    is_calibration = len(sources.stored) == 1 and not sources.files
    findings = review(model, recordings) if is_calibration else []
    if running is None or running.settings.follow:
        return replace(_candidate(model, summary), findings=findings)
    _warn_of_dropped(running, model)
    verdict = comparison.on_held_out(
        running.unpack(),
        model,
        recordings,
        lambda _, rest: learn(rest, part(progress, 0.55, 0.95)),
    )
    return replace(_candidate(model, summary, verdict), findings=findings)


def add_gesture(progress: Progress, running: Packed, name: str, sources: Sources) -> Candidate:
    model = editing.add_gesture(running.unpack(), name, sources.read(), progress)
    return _candidate(model, f"Added {name!r}.", comparison.of_added_gesture(model))


def remove_gesture(_: Progress, running: Packed, name: str) -> Candidate:
    return _candidate(editing.remove_gesture(running.unpack(), name), f"Removed {name!r}.")


def recalibrate(progress: Progress, running: Packed, sources: Sources, also: bool) -> Candidate:
    """With `also`, the earlier examples stay as they are."""
    from emg_ie_ros.model.adapting import adaptation

    learn = adaptation.extend if also else adaptation.recalibrate
    old, recordings = running.unpack(), sources.read()
    new = learn(old, recordings, part(progress, 0.05, 0.6))
    verdict = comparison.on_held_out(
        old,
        new.model,
        recordings,
        lambda base, rest: learn(base, rest, part(progress, 0.6, 0.95)).model,
    )
    return _candidate(new.model, new.summary, verdict)


def follow_up(
    progress: Progress, before: Packed, running: Packed, sources: Sources
) -> Candidate | None:
    """Recalibrate `before` again, with the recent signal too. None if that adds nothing."""
    from emg_ie_ros.model.adapting import adaptation

    old, recordings = running.unpack(), sources.read()
    new = adaptation.recalibrate(before.unpack(), recordings, part(progress, 0.05, 0.8))
    if new.model.id == old.id:
        return None
    labelled = comparison.on_held_out(old, new.model, recordings, None)
    recent = comparison.on_unlabelled(old, new.model, sources.recent, unasked=True)
    return _candidate(new.model, new.summary, recent if recent.worse else labelled)


def adapt(
    progress: Progress, running: Packed, sources: Sources, clustering: str, unasked: bool
) -> Candidate:
    """Without labels, and without clustering unless one is named."""
    from emg_ie_ros.model.adapting import adaptation, self_learning

    old, recordings = running.unpack(), sources.read()
    fitting.refuse_continuous(old)
    learning = part(progress, 0.05, 0.9)
    if clustering:
        new = self_learning.relearn(old, recordings, clustering, learning)
    else:
        new = adaptation.adapt(old, recordings, learning)
    verdict = comparison.on_unlabelled(old, new.model, recordings, unasked)
    return _candidate(new.model, new.summary, verdict)


def learn_from_cue_order(
    progress: Progress,
    running: Packed | None,
    sources: Sources,
    cue_order: Sequence[str],
    settings: Settings,
    clustering: str,
) -> Candidate:
    from emg_ie_ros.model.adapting import self_learning

    _refuse_continuous(settings)
    recordings = sources.read()
    new = self_learning.learn_from_cue_order(
        recordings,
        cue_order,
        settings,
        clustering,
        part(progress, 0.05, 0.9),
        _template(running, settings),
    )
    if running is None:
        return _candidate(new.model, new.summary)
    _warn_of_dropped(running, new.model)
    verdict = comparison.on_unlabelled(running.unpack(), new.model, recordings)
    return _candidate(new.model, new.summary, verdict)


def _refuse_continuous(settings: Settings) -> None:
    if settings.follow:
        raise InputError("this is for a model of gestures; add the option follow= to make one")


def _template(running: Packed | None, settings: Settings) -> Any:
    return fitting.template_of(running.unpack()) if running and settings.method == OWN else None


def _candidate(model: Model, summary: str, verdict: Verdict | None = None) -> Candidate:
    for warning in warnings_about(model):
        logger.warning("%s", warning)
    if verdict is None:
        return Candidate(Packed.of(model), summary, worse=False)
    return Candidate(Packed.of(model), f"{summary} {verdict.figures}", verdict.worse)


def _warn_of_dropped(running: Packed, model: Model) -> None:
    if dropped := [name for name in running.classes if name not in model.classes]:
        logger.warning("unlike the model before it, this one does not know %s", ", ".join(dropped))
