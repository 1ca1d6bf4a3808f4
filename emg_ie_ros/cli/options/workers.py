"""The options of every command that can share out its work."""

import argparse

from emg_ie_ros.evaluation.workers import Workers


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sharing out the work").add_mutually_exclusive_group()
    add.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="processes; -1 for every core (default: 1)"
    )
    add.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, as tcp://HOST:8786")


def workers_of(arguments: argparse.Namespace) -> Workers:
    return Workers(arguments.jobs, arguments.scheduler)
