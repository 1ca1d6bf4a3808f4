"""A real rclpy node that tests use to watch and drive the graph."""

import os
from unittest.mock import patch

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from emg_ie_ros.nodes.common.context import default_to_own_profile
from support.processes import wait_until
from support.threaded import Threaded


class Probe(Threaded, Node):
    def __init__(self):
        context = rclpy.Context()
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        # Without the profile it listens on shared memory, and Fast DDS can crash in closing that
        # just after a peer was killed. The nodes under test must find the profile by themselves.
        with patch.dict(os.environ):
            default_to_own_profile()
            super().__init__("probe", context=context)
        self._reports = self.listen(DiagnosticArray, "/diagnostics")
        self._spinner = SingleThreadedExecutor(context=context)
        self._spinner.add_node(self)

    def step(self):
        self._spinner.spin_once(0.05)

    def close(self):
        self._spinner.shutdown()
        self.destroy_node()
        self.context.try_shutdown()

    def listen(self, message_type, topic, qos=10_000):
        """A list that grows with every message on `topic`."""
        heard = []
        self.create_subscription(message_type, topic, lambda message: heard.append(message), qos)
        return heard

    def connected_publisher(self, message_type, topic, qos=1000):
        publisher = self.create_publisher(message_type, topic, qos)
        wait_until(publisher.get_subscription_count, f"a subscriber on {topic}")
        return publisher

    def call(self, service_type, name, **fields):
        client = self.create_client(service_type, name)
        wait_until(client.service_is_ready, f"the service {name}")
        reply = client.call_async(service_type.Request(**fields))
        wait_until(reply.done, f"a reply from {name}")
        return reply.result()

    def status(self, node_name):
        """The node's latest diagnostic status, or None."""
        statuses = (status for report in self._reports[::-1] for status in report.status)
        return next((status for status in statuses if status.name == node_name), None)

    def wait_for_status(self, node_name, text=""):
        def matching():
            status = self.status(node_name)
            return status if status and text in status.message else None

        return wait_until(matching, f"{node_name} to report {text!r}")
