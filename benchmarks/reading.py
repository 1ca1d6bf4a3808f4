"""Time and memory to read hours of simulated Myo signal: python -m benchmarks.reading [HOURS...]"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from emg_ie_ros.recordings.read import ReadOptions, read_chunks
from emg_ie_ros.recordings.write import write_bag

RATE = 200
OPTIONS = ReadOptions(rate=RATE)


def write_signal(file: Path, hours: float) -> None:
    counts = np.random.default_rng(0).normal(0, 20, (60 * RATE, 8)).astype(int).tolist()
    minute = "".join(
        f"{','.join(map(str, row))},{('rest', 'fist')[k // (5 * RATE) % 2]}\n"
        for k, row in enumerate(counts)
    )
    with file.open("w") as text:
        text.write(",".join(f"emg{k}" for k in range(1, 9)) + ",label\n")
        text.writelines([minute] * round(hours * 60))


def read(path: Path) -> None:
    for _ in read_chunks(path, OPTIONS):
        pass


def convert(path: Path) -> None:
    write_bag(read_chunks(path, OPTIONS), path.with_suffix(""))


def measure(work: Callable[[Path], None], path: Path) -> tuple[float, float]:
    started = time.perf_counter()
    work(path)
    return time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    for hours in list(map(float, sys.argv[1:])) or [1, 10]:
        with TemporaryDirectory() as folder:
            file = Path(folder) / "signal.csv"
            write_signal(file, hours)
            for title, work, path in (
                ("read CSV", read, file),
                ("CSV to bag", convert, file),
                ("read bag", read, file.with_suffix("")),
            ):
                # A new process each, so that the peak memory is this step's own.
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                    seconds, megabytes = process.submit(measure, work, path).result()
                print(f"{hours:4g} h  {title:<11}{seconds:6.1f} s {megabytes:5.0f} MB", flush=True)


if __name__ == "__main__":
    main()
