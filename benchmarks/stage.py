"""Running the product's commands for a benchmark, and judging the figures."""

import os
import re
import signal
import subprocess
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import psutil

from emg_ie_ros.cli.options.ros import stay_local
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.recordings.write import write_bag

EMG_IE = (sys.executable, "-m", "emg_ie_ros")
PATIENCE_SECONDS = 90.0
STOPPING_SECONDS = 10.0
MEGABYTE = 1e6

Value = TypeVar("Value")


def wait_until(
    condition: Callable[[], Value | None], what: str, poll_seconds: float = 0.02
) -> Value:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(poll_seconds)
    return value


def node_command(name: str, **parameters: str) -> list[str]:
    words = [word for key, value in parameters.items() for word in ("-p", f"{key}:={value}")]
    return [*EMG_IE, "node", name, "--ros-args", *words]


class Program:
    def __init__(self, command: Sequence[str], log: Path) -> None:
        self._log = log
        with log.open("w") as output:
            self.process = psutil.Popen(
                command, stdout=output, stderr=output, stdin=subprocess.DEVNULL, process_group=0
            )

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / MEGABYTE

    def wait_for(self, pattern: str) -> re.Match[str]:
        def found() -> re.Match[str] | None:
            ended, match = self.process.poll() is not None, re.search(pattern, self.output)
            if ended and not match:
                sys.exit(f"a program ended before it said {pattern!r}:\n{self.output}")
            return match

        return wait_until(found, repr(pattern))

    def stop(self) -> None:
        """Press Ctrl-C, and kill what is left."""
        for number in (signal.SIGINT, signal.SIGKILL):
            with suppress(ProcessLookupError, psutil.TimeoutExpired):
                os.killpg(self.process.pid, number)
                self.process.wait(STOPPING_SECONDS)


class Stage:
    """A scratch folder, programs that end with the benchmark, and its verdict."""

    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        self.folder, self.cleanup = folder, cleanup
        self.missed = False
        # Whether the model and the recordings are those of `emg-ie demo --continuous`.
        self.continuous = False
        self._started = 0

    @cached_property
    def model(self) -> str:
        """The file of the model that `emg-ie demo` trains."""
        file = self.folder / "simulated.npz"
        open_model("simulated:0" + ":continuous" * self.continuous).save(file)
        return str(file)

    def recording(self, take: int, repetitions: int = 6) -> str:
        """A labelled bag of the same wearer on another occasion."""
        bag = self.folder / f"take-{take}"
        wearer = Wearer(take=take)
        made = wearer.record_sweeps() if self.continuous else wearer.record(repetitions=repetitions)
        write_bag([made], bag)
        return str(bag)

    def start(self, *command: str) -> Program:
        self._started += 1
        program = Program(command, self.folder / f"{self._started}.log")
        self.cleanup.callback(program.stop)
        return program

    def node(self, name: str, behind: Sequence[str] = (), **parameters: str) -> Program:
        """Start a node, `behind` a command such as nsenter, and wait until it is ready."""
        program = self.start(*behind, *node_command(name, **parameters))
        program.wait_for(r"\]: ready")
        return program

    def show(self, name: str, figure: str) -> None:
        print(f"  {name:<32}{figure}", flush=True)

    def check(self, name: str, figure: str, target: str, met: object) -> None:
        self.show(name, f"{figure}  [{'met' if met else 'MISSED'}: {target}]")
        self.missed |= not met


@contextmanager
def staged() -> Iterator[Stage]:
    """On two cores and with local discovery. The process exits with 1 if a target was missed."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    stay_local()
    os.environ["ROS_DOMAIN_ID"] = "59"  # Away from a graph that may be running with a real hand.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    cores, load = len(os.sched_getaffinity(0)), os.getloadavg()[0]
    print(f"The wearer is simulated. {cores} cores, load {load:.1f}.", flush=True)
    with TemporaryDirectory() as folder, ExitStack() as cleanup:
        os.environ["ROS_HOME"] = folder
        stage = Stage(Path(folder), cleanup)
        psutil.cpu_times_percent()
        yield stage
        stage.show("time stolen by a hypervisor", f"{psutil.cpu_times_percent().steal:.1f}%")
    sys.exit(int(stage.missed))


@contextmanager
def staged_for(parser: ArgumentParser) -> Iterator[tuple[Stage, Namespace]]:
    """For a benchmark that takes either kind of model."""
    parser.add_argument("--continuous", action="store_true", help="with a continuous model")
    arguments = parser.parse_args()
    with staged() as stage:
        stage.continuous = arguments.continuous
        yield stage, arguments
