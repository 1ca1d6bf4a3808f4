"""The `trainer` node: records, trains and adapts on request, and says which model runs."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from rclpy.action import ActionServer, CancelResponse

from emg_ie_ros.action import Adapt, SelfLearn
from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.errors import InputError
from emg_ie_ros.learning.clustering import CLUSTERINGS
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.msg import Gesture, TrainerOutcome, TrainerProgress
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.coaching_topics import REVIEW, teller
from emg_ie_ros.nodes.common.pose_topic import HeardPoses
from emg_ie_ros.nodes.common.queues import drain, polled
from emg_ie_ros.nodes.common.roster import NO_STORE
from emg_ie_ros.nodes.common.signal_messages import to_nanoseconds
from emg_ie_ros.nodes.trainer.announcer import Announcer
from emg_ie_ros.nodes.trainer.choice import Choice
from emg_ie_ros.nodes.trainer.client import ACTIONS
from emg_ie_ros.nodes.trainer.goals import Goals
from emg_ie_ros.nodes.trainer.guide import Guide
from emg_ie_ros.nodes.trainer.jobs import Jobs
from emg_ie_ros.nodes.trainer.services import Services
from emg_ie_ros.nodes.trainer.signals import TICK_SECONDS, Signals
from emg_ie_ros.retraining.follow_up import FollowUp
from emg_ie_ros.retraining.job import Job, Outcome
from emg_ie_ros.retraining.keeper import Keeper
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.triggers import Triggers
from emg_ie_ros.retraining.wearer_names import DEFAULT, wearer_name
from emg_ie_ros.retraining.wearers import Wearers


@dataclass(frozen=True)
class Parameters:
    model: str
    store: str
    wearer: str
    recent_seconds: float = parameters.between(10, 3600)
    relearn_period: float = parameters.between(0, 1e6)
    relearn_rejections: int = parameters.between(0, 1000)
    relearn_clustering: str = parameters.one_of("", *CLUSTERINGS)


class TrainerNode(ReportingNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("trainer", **options)
        self._settings = settings = parameters.declare(self, "trainer", Parameters)
        given = Packed.of(open_model(settings.model)) if settings.model else None
        self._peers = self.join_roster()
        self._signals = Signals(self, self._peers, settings.recent_seconds)
        self._guide = Guide(self, self._signals)
        self._poses = HeardPoses(self)
        wearer = wearer_name(settings.wearer or DEFAULT)
        self._choice = Choice(self.get_fully_qualified_name(), wearer)
        root = Wearers.of(settings.store, self.get_namespace()).root
        self._keeper = Keeper(root, given, self._signals.live, self._choice.wearer)
        self._triggers = Triggers(
            settings.relearn_period, settings.relearn_rejections, time.monotonic()
        )
        self._follow_up = FollowUp()
        self._tell_review = teller(self, REVIEW)
        self._tell_review({})  # A page may still show that of a trainer before this one.
        self._jobs = Jobs(self, self._on_job_ended)
        # For each goal's id, its job and where its feedback goes.
        self._goals: dict[bytes, tuple[Job, Callable[[TrainerProgress], None]]] = {}
        self._opened_for: object = None
        self._last = ""
        self._warned: set[str] = set()
        self._announcer = Announcer(
            self, self._peers, self._keeper, self._signals, self._choice.before
        )
        self._peers.remark = lambda: (
            "" if any(map(self._keeper.has_store, (False, True))) else NO_STORE
        )
        self._peers.claim("model", given.id if given else "")
        self._gestures = None
        if settings.relearn_rejections:
            self._gestures = self.create_subscription(
                Gesture, "gesture", self._on_gesture, qos.GESTURES, callback_group=polled()
            )
        # Every goal is accepted, since a rejection cannot carry its reason.
        for name, kind in ACTIONS.items():
            execute = partial(self._execute, name)
            ActionServer(self, kind, f"trainer/{name}", execute, cancel_callback=self._on_cancel)
        self._answers = Services(self, self._keeper, self._poses, self._change, self._choose)
        self.create_timer(1.0, self._choice.keep_fresh, clock=self.steady_clock)
        self.create_timer(TICK_SECONDS, self._tick, clock=self.steady_clock)

    def health(self) -> Health:
        keeper = self._keeper
        running, store = keeper.running, keeper.store
        values: dict[str, object] = {
            "model": running.model.id if running else "",
            "wearer": keeper.wearer,
            "store": store.folder if store else "",
            "last": self._last,
        }
        if job := self._jobs.current:
            warnings = job.outcome.warnings
            level = Level.WARN if warnings else Level.OK
            return Health(level, "; ".join([f"busy with {job.name}", *warnings]), values)
        if keeper.problem:
            return Health(Level.ERROR, keeper.problem, values)
        if running is None:
            return Health(Level.WARN, "no model yet; make one with `emg-ie calibrate`", values)
        learning = "; learning from the signal that follows" if self._follow_up.pending else ""
        return Health(Level.OK, f"running {running.name}{learning}", values)

    def close(self) -> None:
        self._jobs.close()
        self._choice.forget()

    async def _execute(self, name: str, handle: Any) -> Any:
        kind, key = ACTIONS[name], bytes(handle.goal_id.uuid)
        job = self._job(name, lambda goals: getattr(goals, name)(handle.request))
        self._goals[key] = job, lambda now: handle.publish_feedback(kind.Feedback(progress=now))
        if handle.is_cancel_requested:
            job.cancel()
        outcome = await self._jobs.request(job)
        del self._goals[key]
        if outcome.success:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return kind.Result(outcome=TrainerOutcome(**asdict(outcome)))

    def _on_cancel(self, handle: Any) -> CancelResponse:
        if goal := self._goals.get(bytes(handle.goal_id.uuid)):
            goal[0].cancel()
        return CancelResponse.ACCEPT

    async def _change(self, name: str, work: Callable[[Goals], str]) -> Outcome:
        return await self._jobs.request(self._job(name, work))

    async def _choose(self, wearer: str) -> Outcome:
        def choose(job: Job) -> str:
            self._wait_for_signal(job)
            before = self._keeper.wearer
            news = self._keeper.choose(wearer, self._signals.simulated, self._choice.keep)
            if self._keeper.wearer != before:
                self._signals.forget_recent()
            return news

        return await self._jobs.request(self._jobs.new("choose_wearer", choose))

    def _job(self, name: str, work: Callable[[Goals], str], unasked: bool = False) -> Job:
        def with_store(job: Job) -> str:
            self._wait_for_signal(job)
            store = self._keeper.open(self._signals.simulated)
            with store.writing():
                job.check()
                parts = self._signals, self._guide, self._poses, self._follow_up
                return work(Goals(job, self._keeper, store, *parts))

        return self._jobs.new(name, with_store, unasked)

    def _wait_for_signal(self, job: Job) -> None:
        job.wait_until(lambda: self._signals.settled)
        # Also just after a conflict: a request that was meant for the rival may come late.
        if conflict := self._peers.recent_conflict():
            raise InputError(conflict)

    def _on_job_ended(self, job: Job) -> None:
        # Until a signal is heard, it is not known which of two stores the classifier is on.
        if self._signals.heard or not (job.unasked and self._keeper.has_store(simulated=True)):
            self._announcer.due = True
        self._announcer.announce()
        self._triggers.reset(time.monotonic())
        if job.outcome.message:
            self._last = f"{job.name}: {job.outcome.message}"
            if job.outcome.success:
                self.get_logger().info(self._last)
            else:
                self.get_logger().warning(self._last)
        if job.review or (job.outcome.success and not job.unasked):
            self._tell_review(job.review)
        self._log_warnings(job)
        self._warned.clear()
        if not self._answers.opened.done():
            self._answers.opened.set_result(None)
            store = self._keeper.store
            self.get_logger().info(f"ready, with {store.folder if store else 'no store'}")

    def _log_warnings(self, job: Job) -> None:
        for warning in job.outcome.warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                self.get_logger().warning(warning)

    def _tick(self) -> None:
        self._signals.tick()
        if self._jobs.current:
            self._log_warnings(self._jobs.current)  # Those of names come before the first cue.
        self._guide.tick()
        if self._gestures:
            drain(self._gestures)
        for job, report in self._goals.values():
            report(self._progress(job))
        if self._jobs.current or not self._signals.settled:
            return
        self._jobs.dismiss_idle_worker()
        if self._peers.conflict and self._answers.opened.done():
            return
        # A stored model that did not fit the streams gets another try when they change.
        signals = self._signals
        situation = signals.heard, signals.simulated, self._keeper.problem and signals.live()
        model = self._keeper.running.model if self._keeper.running else None
        running, adaptable = model.id if model else "", model and not model.settings.follow
        if situation != self._opened_for:
            self._opened_for = situation
            self._jobs.start(self._jobs.new("opening the store", self._open, unasked=True))
        elif pending := self._follow_up.due(running, signals.seconds):
            self._jobs.start(self._job("follow_up", lambda g: g.follow(pending), unasked=True))
        elif adaptable and (reason := self._triggers.due(time.monotonic())):
            self.get_logger().info(f"relearning, because {reason}")
            self._jobs.start(self._relearning())
        else:
            self._announcer.announce()

    def _open(self, _: Job) -> str:
        self._keeper.open(self._signals.simulated)
        if self._keeper.problem:
            raise InputError(self._keeper.problem)
        return ""

    def _relearning(self) -> Job:
        if clustering := self._settings.relearn_clustering:
            goal = SelfLearn.Goal(clustering=clustering)
            return self._job("relearn", lambda goals: goals.self_learn(goal), unasked=True)
        return self._job("relearn", lambda goals: goals.adapt(Adapt.Goal()), unasked=True)

    def _progress(self, job: Job) -> TrainerProgress:
        if guidance := self._guide.guidance():
            return TrainerProgress(stage=TrainerProgress.RECORDING, **asdict(guidance))
        return TrainerProgress(stage=TrainerProgress.LEARNING, done=job.done)

    def _on_gesture(self, message: Gesture) -> None:
        self._triggers.hear(message.name, to_nanoseconds(message.header.stamp) / NANOSECONDS)
