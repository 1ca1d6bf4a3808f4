"""`emg-ie node`: one node."""

import argparse

from emg_ie_ros.nodes.graph import NODES, run_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=NODES)
    parser.add_argument(
        "ros_arguments", nargs=argparse.REMAINDER, help="--ros-args and what follows it"
    )


def run(arguments: argparse.Namespace) -> None:
    run_graph({arguments.name: {}}, arguments.ros_arguments)
