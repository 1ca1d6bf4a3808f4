"""Play a recording through the live graph, score it against its labels, and exit."""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import LogInfo, Shutdown
from launch.events.process import ProcessExited
from launch_ros.actions import Node

from emg_ie_ros.nodes.launching import SIDES, SWITCH, Given, described, own_node, text, view
from emg_ie_ros.parameter_files import check_parameter_file

ARGUMENTS = [
    ("recording", None, None, "The file, folder or bag to play."),
    ("model", None, None, "The model file."),
    ("report", "report.html", None, "The report to write: an .html or a .json file."),
    ("rate", "", None, "Samples per second, if the recording does not say."),
    ("speed", "1", None, "How many times faster than it was recorded."),
    ("driver", "kinematic", ["kinematic", "mujoco"], "The simulated hand: angles, or physics."),
    ("side", "right", SIDES, "Which hand."),
    ("use_sim_time", "false", SWITCH, "Publish /clock for the hand, as at any speed but 1."),
    ("rviz", "false", SWITCH, "Show the hand in RViz."),
    ("params", "", None, "A parameter file of your own. Arguments override it."),
]


def generate_launch_description() -> LaunchDescription:
    return described(ARGUMENTS, bring_up)


def bring_up(context: LaunchContext, given: Given) -> list[object]:
    numbers = {name: number(name, given[name]) for name in ("rate", "speed") if given[name]}
    # At another speed than its own, the recording has to lend the hand its clock.
    clock = numbers.get("speed", 1) != 1 or given["use_sim_time"] == "true"
    params = [str(Path(given["params"]).expanduser().resolve(True))] if given["params"] else []

    def node(name: str, texts: list[str], **values: object) -> Node:
        values |= {key: text(given[key]) for key in texts}
        # Nothing is restarted, because the score would then miss decisions.
        return own_node(
            name,
            [*params, values],
            on_exit=lambda event, context: after_exit(name, event, context),
            # After Ctrl-C the scorer still reports on what was played.
            sigterm_timeout="60",
        )

    actions: list[object] = [
        node("replay", ["recording"], clock=clock, wait_for=["classifier", "scorer"], **numbers),
        node("classifier", ["model"]),
        node("hand", ["driver", "side"], use_sim_time=clock),
        node("scorer", ["model", "report"]),
    ]
    namespace = (context.launch_configurations.get("ros_namespace") or "").rstrip("/")
    kinds = {f"{namespace}/{name}": name for name in ("replay", "classifier", "hand", "scorer")}
    if params and (ignored := check_parameter_file(Path(params[0]), kinds)):
        actions.append(LogInfo(msg=ignored))
    if given["rviz"] == "true":
        actions.append(view(given["side"], str(clock).lower()))
    return actions


def after_exit(name: str, event: ProcessExited, context: LaunchContext) -> list[Shutdown]:
    if context.is_shutdown:
        return []
    if event.returncode:
        # Only an exception gives launch an exit code that a script can act on.
        raise RuntimeError(f"{name} failed; its message is above")
    return [] if name == "replay" else [Shutdown(reason=f"{name} has finished")]


def number(name: str, typed: str) -> float:
    try:
        return float(typed)
    except ValueError:
        raise ValueError(f"{name}:={typed} is not a number") from None
