"""What the launch files share."""

from collections.abc import Callable, Sequence

from ament_index_python.packages import get_package_share_path

# mypy takes the folder launch/ for this package.
from launch import LaunchContext, LaunchDescription  # type: ignore[attr-defined, unused-ignore]
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "emg_ie_ros"
SWITCH = ["true", "false"]
SIDES = ["left", "right"]

# The name, the default, the choices and the description.
Argument = tuple[str, object, list[str] | None, str]
Given = dict[str, str]


def described(
    arguments: Sequence[Argument], bring_up: Callable[[LaunchContext, Given], list[object]]
) -> LaunchDescription:
    """Declare the arguments, and then do what `bring_up` makes of their values."""

    def with_values(context: LaunchContext) -> list[object]:
        return bring_up(context, {n: context.launch_configurations[n] for n, *_ in arguments})

    declarations = [
        DeclareLaunchArgument(name, default_value=default, choices=choices, description=words)
        for name, default, choices, words in arguments
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=with_values)])


def own_node(name: str, parameters: list[object], **options: object) -> Node:
    return Node(
        package=PACKAGE,
        executable=name,
        name=name,
        parameters=parameters,
        output="screen",
        **options,
    )


def view(side: str, use_sim_time: str) -> IncludeLaunchDescription:
    """The hand in RViz."""
    arguments = {"side": side, "use_sim_time": use_sim_time}
    file = get_package_share_path(PACKAGE) / "launch" / "view.launch.py"
    return IncludeLaunchDescription(str(file), launch_arguments=arguments.items())


def text(value: str) -> ParameterValue:
    """Otherwise launch would read the value as YAML, and make a number of the name 007."""
    return ParameterValue(value, value_type=str)
