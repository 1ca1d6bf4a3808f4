"""`emg-ie run`: the graph in one process, for any source and hand."""

import argparse
import logging
from collections.abc import Callable
from pathlib import Path

from emg_ie_ros.cli.options.graph import Nodes, add_graph_options, run_nodes
from emg_ie_ros.cli.options.reading import add_recording_options, read_options, replay_parameters
from emg_ie_ros.cli.options.ros import stay_local_by_default
from emg_ie_ros.cli.options.wearer import add_wearer_option
from emg_ie_ros.device_table.arguments import DEFAULTS, Values, choose, descriptions
from emg_ie_ros.device_table.rows import HAND, SIGNALS
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.offline import decode_chunks
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.recordings.read import read_chunks

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", help="the model file; without it, the trainer's active model")
    add_wearer_option(parser, "who wears the armband; each name has its own models and recordings")
    add_graph_options(parser)

    source = parser.add_argument_group("sources").add_argument
    source("--recording", type=Path, metavar="R", help="replay this in real time, with no devices")
    for signal in SIGNALS:
        _add_from_table(source, signal)

    hand = parser.add_argument_group("the hand").add_argument
    _add_from_table(hand, HAND)
    hand("--port", help="the hand's serial port")
    hand("--side", choices=("left", "right"))
    hand("--poses", metavar="YAML", help="your own poses and aliases, laid over config/poses.yaml")
    hand("--controller", metavar="NAME", help="the ros2_control controller of a trajectory hand")
    hand("--allow-simulated", action="store_true", help="let a real hand follow a simulated signal")
    hand(
        "--allow-replay",
        action="store_true",
        help="let a real hand follow a recording; --recording with --driver says so too",
    )
    add_recording_options(parser)


def _add_from_table(add: Callable[..., object], role: str) -> None:
    for name, text in descriptions(role).items():
        default = f" The default is {DEFAULTS[name]}." if name in DEFAULTS else ""
        metavar = name.partition("_")[2].upper() or "NAME"
        add(_flag(name), metavar=metavar, help=text.replace("%", "%%") + default)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def run(arguments: argparse.Namespace) -> None:
    stay_local_by_default()
    model = open_model(arguments.model) if arguments.model else None
    chosen = choose(vars(arguments), _flag)
    if not arguments.params:
        _check_boards(chosen.sources.get("emg", {}), chosen.sources.get("eeg", {}))
    for warning in chosen.warnings:
        logger.warning("%s", warning)
    hand = chosen.hand | _hand(arguments)
    nodes: Nodes = {"hand": hand, "classifier": _given(model=arguments.model)}
    # A replay with no dashboard has nobody to ask for training, and should leave no store behind.
    if not (arguments.recording and arguments.headless):
        nodes["trainer"] = _given(model=arguments.model, wearer=arguments.wearer)
        nodes["classifier"]["wait_for_trainer"] = True
    elif arguments.wearer:
        raise InputError(
            "--recording with --headless decides by --model alone; leave out --wearer, and get"
            " their model with `emg-ie store export`"
        )
    sources = _replay(model, arguments) if arguments.recording else chosen.sources
    run_nodes(nodes, sources, arguments, _remapping(arguments))


def _hand(arguments: argparse.Namespace) -> dict[str, str | bool]:
    names = "port", "side", "poses", "allow_simulated"
    # A hand that only --params names is not asked for in so many words.
    allow_replay = arguments.allow_replay or bool(arguments.recording and arguments.driver)
    return _given(allow_replay=allow_replay, **{name: getattr(arguments, name) for name in names})


def _remapping(arguments: argparse.Namespace) -> list[str]:
    if not arguments.controller:
        return []
    if arguments.driver != "trajectory" and (arguments.driver or not arguments.params):
        raise InputError("--controller needs --driver trajectory")
    return ["--ros-args", "-r", f"joint_trajectory:={arguments.controller}/joint_trajectory"]


def _replay(model: Model | None, arguments: argparse.Namespace) -> Nodes:
    if arguments.emg or arguments.eeg or arguments.glove:
        raise InputError(
            "--recording takes the place of the devices; leave out --emg, --eeg and --glove"
        )
    if model is None:
        raise InputError("--recording needs a model to decide with; give one with --model")
    # Refuse a recording that does not fit the model now, before any hand is started.
    next(decode_chunks(model, read_chunks(arguments.recording, read_options(arguments))))
    listeners = ["classifier", "recorder"] if arguments.record else ["classifier"]
    values = {"recording": str(arguments.recording), "wait_for": listeners}
    return {"replay": values | replay_parameters(arguments)}


def _check_boards(emg: Values, eeg: Values) -> None:
    same = all(emg.get(key) == eeg.get(key) for key in ("driver", "board", "port", "options"))
    if same and emg.get("driver") == "brainflow":
        raise InputError(
            "a BrainFlow board cannot be opened twice; name two with --emg-device and --eeg-device"
        )


def _given(**values: str | bool | None) -> dict[str, str | bool]:
    """What is left out keeps the value from --params or config/."""
    return {name: value for name, value in values.items() if value}
