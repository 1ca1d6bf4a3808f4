"""What each of the trainer's goals asks for. All of this runs on the job thread."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from emg_ie_ros.action import Adapt, AddGesture, Record, RemoveGesture, SelfLearn, Train
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.clustering import CLUSTERINGS
from emg_ie_ros.model.settings import DEFAULT_SETTINGS, Settings
from emg_ie_ros.nodes.trainer.offers import Offers
from emg_ie_ros.nodes.trainer.recording import Recorder
from emg_ie_ros.recordings.labels import clean_name, gesture_name
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.retraining import continuous, tasks
from emg_ie_ros.retraining.cueing import AdaptCueing, TrainCueing
from emg_ie_ros.retraining.follow_up import Pending
from emg_ie_ros.retraining.options import parse_options, parse_read_options, take_options
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.schedule import plan
from emg_ie_ros.retraining.tasks import Sources


class Goals(Recorder, Offers):
    """A method for each action, of its name. It returns the message, or raises `InputError`."""

    def record(self, goal: Record.Goal) -> str:
        gestures = goal.gestures or (self._running.classes if self._running else ())
        schedule = plan(gestures, goal.repetitions, goal.move_seconds, goal.rest_seconds)
        self._check_names(schedule.gestures, add=False)
        self._record(schedule, goal.name, for_model=None)
        return self._news(schedule)

    def train(self, goal: Train.Goal) -> str:
        cueing, options = take_options(_options(goal, "method", "window", "rate"), TrainCueing)
        settings, reading = parse_options(options, self._settings)
        sources, news, mending = self._sources(goal, reading), "", None
        if cueing.again:
            sources, news, mending = self._record_again(sources, cueing, settings)
        elif cueing.asks_for_cues:
            _refuse_both(sources)
            known = self._running.classes if self._running else ()
            schedule = continuous.schedule_for(settings, cueing, known)
            if settings.follow == "glove" and "glove" not in self.signals.live():
                raise InputError("no glove is live, so there is nothing to follow; start its node")
            if not schedule.gestures:
                raise InputError("name a gesture to record, other than rest")
            self._check_names(schedule.gestures, add=False)
            sources = self._record(schedule, cueing.name, None)
            news = self._news(schedule)
        sources = sources or self._newest()
        candidate = self.job.worker().call(tasks.train, self._running, sources, settings, mending)
        if candidate.findings:
            self._review(candidate, sources.stored[0].name)
        return f"{news} {self._offer(candidate, goal.force)}".lstrip()

    def add_gesture(self, goal: AddGesture.Goal) -> str:
        running, name = self.keeper.needed(), gesture_name(goal.gesture)
        self._check_names([name], add=True)
        sources = self._sources(goal) or self._record(
            plan([name], goal.repetitions, goal.move_seconds, goal.rest_seconds), "", running
        )
        candidate = self.job.worker().call(tasks.add_gesture, running, name, sources)
        return self._offer(candidate, goal.force)

    def remove_gesture(self, goal: RemoveGesture.Goal) -> str:
        running, name = self.keeper.needed(), clean_name(goal.gesture)
        return self._offer(self.job.worker().call(tasks.remove_gesture, running, name), False)

    def self_learn(self, goal: SelfLearn.Goal) -> str:
        if goal.clustering not in CLUSTERINGS:
            raise InputError(f"clustering is {goal.clustering!r}; give {' or '.join(CLUSTERINGS)}")
        if not goal.cue_order:
            return self._without_labels(goal, goal.clustering)
        order = [gesture_name(name) for name in goal.cue_order]
        settings, reading = parse_options(_options(goal, "rate"), self._settings)
        sources = self._sources(goal, reading) or self._recent(goal)
        candidate = self.job.worker().call(
            tasks.learn_from_cue_order, self._running, sources, order, settings, goal.clustering
        )
        return self._offer(candidate, goal.force)

    def adapt(self, goal: Adapt.Goal) -> str:
        cueing, options = take_options(_options(goal, "rate"), AdaptCueing)
        if not (goal.labelled or cueing.also or cueing.confirm):
            if cueing != AdaptCueing():
                raise InputError("these options are for labelled signal; set `labelled`")
            return self._without_labels(goal, "", parse_read_options(options))
        before, news = self.keeper.needed(), ""
        if sources := self._sources(goal, parse_read_options(options)):
            _refuse_both(cueing.asks_for_cues)
        else:
            schedule = cueing.schedule_for(before.classes, before.switched_off)
            sources = self._record(schedule, cueing.name, before)
            news = self._news(schedule)
        candidate = self.job.worker().call(tasks.recalibrate, before, sources, cueing.also)
        news = f"{news} {self._offer(candidate, goal.force)}".lstrip()
        if seconds := min(cueing.follow_up_seconds, self.signals.recent_seconds):
            result, now = candidate.model.id, self.signals.seconds
            self.follow_up.pending = Pending(before, sources, result, seconds, now)
            news += f" Go on using each gesture: it will also learn from the next {seconds:g} s."
        return news

    def follow(self, pending: Pending) -> str:
        sources = replace(pending.labelled, recent=[self.signals.recent(pending.seconds)])
        running = self.keeper.needed()
        candidate = self.job.worker().call(tasks.follow_up, pending.before, running, sources)
        if candidate is None:
            return f"The last {pending.seconds:g} s added nothing to the recalibration."
        self.follow_up.pending = None
        return self._offer(candidate, force=False)

    def activate(self, name: str) -> str:
        return self._with_warnings(self.keeper.activate(self.store, name))

    def roll_back(self) -> str:
        return self._with_warnings(self.keeper.roll_back(self.store))

    @property
    def _running(self) -> Packed | None:
        return self.keeper.running.model if self.keeper.running else None

    @property
    def _settings(self) -> Settings:
        return self._running.settings if self._running else DEFAULT_SETTINGS

    def _without_labels(
        self, goal: Any, clustering: str, reading: ReadOptions | None = None
    ) -> str:
        running, sources = self.keeper.needed(), self._sources(goal, reading) or self._recent(goal)
        unasked = self.job.unasked
        candidate = self.job.worker().call(tasks.adapt, running, sources, clustering, unasked)
        return self._offer(candidate, goal.force)

    def _sources(self, goal: Any, reading: ReadOptions | None = None) -> Sources:
        if "" in goal.paths:
            raise InputError("one of the paths is empty; leave it out")
        return Sources(
            [self.store.recording_path(name) for name in goal.recordings],
            [Path(path).expanduser() for path in goal.paths],
            reading or parse_read_options(_options(goal, "rate")),
        )

    def _newest(self) -> Sources:
        if not (recordings := self.store.index.recordings):
            raise InputError("nothing is recorded yet; record first, or give paths")
        return Sources([self.store.recording_path(recordings[-1].name)])

    def _recent(self, goal: Any) -> Sources:
        return Sources(recent=[self.signals.recent(goal.recent_seconds)])


def _refuse_both(both: object) -> None:
    if both:
        raise InputError("the options ask for cues, and recordings are given too; leave one out")


def _options(goal: Any, *fields: str) -> list[str]:
    """The goal's options, with those of its fields that are given."""
    given = (f"{name}={value}" for name in fields if (value := getattr(goal, name)))
    return [*goal.options, *given]
