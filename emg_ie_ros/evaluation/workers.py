"""Independent jobs on this machine's cores, or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.progress import Progress, unwatched

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`jobs` counts processes, with -1 for every core. A Dask `scheduler` replaces them."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs < 1 and self.jobs != -1:
            raise InputError(f"--jobs is {self.jobs}; give 1 or more, or -1 for every core")

    def run(
        self, work: Sequence[Callable[[], Result]], progress: Progress = unwatched
    ) -> list[Result]:
        """The results, in the order of the work."""
        from joblib import Parallel, delayed

        results = []
        with self._backend():
            calls = (delayed(_with_one_thread)(job) for job in work)
            for result in Parallel(return_as="generator")(calls):
                results.append(result)
                progress(len(results) / len(work))
        return results

    @contextmanager
    def _backend(self) -> Iterator[None]:
        from joblib import parallel_config

        if self.scheduler is None:
            with parallel_config(n_jobs=self.jobs):
                yield
            return
        distributed = require("distributed", "dask[distributed]")
        try:
            client = distributed.Client(self.scheduler, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {self.scheduler} ({error}); "
                "start one with `dask scheduler`, and give its address as tcp://HOST:PORT"
            ) from error
        with client:
            try:
                client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            except TimeoutError as error:
                raise InputError(
                    f"the Dask scheduler has no workers; start `dask worker {self.scheduler}`"
                ) from error
            if sum(client.nthreads().values()) == 1:
                logger.warning("the Dask cluster has one thread, so joblib does the work here")
            with parallel_config(backend="dask", n_jobs=-1):
                yield


def _with_one_thread(job: Callable[[], Result]) -> Result:
    """So that sums round alike wherever the job runs."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return job()


SERIAL = Workers()
