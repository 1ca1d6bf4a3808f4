"""`emg-ie calibrate`: a guided recording in the terminal, and training on it."""

import argparse
from contextlib import ExitStack
from typing import Any

from emg_ie_ros.cli.cue_display import cue_display
from emg_ie_ros.cli.options.ros import (
    add_namespace_option,
    namespace_arguments,
    stay_local_by_default,
)
from emg_ie_ros.cli.options.wearer import add_wearer_option
from emg_ie_ros.conventions import Fields
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.settings import DEFAULT_SETTINGS
from emg_ie_ros.recordings.labels import gesture_name
from emg_ie_ros.retraining.cueing import FOLLOW_UP_SECONDS, REPETITIONS, as_options
from emg_ie_ros.retraining.options import parse_options
from emg_ie_ros.retraining.schedule import CUE_SECONDS
from emg_ie_ros.text import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("gestures", nargs="*", metavar="GESTURE", help="default: those of the running model")
    way = parser.add_mutually_exclusive_group().add_argument
    way("--add", action="store_true", help="add the gestures to the running model")
    way(
        "--quick",
        action="store_true",
        help="recalibrate the running model, by default from one repetition",
    )
    way("--confirm", action="store_true", help="cue just the gestures that are switched off")
    way(
        "--also",
        action="store_true",
        help="add this recording to the running model, as with another arm position",
    )
    way(
        "--again",
        metavar="RECORDING",
        help="replace the worst repetition of each GESTURE in this recording, and keep all else",
    )
    option(
        "--repetitions",
        type=int,
        metavar="N",
        help="of each gesture in each position (default: 4, or 2 with --also or several positions)",
    )
    option("--move", type=float, default=2.0, metavar="S", help="seconds a movement (default: 2)")
    option("--rest", type=float, metavar="S", help="seconds a rest (default: 2)")
    option("--ramp", action="store_true", help="cue each gesture once more, from light to hard")
    option(
        "--position",
        action="append",
        default=[],
        metavar="WORDS",
        help="an arm position to cue, such as 'arm raised'; may be repeated",
    )
    option(
        "--everyday",
        type=float,
        metavar="S",
        help="end with this many seconds of everyday movement, which the hand is to ignore",
    )
    option(
        "--follow-up",
        type=float,
        metavar="S",
        help="with --quick or --confirm, also learn from this much of the signal that follows "
        f"(default: {FOLLOW_UP_SECONDS:g}; 0 for none)",
    )
    option("--name", default="", help="for the recording (default: the date and time)")
    option(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of `emg-ie train`, such as method=lda; may be repeated",
    )
    option("--force", action="store_true", help="run the new model even if it does worse")
    add_wearer_option(parser, "change the trainer to this person first")
    add_namespace_option(parser)


def run(arguments: argparse.Namespace) -> None:
    from emg_ie_ros.nodes.trainer.session import trainer_session

    arguments.gestures = [gesture_name(name) for name in arguments.gestures]
    _check(arguments)
    stay_local_by_default()
    with trainer_session(namespace_arguments(arguments)) as session:
        client = session.client

        def ask(action: str, **fields: Any) -> Fields:
            try:
                with ExitStack() as display:
                    show = display.enter_context(cue_display())
                    outcome = session.ask(client.send(action, show, **fields), display)
            except KeyboardInterrupt as answer:
                print(f"{action}: {answer}")  # It may have finished just before the cancel came.
                raise
            print(printable(outcome["message"]), flush=True)
            return outcome

        if arguments.wearer:
            print(session.ask(client.choose_wearer(arguments.wearer))["message"])
        _check_running_model(arguments, session.ask(client.list_store()))
        session.ask(client.check_gestures(arguments.gestures, arguments.add))
        print(
            "Follow the cues, and hold each until its countdown ends. Ctrl-C cancels.", flush=True
        )
        if arguments.add:
            recorded = ask(
                "record",
                gestures=arguments.gestures,
                repetitions=arguments.repetitions or REPETITIONS,
                move_seconds=arguments.move,
                rest_seconds=CUE_SECONDS if arguments.rest is None else arguments.rest,
                name=arguments.name,
            )
            learning = {"recordings": [recorded["recording"]], "force": arguments.force}
            for gesture in dict.fromkeys(arguments.gestures):
                ask("add_gesture", gesture=gesture, **learning)
        elif _adapts(arguments):
            ask("adapt", labelled=True, options=_options(arguments), force=arguments.force)
        else:
            recordings = [] if arguments.again is None else [arguments.again]
            ask("train", recordings=recordings, options=_options(arguments), force=arguments.force)


def _adapts(arguments: argparse.Namespace) -> bool:
    return arguments.quick or arguments.confirm or arguments.also


def _options(arguments: argparse.Namespace) -> list[str]:
    follow_up = arguments.follow_up
    if follow_up is None and (arguments.quick or arguments.confirm):
        follow_up = FOLLOW_UP_SECONDS
    return arguments.option + as_options(
        gesture=arguments.gestures,
        position=arguments.position,
        repetitions=arguments.repetitions,
        move_seconds=arguments.move,
        rest_seconds=arguments.rest,
        ramp=arguments.ramp,
        everyday_seconds=arguments.everyday,
        name=arguments.name,
        follow_up_seconds=follow_up,
        also=arguments.also or None,
        confirm=arguments.confirm or None,
        again=arguments.again is not None or None,
    )


def _check(arguments: argparse.Namespace) -> None:
    """Whatever can be refused is refused before the wearer's effort."""
    parse_options(arguments.option, DEFAULT_SETTINGS)
    if arguments.option and (arguments.add or _adapts(arguments)):
        raise InputError("only a new model takes other options; leave out --option")
    if (arguments.add or arguments.again) and not arguments.gestures:
        raise InputError(f"--{'add' if arguments.add else 'again'} needs the name of a gesture")
    if arguments.add and (arguments.ramp or arguments.position or arguments.everyday):
        raise InputError("--add cues the plain gesture; add the rest afterwards, with --also")
    if arguments.follow_up is not None and not (arguments.quick or arguments.confirm):
        raise InputError("--follow-up is for --quick and --confirm; leave it out")
    if arguments.repetitions is not None and arguments.repetitions < 1:
        raise InputError(f"--repetitions is {arguments.repetitions}; give at least 1")


def _check_running_model(arguments: argparse.Namespace, store: Fields) -> None:
    known = {model["name"]: model["classes"] for model in store["models"]}.get(store["active"], [])
    if not known and (arguments.add or _adapts(arguments) or not arguments.gestures):
        raise InputError("no model is running yet; make one, as with `emg-ie calibrate fist open`")
    for gesture in arguments.gestures:
        if arguments.add and gesture in known:
            raise InputError(f"the model knows {gesture!r} already; leave it out")
        if _adapts(arguments) and gesture not in known:
            raise InputError(f"the model has no {gesture!r}; teach it with --add")
