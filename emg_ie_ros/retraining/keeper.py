"""Which model runs: the one that was given, or what has been made from it since."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from emg_ie_ros.errors import InputError
from emg_ie_ros.retraining.job import Outcome
from emg_ie_ros.retraining.packed import Packed
from emg_ie_ros.retraining.store import Store
from emg_ie_ros.retraining.tasks import Candidate
from emg_ie_ros.retraining.wearer_names import DEFAULT
from emg_ie_ros.retraining.wearers import Wearers
from emg_ie_ros.signals.stream import StreamInfo


class Running(NamedTuple):
    name: str
    model: Packed


class Keeper:
    """A wearer has a store for each given model, and another for simulated signal.

    So a trainer that starts again goes on where it was, but never with an unrelated model.
    `live` gives the streams that a model must fit.
    """

    def __init__(
        self,
        root: Path,
        given: Packed | None,
        live: Callable[[], Mapping[str, StreamInfo]],
        wearer: str = DEFAULT,
    ) -> None:
        self.wearers, self._given, self._live = Wearers(root), given, live
        self.wearer = self.wearers.checked(wearer)
        self.store: Store | None = None
        self.simulated = False
        self.running: Running | None = None
        # Why the store's active model is not running.
        self.problem = ""

    def has_store(self, simulated: bool) -> bool:
        return os.path.isdir(self._folder(self.wearer, simulated))  # noqa: PTH112 - it never raises.

    def open(self, simulated: bool) -> Store:
        """The store for this kind of signal. Its active model runs, if it can."""
        if self.store is None or simulated != self.simulated:
            self.store, self.running, self.simulated = None, None, simulated
            try:
                self.store = Store(self._folder(self.wearer, simulated), self._given)
            except InputError as error:
                self.problem = str(error)
                raise
        self._resume(self.store)
        return self.store

    def choose(self, wearer: str, simulated: bool, note: Callable[[str], None]) -> str:
        """Change to this wearer, unless their store cannot be read or `note` raises."""
        name = self.wearers.checked(wearer)
        if name != self.wearer:
            store = Store(self._folder(name, simulated), self._given)
            note(name)
            self.store, self.running, self.simulated, self.wearer = store, None, simulated, name
        self.open(simulated)
        is_new = name not in self.wearers.names()
        who = f"The wearer is {name}{', who is new' if is_new else ''}."
        if self.running:
            return f"{who} Now running {self.running.name}."
        return f"{who} No model runs: {self.problem or 'they have none yet'}."

    def _resume(self, store: Store) -> None:
        self.problem, active = "", store.index.active
        if active and not (self.running and self.running.name == active):
            try:
                self.running = self._fitting(store, active)
            except InputError as error:
                self.problem = f"cannot run {active}: {error}"

    def needed(self) -> Packed:
        if self.running is None:
            raise InputError(self.problem or "no model is running; record and train one first")
        return self.running.model

    def offer(
        self, store: Store, candidate: Candidate, origin: str, force: bool, outcome: Outcome
    ) -> str:
        """Store the candidate, and run it unless it is worse or does not fit."""
        running = self.running
        if running and running.model.id == candidate.model.id:
            outcome.model = running.name
            return f"The result is the model that runs already, {running.name}."
        parent = running.name if running else ""
        outcome.model = name = store.add_model(candidate.model, origin, parent, candidate.summary)
        if candidate.worse and not force:
            raise InputError(
                f"refused as worse than the running model. {candidate.summary} "
                f"To run it all the same, activate {name}."
            )
        try:
            candidate.model.check_fit(self._live())
        except InputError as error:
            raise InputError(f"{name} is stored but not activated: {error}") from None
        store.activate(name)
        return f"{candidate.summary} {self._run(Running(name, candidate.model))}"

    def activate(self, store: Store, name_or_id: str) -> str:
        chosen = self._fitting(store, store.find_model(name_or_id).name)
        store.activate(chosen.name)
        return self._run(chosen)

    def roll_back(self, store: Store) -> str:
        chosen = self._fitting(store, store.previous())
        store.roll_back()
        return self._run(chosen)

    def _folder(self, wearer: str, simulated: bool) -> Path:
        return self.wearers.store_folder(wearer, self._given.id if self._given else "", simulated)

    def _fitting(self, store: Store, name: str) -> Running:
        model = store.load_model(name)
        model.check_fit(self._live())
        return Running(name, model)

    def _run(self, chosen: Running) -> str:
        self.running, self.problem = chosen, ""
        return f"Now running {chosen.name}."
