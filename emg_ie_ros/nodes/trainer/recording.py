"""Cued recordings for a goal, from the check of the names to the store."""

from collections.abc import Sequence

from emg_ie_ros.conventions import REST, UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.editing import check_addable
from emg_ie_ros.nodes.common.pose_topic import HeardPoses
from emg_ie_ros.nodes.trainer.bench import Bench
from emg_ie_ros.recordings.labels import gesture_name
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.retraining import tasks
from emg_ie_ros.retraining.capture import disk_bytes
from emg_ie_ros.retraining.cueing import Cueing
from emg_ie_ros.retraining.keeper import Keeper
from emg_ie_ros.retraining.names import check_names
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.schedule import Schedule
from emg_ie_ros.retraining.tasks import Mending, Sources


class Recorder(Bench):
    def _check_names(self, gestures: Sequence[str], add: bool) -> None:
        self.job.outcome.warnings = check_gestures(gestures, self.keeper, self.poses, add)

    def _record_again(
        self, sources: Sources, cueing: Cueing, settings: Settings
    ) -> tuple[Sources, str, Mending | None]:
        """A stored recording never changes, so the one with the new repetition is another."""
        if len(sources.stored) != 1 or sources.files or not cueing.gesture:
            raise InputError("to record a repetition again, name its gesture and one recording")
        schedule = cueing.schedule((), repetitions=1)
        asked, mending = (sources, schedule.gestures, settings), None
        if running := self.keeper.running:
            made = [*map(self.store.path_of, self.store.index.passed_over(running.name))]
            mending = self.job.worker().call(tasks.plan_mending, running.model, made, *asked)
        kept, dropped, model = self.job.worker().call(tasks.drop_worst, *asked)
        sources = self._record(schedule, cueing.name, model, kept)
        news = f"Replaced {dropped}, and stored the whole as {self.job.outcome.recording}."
        return sources, news, mending

    def _record(
        self,
        schedule: Schedule,
        name: str,
        for_model: Packed | None,
        earlier: Sequence[Recording] = (),
    ) -> Sources:
        name = self.store.free_recording_name(name)
        if for_model and for_model.settings.follow:
            raise InputError("a continuous model cannot be changed; calibrate a new one")
        if for_model:
            for_model.check_fit(self.signals.live())
        self.store.check_room(disk_bytes(schedule, self.signals.live()))
        worker = self.job.worker()  # It gets ready while the wearer is busy.
        needed = [tap.stream for tap in for_model.taps] if for_model else []
        levels = for_model.levels if for_model else {}
        recording = self.guide.record(self.job, schedule, needed, levels, self.poses.table())
        if self.signals.simulated != self.keeper.simulated:
            raise InputError("the signal changed between real and simulated; record again")
        labels = [stretch.name for each in earlier for stretch in each.stretches()]
        gestures = dict.fromkeys([*labels, *schedule.gestures])
        self.store.add_recording(
            name,
            tuple(gesture for gesture in gestures if gesture not in (REST, UNLABELLED)),
            sum(len(each.lead) / each.lead.info.rate for each in (*earlier, recording)),
            lambda path: worker.call(tasks.save, recording, path, earlier),
        )
        self.job.outcome.recording = name
        return Sources([self.store.recording_path(name)])

    def _news(self, schedule: Schedule) -> str:
        return f"Recorded {', '.join(schedule.gestures) or REST} as {self.job.outcome.recording}."


def check_gestures(typed: Sequence[str], keeper: Keeper, poses: HeardPoses, add: bool) -> list[str]:
    """Raise, or return warnings."""
    running = keeper.running.model.classes if keeper.running else ()
    names = [gesture_name(name) for name in typed] or running
    for name in names if add else ():
        check_addable(name, running)
    return check_names(names, poses.table(), running, add)
