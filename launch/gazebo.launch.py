"""The hand in Gazebo, moved by a simulated wearer, by a recording, or by whatever is on `emg`."""

from pathlib import Path

import xacro
from ament_index_python.packages import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import IncludeLaunchDescription, RegisterEventHandler
from launch.event_handlers import OnProcessExit
from launch_ros.actions import Node

from emg_ie_ros.nodes.launching import PACKAGE, SIDES, SWITCH, Given, described, own_node, text

SIM_TIME = {"use_sim_time": True}

ARGUMENTS = [
    ("model", "", None, "A model file. Without one, a simulated wearer moves the hand."),
    ("recording", "", None, "A recording to replay. Without one, start an EMG source yourself."),
    ("rate", "0", None, "The recording's samples per second, if it does not say."),
    ("poses", "", None, "A file of your own poses."),
    ("side", "right", SIDES, "Which hand."),
    ("use_sim_time", "false", SWITCH, "Run the source, classifier and hand on Gazebo's clock too."),
    ("gui", "true", SWITCH, "Open Gazebo's window."),
    ("rviz", "false", SWITCH, "Show the hand in RViz too."),
]


def generate_launch_description() -> LaunchDescription:
    return described(ARGUMENTS, bring_up)


def bring_up(context: LaunchContext, given: Given) -> list[Action]:
    if given["recording"] and not given["model"]:
        raise ValueError("recording:= needs model:= as well; make one with `emg-ie train`")
    for name in ("model", "recording", "poses"):
        if given[name] and not Path(given[name]).expanduser().exists():
            raise FileNotFoundError(f"{name}:={given[name]} does not exist; check the path")

    share = get_package_share_path(PACKAGE)
    controllers = str(share / "config" / "controllers.yaml")
    urdf = xacro.process_file(
        str(share / "urdf" / "hand.urdf.xacro"),
        mappings={"side": given["side"], "controllers": controllers},
    ).toxml()
    create = Node(
        package="ros_gz_sim",
        executable="create",
        arguments=["-topic", "robot_description", "-name", "hand"],
    )
    spawner = Node(
        package="controller_manager",
        executable="spawner",
        arguments=["joint_state_broadcaster", "hand_controller", "--param-file", controllers],
    )
    actions = [
        IncludeLaunchDescription(
            str(get_package_share_path("ros_gz_sim") / "launch" / "gz_sim.launch.py"),
            launch_arguments={
                "gz_args": "-r empty.sdf" if given["gui"] == "true" else "-r -s empty.sdf",
                "on_exit_shutdown": "true",
            }.items(),
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            arguments=["/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"],
        ),
        Node(
            package="robot_state_publisher",
            executable="robot_state_publisher",
            parameters=[SIM_TIME, {"robot_description": text(urdf), "publish_frequency": 50.0}],
        ),
        # The signal starts only when the hand can follow it.
        RegisterEventHandler(OnProcessExit(target_action=create, on_exit=[spawner])),
        RegisterEventHandler(OnProcessExit(target_action=spawner, on_exit=source(given))),
        create,
        node("classifier", given, {"model": text(given["model"] or "simulated:0")}),
        node(
            "hand",
            given,
            {"driver": "trajectory", "side": given["side"], "poses": text(given["poses"])}
            # The hand node cannot tell Gazebo from a real hand.
            | {"allow_simulated": True, "allow_replay": True},
            remappings=[("joint_trajectory", "hand_controller/joint_trajectory")],
        ),
    ]
    if given["rviz"] == "true":
        view = ["-d", str(share / "config" / "hand.rviz")]
        actions.append(
            Node(package="rviz2", executable="rviz2", arguments=view, parameters=[SIM_TIME])
        )
    return actions


def source(given: Given) -> list[Node]:
    if given["recording"]:
        replay = {"recording": text(given["recording"]), "rate": float(given["rate"])}
        return [node("replay", given, replay, respawn=False)]
    return [] if given["model"] else [node("wearer", given, {"seed": 0})]


def node(
    name: str, given: Given, values: dict[str, object], respawn: bool = True, **options: object
) -> Node:
    """By default it keeps the wall clock, as a wearer does, however slowly Gazebo runs."""
    clock = {"use_sim_time": given["use_sim_time"] == "true"}
    return own_node(name, [values | clock], respawn=respawn, respawn_delay=1.0, **options)
