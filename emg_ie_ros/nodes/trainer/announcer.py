"""The trainer's side of `model`."""

from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.base import ReportingNode
from emg_ie_ros.nodes.common.model_topic import Offer, publish_offer
from emg_ie_ros.nodes.common.roster import FOR_SIMULATED, Roster
from emg_ie_ros.nodes.trainer.signals import Signals
from emg_ie_ros.retraining.keeper import Keeper, Running
from emg_ie_ros.retraining.wearer_names import DEFAULT


class Announcer:
    """Set `due`, and `announce` publishes what has changed as soon as no rival is in the graph."""

    def __init__(
        self,
        node: ReportingNode,
        roster: Roster,
        keeper: Keeper,
        signals: Signals,
        wearer_before: str,
    ) -> None:
        self.due = False
        self._running: Running | None = None
        self._node, self._roster, self._keeper, self._signals = node, roster, keeper, signals
        # So that a named wearer with no model is always announced.
        self._wearer = wearer_before if keeper.wearer == DEFAULT else DEFAULT
        self._models = node.create_publisher(ModelFile, "model", qos.LATCHED)

    def announce(self) -> None:
        if not (self.due and self._roster.is_alone(self._roster.name, "model")):
            return
        self.due = False
        running, wearer = self._keeper.running, self._keeper.wearer
        if running and running is not self._running:
            name, model = running
            # The store's kind says nothing of a model that decides on another stream.
            simulated = self._keeper.simulated and model.taps[0].stream == self._signals.foremost
            self._publish(name, model.content, simulated)
            self._node.get_logger().info(f"running {name}, the model {model.id}")
        elif running is None and (self._running or wearer != self._wearer):
            self._publish("", b"")  # Or the last store's model would go on moving the hand.
        self._running, self._wearer = running, wearer

    def _publish(self, name: str, content: bytes, simulated: bool = False) -> None:
        offer = Offer(self._roster.name + FOR_SIMULATED * simulated, name, content)
        publish_offer(self._models, offer, self._node.now_ns())
