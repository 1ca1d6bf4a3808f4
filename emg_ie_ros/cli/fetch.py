"""`emg-ie fetch`: download a public data set."""

import argparse
from pathlib import Path

from emg_ie_ros.recordings.datasets.download import DATA_SETS, download


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=DATA_SETS)
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("data"),
        metavar="DIR",
        help="the data set goes into DIR/NAME (default: data)",
    )
    parser.add_argument("--url", help="a git mirror to use in place of the public repository")


def run(arguments: argparse.Namespace) -> None:
    data_set = DATA_SETS[arguments.name]
    print(f"Downloading {arguments.name} from {arguments.url or data_set.url}", flush=True)
    folder = download(arguments.name, arguments.output, arguments.url)
    print(f"It is in {folder}. Please credit {data_set.credit}.")
    if data_set.licence:
        print(f"Its licence is {data_set.licence}.")
    else:
        print("This is a third party's mirror. Check the publisher's terms before you use it.")
