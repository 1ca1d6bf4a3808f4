"""Who feeds each topic of the namespace, so that a second source, classifier or trainer is noticed.

ROS's own graph cannot tell: it lists a killed node beside its successor for another 20 s. So each
node says once a second what it publishes, and two are rivals only if their lives overlap.
"""

import os
import re
import socket
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from diagnostic_msgs.msg import KeyValue
from rclpy.node import Node

from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.voices import Voices
from emg_ie_ros.signals.stream import STREAM_NAMES

# Hidden, so that `ros2 bag record --all` leaves it out.
TOPIC = "_roster"
ROLES = dict.fromkeys(STREAM_NAMES, "source") | {"gesture": "classifier", "model": "trainer"}
SILENCE_SECONDS = 3.0
DISCOVERY_SECONDS = 1.0
# After a conflict, a rival that has only crashed gets this long to be respawned.
QUIET_SECONDS = 5.0
# Marks the word of a claim that has the id of the model that the node was given.
GIVEN = "given="
# For how many milliseconds the node has run, and how many subscribers of `gesture` it has found.
_STATE = re.compile(r" age=(\d{1,15}) listeners=(\d{1,9}) ")
# Remarks: of a trainer with no model but the given one, a classifier that waits for one, a replay.
NO_STORE, WITHHOLDING, REPLAYING = "no-store", "withholding", "replaying"
# Follows the trainer's name in a model's `frame_id`, if the model is for simulated signal only.
FOR_SIMULATED = " simulated"
MEND = "stop one, or give it a namespace of its own"


def is_member_name(text: str) -> bool:
    return " (process " in text


@dataclass
class _Member:
    words: list[str]
    given: str
    born: float
    listeners: int
    first_heard: float
    last_heard: float


class Roster:
    """The node calls `beat` once a second. `conflict` names the rivals and the mend, if any."""

    def __init__(self, node: Node, on_review: Callable[[], object] = lambda: None) -> None:
        self.name = f"{node.get_name()} (process {os.getpid()} on {socket.gethostname()})"
        self.conflict = self._last_conflict = self._given = ""
        self.remark: Callable[[], str] = str
        self._node, self._on_review = node, on_review
        # By their full names, so a node whose topic is remapped is no rival.
        self._roles = {node.resolve_topic_name(topic): role for topic, role in ROLES.items()}
        self._gestures = node.resolve_topic_name("gesture")
        self._claims: list[str] = []
        self._members: dict[str, _Member] = {}
        self._voices: dict[str, Voices] = {}
        self._contested: dict[str, str] = {}
        self._born, self._told = time.monotonic(), (0, "")
        self._certain_from = self._born + DISCOVERY_SECONDS
        self._publisher = node.create_publisher(KeyValue, TOPIC, qos.LATCHED)
        node.create_subscription(KeyValue, TOPIC, self._hear, qos.ROSTER)

    def claim(self, topic: str, given_model: str = "") -> None:
        self._given = given_model
        self._claims.append(self._node.resolve_topic_name(topic))
        self.speak()

    def watch(self, topic: str) -> Voices:
        """For a topic that the node reads, since other packages' nodes claim nothing."""
        return self._voices.setdefault(self._node.resolve_topic_name(topic), Voices())

    def beat(self) -> None:
        if self._claims:
            self.speak()
        self._review()

    def leave(self) -> None:
        if self._claims:
            self._claims = []
            self.speak()

    def is_alone(self, name: str, topic: str) -> bool:
        """Whether it is certain that only `name` feeds `topic`, in a graph with no conflict."""
        if self.conflict or time.monotonic() < self._certain_from:
            return False
        return list(self._claimants(self._node.resolve_topic_name(topic))) == [name]

    def classifier(self) -> tuple[float, int]:
        """For how many seconds it has run, at least, and how many listeners it has found."""
        members = self._claimants(self._gestures).values()
        now = time.monotonic()
        return min(((now - member.born, member.listeners) for member in members), default=(0, 0))

    def has_remarked(self, topic: str, remark: str) -> bool:
        """Whether someone feeds `topic`, and all who do say this."""
        members = self._claimants(self._node.resolve_topic_name(topic)).values()
        return bool(members) and all(remark in member.words for member in members)

    def recent_conflict(self) -> str:
        """The conflict, also for as long as a rival that has gone may be respawned."""
        if self.conflict or not self._last_conflict or time.monotonic() >= self._certain_from:
            return self.conflict
        return f"a moment ago, {self._last_conflict}; then try again after {QUIET_SECONDS:g} s"

    def mismatch(self) -> str:
        """For the classifier and the trainer: whether they were given different models."""
        sides = [self._claimants(self._node.resolve_topic_name(t)) for t in ("gesture", "model")]
        if any(len(side) != 1 for side in sides) or not any(self.name in side for side in sides):
            return ""
        classifier, trainer = (member.given for side in sides for member in side.values())
        if classifier in ("", trainer):  # Without one, it waits for the trainer's.
            return ""
        return (
            f"the classifier was given the model {classifier} and the trainer {trainer or 'none'},"
            " and any model of the trainer's takes over; give both the same parameter `model`"
        )

    def speak(self) -> None:
        age_ms, self._told = int(1000 * (time.monotonic() - self._born)), self._news()
        listeners, remark = self._told
        state = f"{remark} age={age_ms} listeners={listeners}"
        words = [*self._claims, state, GIVEN + self._given]
        self._publisher.publish(KeyValue(key=self.name, value=" ".join(words)))

    def _news(self) -> tuple[int, str]:
        decides = self._gestures in self._claims
        return self._node.count_subscribers(self._gestures) if decides else 0, self.remark()

    def _hear(self, claim: KeyValue) -> None:
        now, known = time.monotonic(), self._members.get(claim.key)
        claimed, _, given = claim.value.partition(GIVEN)
        state = _STATE.search(claimed)
        age_ms, listeners = map(int, state.groups()) if state else (0, 0)
        words, first_heard = claimed.split(), known.first_heard if known else now
        member = _Member(words, given, now - age_ms / 1000, listeners, first_heard, now)
        self._members = self._members | {claim.key: member}  # A replay's thread reads them too.
        # At once, to show a rival that this node is still alive, or a replay that it may start.
        if (not known and set(words) & set(self._claims)) or self._news() != self._told:
            self.speak()
        self._review()

    def _review(self) -> None:
        now = time.monotonic()
        self._members = {
            name: member
            for name, member in self._members.items()
            if now - member.last_heard < SILENCE_SECONDS
        }
        contested = dict(self._conflicts(now))
        for topic in contested.keys() - self._contested.keys():
            self._node.get_logger().error(f"{contested[topic]}; {MEND}")
        if contested:
            self._certain_from = now + QUIET_SECONDS
        elif self._contested:
            self._node.get_logger().info("each topic has one publisher again")
        self._contested = contested
        self.conflict = "; ".join([*contested.values(), MEND]) if contested else ""
        self._last_conflict = self.conflict or self._last_conflict
        self._on_review()

    def _conflicts(self, now: float) -> Iterator[tuple[str, str]]:
        for topic, role in self._roles.items():
            claimants = self._claimants(topic)
            newest = max((member.first_heard for member in claimants.values()), default=now)
            rivals = [name for name, member in claimants.items() if member.last_heard >= newest]
            if len(rivals) < 2:
                if not (topic in self._voices and self._voices[topic].several(now)):
                    continue
                rivals = [each.node_name for each in self._node.get_publishers_info_by_topic(topic)]
            if len(rivals) > 1:
                names = " and ".join(sorted(rivals))
                yield topic, f"more than one {role} publishes {topic}: {names}"

    def _claimants(self, topic: str) -> dict[str, _Member]:
        return {name: member for name, member in self._members.items() if topic in member.words}
