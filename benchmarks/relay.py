"""An empty rclpy node in the place of the classifier or the hand, for benchmarks.latency."""

import sys
from contextlib import suppress

import rclpy
from trajectory_msgs.msg import JointTrajectory

from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.context import ros_context


def main() -> None:
    node = rclpy.create_node(sys.argv[1], namespace="relays")
    if sys.argv[1] == "classifier":
        gestures, gesture = node.create_publisher(Gesture, "gesture", qos.GESTURES), Gesture()

        def pass_on(block: Signal) -> None:
            gesture.last_sample = block.first_sample
            gestures.publish(gesture)

        node.create_subscription(Signal, "emg", pass_on, qos.SIGNALS)
    else:
        commands = node.create_publisher(JointTrajectory, "joint_trajectory", 10)
        command = JointTrajectory()
        node.create_subscription(
            Gesture, "gesture", lambda _: commands.publish(command), qos.GESTURES
        )
    rclpy.spin(node)


if __name__ == "__main__":
    with ros_context(), suppress(KeyboardInterrupt):
        main()
