"""Where a command's nodes are: in which namespace, and how far discovery reaches."""

import argparse
import os
import re

from emg_ie_ros.discovery_range import DISCOVERY_RANGE


def add_namespace_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", type=_namespace, help="the graph's ROS namespace")


def namespace_arguments(arguments: argparse.Namespace) -> list[str]:
    return ["--ros-args", "-r", f"__ns:={arguments.namespace}"] if arguments.namespace else []


def stay_local() -> None:
    os.environ[DISCOVERY_RANGE] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)


def stay_local_by_default() -> None:
    os.environ.setdefault(DISCOVERY_RANGE, "LOCALHOST")


def _namespace(text: str) -> str:
    name = "/" + text.strip("/")
    if not re.fullmatch(r"/|(/[A-Za-z_]\w*)+", name, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not a ROS namespace, such as left_arm")
    return name
