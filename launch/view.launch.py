"""Show the hand in RViz. It follows `joint_states`, so start it beside a `hand` node."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.substitutions import Command, FindExecutable, LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare


def generate_launch_description() -> LaunchDescription:
    share = FindPackageShare("emg_ie_ros")
    xacro_file = PathJoinSubstitution([share, "urdf", "hand.urdf.xacro"])
    urdf = Command(
        [FindExecutable(name="xacro"), ' "', xacro_file, '" side:=', LaunchConfiguration("side")]
    )
    clock = {"use_sim_time": LaunchConfiguration("use_sim_time")}
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "side", default_value="right", choices=["left", "right"], description="Which hand."
            ),
            DeclareLaunchArgument(
                "use_sim_time",
                default_value="false",
                choices=["true", "false"],
                description="Take the time from /clock.",
            ),
            Node(
                package="robot_state_publisher",
                executable="robot_state_publisher",
                parameters=[
                    clock,
                    {
                        "robot_description": ParameterValue(urdf, value_type=str),
                        "publish_frequency": 50.0,
                    },
                ],
            ),
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["-d", PathJoinSubstitution([share, "config", "hand.rviz"])],
                parameters=[clock],
            ),
        ]
    )
