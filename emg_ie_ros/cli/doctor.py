"""`emg-ie doctor`: what is installed and connected."""

import argparse

from emg_ie_ros.devices import software, survey


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ports", nargs="*", metavar="PORT", help="a serial port to check besides those it finds"
    )


def run(arguments: argparse.Namespace) -> None:
    sections = {
        "ROS": software.ros,
        "Optional libraries": software.libraries,
        "Serial ports": lambda: survey.serial_ports(arguments.ports),
        "Bluetooth adapters": survey.adapters,
        "Armbands": survey.armbands,
    }
    for title, look in sections.items():
        print(title, flush=True)
        for finding in look():
            print(f"  {'ok' if finding.usable else '--'}  {finding.text}")
