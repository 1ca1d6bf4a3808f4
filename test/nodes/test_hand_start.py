"""What the hand node says as it starts."""

from rclpy.parameter import Parameter

from emg_ie_ros.nodes.hand.node import HandNode
from support.dynamixels import Dynamixels
from support.processes import ros_arguments, wait_until


def test_a_hand_that_answers_is_not_called_absent_while_others_start(probe, tmp_path):
    """In one process the node does not spin until then, so it reports before it next ticks."""
    with Dynamixels(tmp_path / "hand") as hand:
        given = [Parameter("driver", value="leap"), Parameter("port", value=hand.port)]
        hand.silent = True
        node = HandNode(context=probe.context, parameter_overrides=given)
        hand.silent = False
        try:
            wait_until(lambda: "no gesture" in node.health().message, "the hand to be found")
        finally:
            node.close()
            node.destroy_node()


def test_a_port_without_a_real_driver_is_warned_of(start):
    hand = start("node", "hand", *ros_arguments(port="/dev/ttyUSB0"))
    hand.wait_for("ready")
    assert "the kinematic hand is simulated, so /dev/ttyUSB0 is not used" in hand.output
