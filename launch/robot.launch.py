"""Real devices in, a real hand out. An argument that is left empty keeps the node's parameter."""

from pathlib import Path, PurePosixPath

from ament_index_python.packages import get_package_prefix
from launch import LaunchContext, LaunchDescription
from launch.actions import GroupAction, LogInfo
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node, PushRosNamespace
from launch_ros.parameter_descriptions import ParameterValue

from emg_ie_ros.device_table.arguments import DEFAULTS, choose, descriptions
from emg_ie_ros.device_table.own import RENAMED
from emg_ie_ros.device_table.rows import HAND, SIGNALS
from emg_ie_ros.nodes.launching import PACKAGE, SWITCH, Given, described, text, view
from emg_ie_ros.parameter_files import check_parameter_file
from emg_ie_ros.retraining.wearer_names import wearer_name

OPTIONAL = [*SWITCH, ""]

ARGUMENTS = [
    *(
        (name, DEFAULTS.get(name, ""), None, words)
        for role in (*SIGNALS, HAND)
        for name, words in descriptions(role).items()
    ),
    ("model", "", None, "The model file. Without one, the hand holds until the trainer has one."),
    ("wearer", "", None, "Who wears the armband. Each name has its own models and recordings."),
    ("port", "", None, "The hand's serial port."),
    ("controller", "", None, "The ros2_control controller that a trajectory hand commands."),
    ("allow_simulated", "", OPTIONAL, "Let a real hand follow a simulated signal."),
    ("allow_replay", "", OPTIONAL, "Let a real hand follow a recording or a bag."),
    ("side", "", None, "Which hand it is: left or right."),
    ("poses", "", None, "A file of your own poses and aliases."),
    ("namespace", "", None, "The namespace of every node."),
    ("use_sim_time", "", OPTIONAL, "Take the time from /clock, as of `ros2 bag play --clock`."),
    ("rviz", "false", SWITCH, "Show the hand in RViz."),
    ("dashboard", "true", SWITCH, "Serve the dashboard."),
    ("trainer", "true", SWITCH, "Start the trainer."),
    ("record", "", None, "A new bag to record to."),
    ("params", "", None, "A parameter file of your own. Arguments override it."),
]


def generate_launch_description() -> LaunchDescription:
    return described(ARGUMENTS, bring_up)


def bring_up(context: LaunchContext, given: Given) -> list[GroupAction]:
    model, params = existing_file(given, "model"), existing_file(given, "params")
    check(given)
    chosen = choose(given, "{}:=".format)
    controller, kinds = given["controller"], {}
    remappings = [("joint_trajectory", f"{controller}/joint_trajectory")] if controller else []

    def node(name: str, settings: dict[str, object], respawn: bool = True) -> Node:
        kind = kinds[full_name(context, given["namespace"], name)] = RENAMED.get(name, name)
        is_hand = name == HAND
        switches = ["use_sim_time", *(["allow_simulated", "allow_replay"] if is_hand else [])]
        values = {key: as_it_is(value) for key, value in settings.items() if value != ""}
        values |= {key: given[key] == "true" for key in switches if given[key]}
        return Node(
            # What the package's executables run. A plug-in's node has none of its own.
            executable=str(Path(get_package_prefix(PACKAGE), "bin", "emg-ie")),
            arguments=["node", kind],
            exec_name=kind,
            name=name,
            parameters=[source for source in (params, values) if source],
            remappings=remappings if is_hand else [],
            respawn=respawn,
            respawn_delay=2.0,
            output="screen",
        )

    actions = [LogInfo(msg=warning) for warning in chosen.warnings]
    actions += [node(name, settings) for name, settings in chosen.sources.items()]
    has_trainer = given["trainer"] == "true"
    waiting = {"wait_for_trainer": True} if has_trainer else {}
    actions.append(node("classifier", {"model": model, **waiting}))
    hand = {"port": given["port"], "side": given["side"], "poses": existing_file(given, "poses")}
    actions.append(node(HAND, hand | chosen.hand))
    if has_trainer:
        actions.append(node("trainer", {"model": model, "wearer": given["wearer"]}))
    if given["dashboard"] == "true":
        actions.append(node("dashboard", {}))
    if given["record"]:
        # Not restarted: it would find its bag there already.
        actions.append(node("recorder", {"output": given["record"]}, respawn=False))
    if given["rviz"] == "true":
        actions.append(view(given["side"] or "right", given["use_sim_time"] or "false"))
    # Here, since a node that ends on a slip would only be started again.
    if params and (ignored := check_parameter_file(Path(params), kinds)):
        actions.append(LogInfo(msg=ignored))
    return [GroupAction([PushRosNamespace(given["namespace"]), *actions])]


def as_it_is(value: object) -> object:
    """Launch would read text as YAML, and make a number of the name 007."""
    if isinstance(value, list) and isinstance(value[0], str):
        return ParameterValue(
            [[TextSubstitution(text=item)] for item in value], value_type=list[str]
        )
    return text(value) if isinstance(value, str) else value


def check(given: Given) -> None:
    driver = given["driver"]
    if given["controller"] and driver != "trajectory" and (driver or not given["params"]):
        raise ValueError("controller:= needs driver:=trajectory")
    if given["wearer"] and wearer_name(given["wearer"]) and given["trainer"] == "false":
        raise ValueError("wearer:= needs the trainer, which has each wearer's models")


def full_name(context: LaunchContext, namespace: str, name: str) -> str:
    outer = context.launch_configurations.get("ros_namespace") or "/"
    return str(PurePosixPath("/", outer, namespace, name))


def existing_file(given: Given, name: str) -> str:
    """Launch itself only warns of a missing parameter file, and the hand would get the defaults."""
    if not given[name]:
        return ""
    path = Path(given[name]).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"{name}:={given[name]} is not a file; check the path")
    return str(path.resolve())
