"""When a replay may start: once all who were listening are connected, to it and to a classifier."""

import time
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing

from rclpy.node import Node
from rclpy.publisher import Publisher

from emg_ie_ros.discovery_range import discovery_is_local
from emg_ie_ros.nodes.common.roster import WITHHOLDING, Roster
from emg_ie_ros.nodes.sources.roll_call import RollCall

# A node's subscriptions are discovered one after another, well within this time of each other.
SETTLING_SECONDS = 0.2
# One whose quality of service does not fit is never connected, and nodes may keep coming.
LONGEST_SETTLING_SECONDS = 3.5
# Without this package's profile, a process announces itself every three seconds.
DISCOVERY_SECONDS = 3.3
# After this, a trainer that has named no model is taken to be dead.
TRAINER_SECONDS = 10.0


class Audience:
    def __init__(self, node: Node, roster: Roster, wanted: Sequence[str]) -> None:
        self._node, self._roster, self._wanted = node, roster, set(wanted)
        self._decisions = node.resolve_topic_name("gesture")
        self._no_classifier_at = time.monotonic()

    def gather(self, lead: str, outlets: Mapping[str, Publisher]) -> Iterator[str]:
        """Says what is still missing, each time that it is asked, until nothing is."""
        with closing(RollCall(self._node)) as roll_call:
            while missing := self._missing(outlets[lead]):
                roll_call.pass_on_answers()
                self._classifier_is_new()
                yield f"{missing} to subscribe to {lead}"
        settled = yield from self._settle(list(outlets.values()))
        # The scorer shows, by subscribing, that it has found the classifier.
        all_are_known = (settled and discovery_is_local()) or "scorer" in self._wanted
        while self._classifier_is_new() and not (all_are_known and self._classifier_knows_all()):
            self._roster.speak()  # The classifier answers if it has found more.
            yield "the classifier to find its listeners"
        deadline = time.monotonic() + TRAINER_SECONDS
        while self._roster.has_remarked("gesture", WITHHOLDING) and time.monotonic() < deadline:
            self._roster.speak()
            yield "the trainer to name the model"

    def _missing(self, outlet: Publisher) -> str:
        subscribers = self._node.get_subscriptions_info_by_topic(outlet.topic_name)
        missing = self._wanted - {subscriber.node_name for subscriber in subscribers}
        if not missing and outlet.get_subscription_count() >= max(1, len(self._wanted)):
            return ""
        return " and ".join(sorted(missing)) or "a node"

    def _settle(self, outlets: list[Publisher]) -> Generator[str, None, bool]:
        """Until no more turn up for the streams, the cues or the decisions made of them.

        Returns whether all on this machine have answered. This process answers too, and only once
        it has dealt with all that came before, which can take Fast DDS 333 ms for each listener.
        """
        topics = [*(outlet.topic_name for outlet in outlets), self._decisions]
        deadline, known = time.monotonic() + LONGEST_SETTLING_SECONDS, None
        while time.monotonic() < deadline:
            with closing(RollCall(self._node)) as roll_call:
                while not roll_call.is_complete() and time.monotonic() < deadline:
                    yield "the other processes to answer"
                    roll_call.pass_on_answers()
            found = [self._node.count_subscribers(topic) for topic in topics]
            pairs = zip(outlets, found, strict=False)
            if found == known and all(o.get_subscription_count() >= count for o, count in pairs):
                return bool(roll_call.called) and time.monotonic() < deadline
            known, quiet_until = found, time.monotonic() + SETTLING_SECONDS
            while time.monotonic() < quiet_until:
                yield "more listeners"
        return False

    def _classifier_knows_all(self) -> bool:
        _, listeners = self._roster.classifier()
        return listeners >= self._node.count_subscribers(self._decisions)

    def _classifier_is_new(self) -> bool:
        """Whether there is one, and some may not have announced themselves since it started."""
        if not self._node.count_publishers(self._decisions):
            self._no_classifier_at = time.monotonic()
            return False
        age, _ = self._roster.classifier()
        return max(age, time.monotonic() - self._no_classifier_at) < DISCOVERY_SECONDS
