"""The `hand` node: gestures in, a moving hand and its state out."""

import array
import math
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sensor_msgs.msg import JointState
from std_msgs.msg import Empty, Header
from visualization_msgs.msg import Marker

from emg_ie_ros.axes import control_in
from emg_ie_ros.conventions import FINGERS, STALE_SECONDS
from emg_ie_ros.hand.controller import Controller, HoldReason, Intent
from emg_ie_ros.hand.memory import Memory
from emg_ie_ros.hand.physics import MujocoDriver
from emg_ie_ros.hand.poses import load_poses
from emg_ie_ros.hand.serial_hand import SerialHand
from emg_ie_ros.hand.urdf import load_description
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import ALERT, Health, Level, ReportingNode
from emg_ie_ros.nodes.common.link_health import link_health
from emg_ie_ros.nodes.common.pose_topic import publish_poses
from emg_ie_ros.nodes.common.signal_messages import signal_message, to_nanoseconds, to_stamp
from emg_ie_ros.nodes.common.voices import Voices
from emg_ie_ros.nodes.hand.drivers import open_driver, simulated_start
from emg_ie_ros.nodes.hand.ghost import Ghost
from emg_ie_ros.nodes.hand.glove import FORCE_CHANNELS, hear_glove
from emg_ie_ros.nodes.hand.markers import object_marker, text_marker
from emg_ie_ros.nodes.hand.opening import Opening
from emg_ie_ros.nodes.hand.parameters import Parameters
from emg_ie_ros.nodes.hand.services import Services
from emg_ie_ros.nodes.hand.trust import Trust
from emg_ie_ros.signals.stream import Block, StreamInfo

TICK_RATE = 50.0
OBJECT_RATE = 25.0
TOUCH = StreamInfo("touch", TICK_RATE, len(FINGERS), "N", FORCE_CHANNELS)
_ROUTINE = (None, HoldReason.STILL, HoldReason.RECORDING)
_LOGGED = (HoldReason.RELEASED, HoldReason.STUCK, HoldReason.CUT_OFF)
_ALERTING = (HoldReason.SIMULATED, HoldReason.REPLAYED)


class HandNode(ReportingNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("hand", **options)
        settings = self._settings = parameters.declare(self, "hand", Parameters)
        limits = settings.limits()
        self._hand = load_description(settings.side, _path(settings.description))
        poses = load_poses(self._hand, _path(settings.poses), not settings.description)
        self._opening = Opening(poses, settings.is_real)
        self._memory = Memory(
            f"{self.get_fully_qualified_name()}/{settings.driver}", len(self._hand.names)
        )
        start = simulated_start(self._hand, poses, self._memory.position)
        self._driver = open_driver(self, settings, self._hand, start)
        use_glove = settings.force_source == "glove"
        self._controller = Controller(
            self._hand, poses, limits, self._driver, self.get_logger().warning, use_glove
        )
        self._controller.stopped = self._memory.stopped
        self._ticks = self._gestures_heard = 0
        self._caption = self._absence = ""
        self._trust = Trust(self, settings)
        self._peers = self.join_roster(self._on_review)
        self._voices = {"gesture": self._peers.watch("gesture"), "intent": Voices()}
        self._ordered_at = dict.fromkeys(self._voices, -math.inf)
        self._state = JointState(name=list(self._hand.names))

        # Under ros2_control, joint_states belongs to the broadcaster.
        own_states = settings.driver != "trajectory"
        self._states = self.create_publisher(JointState, "joint_states", 10) if own_states else None
        self._touch = self.create_publisher(Signal, "touch", qos.SIGNALS)
        self._captions = self.create_publisher(Marker, "hand/gesture_marker", qos.LATCHED)
        self._objects = self.create_publisher(Marker, "hand/object_marker", 10)
        publish_poses(self, poses)
        Services(self, self._controller, self._memory, self._show_caption)
        self.create_subscription(Empty, "hold", self._hear_heartbeat, 1)
        self.create_subscription(Gesture, "gesture", self._hear_gesture, qos.GESTURES)
        self.create_subscription(JointState, "intent", self._hear_intent, qos.GESTURES)
        Ghost(self, self._hand, self._controller)
        if use_glove:
            self.listen(Signal, "glove", partial(hear_glove, self, self._trust, self._controller))
        self.create_timer(1 / TICK_RATE, self._tick, clock=self.steady_clock)
        if isinstance(self._driver, MujocoDriver) and self._driver.graspable:
            show = partial(self._show_object, self._driver)
            self.create_timer(1 / OBJECT_RATE, show, clock=self.steady_clock)
        self._tick()
        if self._controller.stopped:
            self.get_logger().warning("still stopped from before; call hand/resume to move")
        if settings.port and not settings.is_real:
            self.get_logger().warning(
                f"the {settings.driver} hand is simulated, so {settings.port} is not used;"
                " name your hand's driver too"
            )
        if not poses.opened:
            self.get_logger().warning("the poses have no `open` with angles, which a release needs")
        self.get_logger().info(f"ready: {settings.side} hand, driver {settings.driver}")

    def health(self) -> Health:
        controller, driver = self._controller, self._driver
        if controller.reading is None:
            self._tick()  # The last may be from before the other nodes of this process were built.
        hold = controller.hold(time.monotonic())
        values: dict[str, object] = {
            "gesture": controller.gesture,
            "decisions": self._gestures_heard,
            "stopped": controller.stopped,
        }
        alert = hold.caption if hold and hold in _ALERTING else self._opening.warning
        values |= {ALERT: alert} if alert else {}
        warning = driver.warning()
        if isinstance(driver, SerialHand):
            link = link_health(driver.link.status())
            values |= link.values
            warning = warning or ("" if link.level is Level.OK else link.message)
        absence = driver.absence() if controller.reading is None else ""
        if absence != self._absence:
            self._absence = absence
            self.get_logger().warning(absence or f"in touch with {driver.hardware}")
        if absence:
            return Health(Level.ERROR, f"holding: {absence}", values, driver.hardware)
        message = hold.caption if hold else f"following {controller.gesture}"
        warnings = list(filter(None, (warning, self._opening.warning)))
        level = Level.OK if hold in _ROUTINE and not warnings else Level.WARN
        return Health(level, "; ".join([message, *warnings]), values, driver.hardware)

    def close(self) -> None:
        self._driver.close()
        # A simulated hand ends with its node. A real one is still there, and stays stopped.
        if not (self._settings.is_real and self._controller.stopped):
            self._memory.forget()

    def _on_review(self) -> None:
        self._controller.contested = bool(self._peers.conflict)

    def _hear_gesture(self, message: Gesture, facts: dict[str, int]) -> None:
        self._gestures_heard += 1
        now, barred = time.monotonic(), self._opening.bars(message)
        self._count("gesture", facts, now)
        if control_in(message.header.frame_id):  # It only describes what comes on `intent`.
            self._controller.gesture = message.name
            return
        age, doubt = self._judge("gesture", message.header, now)
        if barred:
            doubt = doubt or HoldReason.CANNOT_OPEN
        self._controller.hear_gesture(message.name, message.strength, age, now, doubt)

    def _hear_intent(self, message: JointState, facts: dict[str, int]) -> None:
        now = time.monotonic()
        self._count("intent", facts, now)
        intent = Intent(message.name, message.position or message.velocity, not message.position)
        age, doubt = self._judge("intent", message.header, now)
        self._controller.hear_intent(intent, age, now, doubt)

    def _count(self, topic: str, facts: dict[str, int], now: float) -> None:
        if number := facts.get("publication_sequence_number"):  # Not every middleware has it.
            self._voices[topic].hear("", number, 1, now)

    def _judge(self, topic: str, header: Header, now: float) -> tuple[float, HoldReason | None]:
        """An order's age, and why it may not move the hand."""
        self._ordered_at[topic] = now
        stamp_ns = to_nanoseconds(header.stamp)
        age = self._trust.age(stamp_ns)
        on_both = now - min(self._ordered_at.values()) < STALE_SECONDS
        if on_both or any(one.unsure(now) or one.several(now) for one in self._voices.values()):
            return age, HoldReason.CONTESTED
        return age, self._trust.doubt(topic, header.frame_id, stamp_ns, age)

    def _hear_heartbeat(self, _: Empty) -> None:
        self._controller.hear_heartbeat(time.monotonic())

    def _show_caption(self) -> None:
        hold = self._controller.hold(time.monotonic())
        hold = None if hold is HoldReason.STILL else hold
        caption = hold.caption if hold else self._controller.gesture
        if caption != self._caption:
            self._caption = caption
            self._captions.publish(text_marker(self._hand.root, caption))
            if hold in _LOGGED:
                self.get_logger().info(hold)

    def _tick(self) -> None:
        controller = self._controller
        controller.tick(time.monotonic())
        self._ticks += 1
        self._show_caption()
        reading, stamp = controller.reading, self.now_ns()
        if reading is None or self._states is None:
            return
        self._memory.keep(reading.position)
        self._state.header.stamp = to_stamp(stamp)
        self._state.position = array.array("d", reading.position.tobytes())
        self._states.publish(self._state)
        if reading.force is not None and self._touch.get_subscription_count():
            block = Block(reading.force[np.newaxis], self._ticks, stamp)
            self._touch.publish(signal_message(TOUCH, block, self._settings.driver))

    def _show_object(self, physics: MujocoDriver) -> None:
        if physics.graspable and self._objects.get_subscription_count():
            pose, state = physics.object_pose, physics.object_state
            self._objects.publish(object_marker(self._hand.root, physics.graspable, pose, state))


def _path(text: str) -> Path | None:
    return Path(text).expanduser() if text else None
