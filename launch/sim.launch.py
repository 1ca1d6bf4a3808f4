"""A simulated wearer and a simulated hand. It needs no file and no device."""

from launch import LaunchContext, LaunchDescription
from launch.actions import GroupAction, LogInfo, SetEnvironmentVariable, UnsetEnvironmentVariable
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, PushRosNamespace

from emg_ie_ros.nodes.launching import SIDES, SWITCH, Given, described, own_node, text, view
from emg_ie_ros.nodes.vacancy import vacant_namespace
from emg_ie_ros.retraining.wearer_names import DEFAULT, wearer_name

ARGUMENTS = [
    ("seed", "0", None, "Which simulated person."),
    (
        "model",
        ["simulated:", LaunchConfiguration("seed")],
        None,
        "A model file. By default one is trained for the simulated wearer.",
    ),
    ("wearer", DEFAULT, None, "A name that has its own models and recordings."),
    ("driver", "kinematic", ["kinematic", "mujoco"], "Angles only, or physics."),
    ("object", "none", None, "What the mujoco hand is offered: none, cylinder, ball or box."),
    ("side", "right", SIDES, "Which hand."),
    ("rviz", "false", SWITCH, "Show the hand in RViz."),
    ("trainer", "true", SWITCH, "Start the trainer."),
    ("dashboard", "true", SWITCH, "Serve the dashboard."),
    ("use_sim_time", "false", SWITCH, "Take the time from a /clock that something else publishes."),
]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            # Whoever reaches the graph can move its hand, and a simulation needs no other machine.
            SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"),
            UnsetEnvironmentVariable("ROS_STATIC_PEERS"),
            *described(ARGUMENTS, bring_up).entities,
        ]
    )


def bring_up(context: LaunchContext, given: Given) -> list[GroupAction]:
    def node(name: str, **values: object) -> Node:
        clock = {"use_sim_time": given["use_sim_time"] == "true"}
        return own_node(name, [values | clock], respawn=True, respawn_delay=1.0)

    model, wearer = text(given["model"]), text(wearer_name(given["wearer"]))
    actions = [
        node("wearer", seed=LaunchConfiguration("seed")),
        node("classifier", model=model, wait_for_trainer=given["trainer"] == "true"),
        node("hand", **{name: text(given[name]) for name in ("driver", "object", "side")}),
    ]
    if given["trainer"] == "true":
        actions.append(node("trainer", model=model, wearer=wearer))
    if given["dashboard"] == "true":
        actions.append(node("dashboard"))
    if given["rviz"] == "true":
        actions.append(view(given["side"], given["use_sim_time"]))
    wanted = context.launch_configurations.get("ros_namespace") or "/"
    if (vacant := vacant_namespace(wanted)) != wanted:
        news = LogInfo(msg=f"A graph is running in {wanted}, so the simulation keeps to {vacant}.")
        actions = [news, PushRosNamespace(vacant), *actions]
    return [GroupAction(actions, scoped=vacant != wanted)]
