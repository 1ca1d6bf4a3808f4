"""One request to the trainer, from its start to its outcome."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from emg_ie_ros.model.retraining import tasks
from emg_ie_ros.model.retraining.worker import Worker


class CancelledError(Exception):
    """Ends a job that was cancelled."""


@dataclass
class Outcome:
    """The fields of TrainerOutcome."""

    success: bool = False
    message: str = ""
    warnings: list[str] = field(default_factory=list)
    recording: str = ""
    model: str = ""


class Job:
    """`work` runs on the trainer's job thread, and returns the message for a success.

    An `unasked` job is one that the trainer began by itself. It gives way to any request.
    """

    def __init__(self, name: str, work: Callable[["Job"], str], unasked: bool = False) -> None:
        self.name, self.work, self.unasked = name, work, unasked
        self.outcome = Outcome()
        self.ended: Future[None] = Future()
        self._cancelled = threading.Event()
        self._worker: Worker | None = None

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    @property
    def done(self) -> float:
        return self._worker.done if self._worker else 0.0

    def cancel(self) -> None:
        """Any thread may call this."""
        self._cancelled.set()
        if self._worker:
            self._worker.kill()

    def check(self) -> None:
        if self.cancelled:
            raise CancelledError

    def wait_until(self, condition: Callable[[], object], poll_seconds: float = 0.05) -> None:
        while not condition():
            self._cancelled.wait(poll_seconds)
            self.check()

    def worker(self) -> Worker:
        """The job's process, started at the first call."""
        self._worker = self._worker or Worker(preload=tasks.__name__)
        self.check()
        return self._worker

    def close(self) -> None:
        if self._worker:
            self._worker.close()
            self.outcome.warnings = list(dict.fromkeys(self._worker.warnings))
