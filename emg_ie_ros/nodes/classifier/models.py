"""The classifier's side of `model`: which models it takes, and loading them off its thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from rclpy.node import Node

from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.live import Prepared, prepare
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.nodes.common.memory import RespawnMemory
from emg_ie_ros.nodes.common.model_topic import Offer, Offers
from emg_ie_ros.nodes.common.roster import FOR_SIMULATED, NO_STORE, Roster, is_member_name
from emg_ie_ros.pauses import wait_for_gap, without_collections

# How much signal a trainer gets to name its model. It needs the signal to choose the store.
TRAINER_SECONDS = 10.0


class Models:
    """Hands each model to `use`, which may raise `InputError`. `refused` has the last reason.

    It calls `drop` when the running model is not the wearer's any more. While `waiting`, a trainer
    may be about to replace that model, so its decisions must not reach the hand.
    """

    def __init__(
        self,
        node: Node,
        roster: Roster,
        given: str,
        reach: float,
        wait_for_trainer: bool,
        use: Callable[[Prepared], None],
        drop: Callable[[], None],
    ) -> None:
        self.refused = ""
        self._unnamed = self._lacks_trainer = wait_for_trainer
        self._waited = 0.0
        self._for_simulated = self._simulated = False
        self._node, self._roster, self._reach = node, roster, reach
        self._use, self._drop = use, drop
        self._offers: dict[str, Offer] = {}
        self._loader = ThreadPoolExecutor(1, "model")
        self._loads: list[Future[tuple[Prepared | None, Offer]]] = []
        self._loaded = node.create_guard_condition(self._on_loaded)
        self._given = model = open_model(given) if given else None
        self.given_id = model.id if model else ""
        # Without it the given model would drive the hand again, until the trainer is found.
        name = node.get_fully_qualified_name()
        self._memory = RespawnMemory("classifier", name, self.given_id or "nothing", ".npz")
        with suppress(InputError):
            model = Model.load(self._memory.path)
        self._recalled = model is not self._given
        if model:
            use(prepare(model, reach))
        self._inlet = Offers(node, self._on_model)

    @property
    def waiting(self) -> bool:
        return self._unnamed or (self._for_simulated and not self._simulated)

    @property
    def doubt(self) -> str:
        """Why the running model may not be the wearer's active one, if so."""
        if self.waiting:
            return "waiting for the trainer to say which model runs"
        if self._lacks_trainer:
            return "the trainer has named no model, so this one may be out of date; see its log"
        return ""

    def hear_signal(self, seconds: float, simulated: bool) -> None:
        """Give up on a silent trainer, but not while a conflict silences it or its model loads."""
        self._simulated = simulated
        if self._unnamed and not (self._loads or self._roster.recent_conflict()):
            if not self._waited:
                self._node.get_logger().info(self.doubt)
            self._waited += seconds
            if self._waited >= TRAINER_SECONDS:
                self._unnamed = False
                self._node.get_logger().warning(self.doubt)

    def review(self) -> None:
        """A trainer's model waits until it is the only trainer."""
        runs_given = self._unnamed and not self._recalled
        if (
            runs_given
            and self._roster.has_remarked("model", NO_STORE)
            and not self._roster.mismatch()
        ):
            self._unnamed = self._lacks_trainer = False
        for sender, offer in self._offers.items():
            if self._roster.is_alone(sender, "model"):
                self._take(offer)
                return

    def close(self) -> None:
        self._inlet.close()
        self._loader.shutdown(cancel_futures=True)
        self._memory.forget()

    def _on_model(self, offer: Offer) -> None:
        if is_member_name(offer.sender):
            self._offers[offer.sender.removesuffix(FOR_SIMULATED)] = offer
            self.review()
        elif self._roster.conflict:
            self._node.get_logger().error(f"refused a new model: {self._roster.conflict}")
        else:
            self._take(offer)

    def _take(self, offer: Offer) -> None:
        self._offers = {}
        self._loads.append(self._loader.submit(self._load, offer))
        self._loads[-1].add_done_callback(lambda _: self._loaded.trigger())

    @without_collections()
    def _load(self, offer: Offer) -> tuple[Prepared | None, Offer]:
        if not offer.content and is_member_name(offer.sender):  # The wearer has no model.
            return prepare(self._given, self._reach) if self._given else None, offer
        model = Model.from_bytes(offer.content, f"the model {offer.name!r}")
        prepared = prepare(model, self._reach)
        wait_for_gap()  # For the swap, which also frees the old model.
        return prepared, offer

    def _on_loaded(self) -> None:
        while self._loads and self._loads[0].done():
            try:
                prepared, offer = self._loads.pop(0).result()
                if not offer.content:
                    self._drop()
                if prepared:
                    self._use(prepared)
                self.refused = ""
                if self._lacks_trainer:
                    self._node.get_logger().info("the trainer has said which model runs")
                self._unnamed = self._lacks_trainer = False
                self._for_simulated = offer.sender.endswith(FOR_SIMULATED)
                self._loader.submit(self._remember, offer.content)
            except InputError as error:
                self.refused = f"refused a new model: {error}"
                self._node.get_logger().error(self.refused)

    def _remember(self, content: bytes) -> None:
        try:
            if content:
                self._memory.keep(content)
            else:
                self._memory.forget()
        except (InputError, OSError) as error:
            self._node.get_logger().warning(
                f"a restarted classifier will have to get its model anew: {error}"
            )
