"""When a replay may start: once all who were listening are connected, to it and to a classifier."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

from rclpy.node import Node
from rclpy.publisher import Publisher

from emg_ie_ros.discovery_range import discovery_is_local
from emg_ie_ros.nodes.common.roster import Roster
from emg_ie_ros.nodes.sources.roll_call import RollCall

# A node's subscriptions are discovered one after another, well within this time of each other.
SETTLING_SECONDS = 0.2
# One whose quality of service does not fit is never connected, and nodes may keep coming.
LONGEST_SETTLING_SECONDS = 3.5
# Without this package's profile, a process announces itself every three seconds.
DISCOVERY_SECONDS = 3.3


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
        # Again, for those who have started since.
        with closing(RollCall(self._node)) as roll_call:
            yield from self._settle(list(outlets.values()), roll_call)
        all_were_called = roll_call.called and discovery_is_local()
        # The scorer shows, by subscribing, that the decisions will reach it.
        while not (all_were_called or "scorer" in self._wanted) and self._classifier_is_new():
            yield "the classifier to find its listeners on other machines"

    def _missing(self, outlet: Publisher) -> str:
        subscribers = self._node.get_subscriptions_info_by_topic(outlet.topic_name)
        missing = self._wanted - {subscriber.node_name for subscriber in subscribers}
        if not missing and outlet.get_subscription_count() >= max(1, len(self._wanted)):
            return ""
        return " and ".join(sorted(missing)) or "a node"

    def _settle(self, outlets: list[Publisher], roll_call: RollCall) -> Iterator[str]:
        """Until no more turn up for the streams, the cues or the decisions made of them."""
        topics = [*(outlet.topic_name for outlet in outlets), self._decisions]
        began = changed = time.monotonic()
        known = None
        while (now := time.monotonic()) - began < LONGEST_SETTLING_SECONDS:
            roll_call.pass_on_answers()
            found = [self._node.count_subscribers(topic) for topic in topics]
            pairs = zip(outlets, found, strict=False)
            connected = all(outlet.get_subscription_count() >= count for outlet, count in pairs)
            if found != known or not connected or not roll_call.is_complete():
                known, changed = found, now
            elif now - changed >= SETTLING_SECONDS:
                return
            yield "the other listeners"

    def _classifier_is_new(self) -> bool:
        """Whether there is one, and some may not have announced themselves since it started."""
        if not self._node.count_publishers(self._decisions):
            self._no_classifier_at = time.monotonic()
            return False
        known_for = time.monotonic() - self._no_classifier_at
        return max(known_for, self._roster.age("gesture")) < DISCOVERY_SECONDS
