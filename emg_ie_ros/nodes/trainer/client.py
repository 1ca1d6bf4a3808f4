"""The trainer's actions and services, for callers that think in plain Python."""

import math
import queue
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_srvs.srv import Trigger

from emg_ie_ros.action import Adapt, AddGesture, Record, RemoveGesture, SelfLearn, Train
from emg_ie_ros.conventions import Fields
from emg_ie_ros.errors import InputError
from emg_ie_ros.nodes.common.coaching_topics import COACHING, REVIEW, listen
from emg_ie_ros.nodes.common.gate import Gate
from emg_ie_ros.srv import ActivateModel, CheckGestures, ChooseWearer, ListStore, ListWearers

ACTIONS = {
    "record": Record,
    "train": Train,
    "add_gesture": AddGesture,
    "remove_gesture": RemoveGesture,
    "self_learn": SelfLearn,
    "adapt": Adapt,
}
SERVICES = {
    "list": ListStore,
    "activate": ActivateModel,
    "roll_back": Trigger,
    "list_wearers": ListWearers,
    "choose_wearer": ChooseWearer,
    "check_gestures": CheckGestures,
}
# A working trainer sends feedback ten times a second. ROS would wait for a dead one for ever.
PATIENCE_SECONDS = 10.0
POLL_SECONDS = 0.2
# A dead trainer stays in ROS's graph for a while, so a call can miss its successor. Those that
# change nothing are sent again.
QUESTIONS = ("list", "list_wearers", "check_gestures")
ASK_AGAIN_SECONDS = 2.0
ABSENT = "no trainer is running; start the graph with `emg-ie run`, or check the namespace"
DISOWNED = "the trainer that answered does not know the request; check that only one runs"
LOST = "the trainer stopped answering; what it had saved is kept, so try again when it is back"


@dataclass(eq=False)
class Request:
    """A goal or a call that is under way. `outcome` always ends with `success` and `message`."""

    outcome: Future[Fields] = field(default_factory=Future)
    cancelled: bool = False
    heard: float = field(default_factory=time.monotonic)
    sent: bool = False
    ask_again_at: float = math.inf
    goal_handle: Any = None

    def cancel(self) -> None:
        """Ask the trainer to stop this goal. The outcome follows."""
        self.cancelled = True


class TrainerClient:
    """Make it before `node` spins. Then any thread may call it; callbacks come on the node's."""

    def __init__(self, node: Node, patience: float = PATIENCE_SECONDS) -> None:
        self.patience = patience
        self._open: dict[Request, Callable[[], bool]] = {}
        gate = Gate(lambda: self._open)
        self._actions = {
            name: ActionClient(node, kind, f"trainer/{name}", callback_group=gate)
            for name, kind in ACTIONS.items()
        }
        self._services = {
            name: node.create_client(kind, f"trainer/{name}", callback_group=gate)
            for name, kind in SERVICES.items()
        }
        self._new: queue.SimpleQueue[tuple[Request, Callable[[], bool]]] = queue.SimpleQueue()
        # Of the trainer's latest calibration, whoever asked for it.
        self.review: Fields = {}
        self._coaching: Fields = {}
        listen(node, REVIEW, partial(setattr, self, "review"))
        listen(node, COACHING, partial(setattr, self, "_coaching"))
        self._wake = node.create_guard_condition(self._attend)
        node.create_timer(POLL_SECONDS, self._attend, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def available(self) -> bool:
        return self._services["list"].service_is_ready()

    def send(
        self, action: str, on_progress: Callable[[Fields], None] = lambda _: None, /, **fields: Any
    ) -> Request:
        """Start one of ACTIONS. Progress is a TrainerProgress, and the outcome a TrainerOutcome.

        Progress also has `coaching`, which is empty unless there is a cue.
        """
        client, goal = self._actions[action], _message(ACTIONS[action].Goal, fields)
        request = Request()

        def on_feedback(message: Any) -> None:
            request.heard = time.monotonic()
            if not request.outcome.done():
                progress = _plain(message.feedback.progress)
                self._coaching = self._coaching if progress["cue"] else {}
                on_progress(progress | {"coaching": self._coaching})

        def on_accepted(reply: Any) -> None:
            request.heard, request.goal_handle = time.monotonic(), reply.result()
            request.goal_handle.get_result_async().add_done_callback(on_result)

        def on_result(reply: Any) -> None:
            if reply.result().status == GoalStatus.STATUS_UNKNOWN:
                _fail(request, DISOWNED)
            _end(request, _plain(reply.result().result.outcome))

        def try_to_send() -> bool:
            if ready := client.server_is_ready():
                client.send_goal_async(goal, on_feedback).add_done_callback(on_accepted)
            return ready

        return self._begin(request, try_to_send)

    def list_store(self) -> Request:
        """On success the outcome also has the fields of ListStore's response."""
        return self._call("list")

    def activate(self, name: str) -> Request:
        return self._call("activate", name=name)

    def roll_back(self) -> Request:
        return self._call("roll_back")

    def list_wearers(self) -> Request:
        return self._call("list_wearers")

    def choose_wearer(self, name: str) -> Request:
        return self._call("choose_wearer", name=name)

    def check_gestures(self, gestures: list[str], add: bool) -> Request:
        return self._call("check_gestures", gestures=gestures, add=add)

    def _call(self, service: str, **fields: Any) -> Request:
        client, message = self._services[service], _message(SERVICES[service].Request, fields)
        request = Request()

        def on_reply(reply: Any) -> None:
            _end(request, {"success": True, "message": "", **_plain(reply.result())})

        def try_to_send() -> bool:
            if ready := client.service_is_ready():
                client.call_async(message).add_done_callback(on_reply)
                if service in QUESTIONS:
                    request.ask_again_at = time.monotonic() + ASK_AGAIN_SECONDS
            return ready

        return self._begin(request, try_to_send)

    def _begin(self, request: Request, try_to_send: Callable[[], bool]) -> Request:
        # Sent from the node's thread, or a quick reply could arrive before rclpy expects it.
        self._new.put((request, try_to_send))
        self._wake.trigger()
        return request

    def _attend(self) -> None:
        self._open.update(self._new.get() for _ in range(self._new.qsize()))
        for request, try_to_send in list(self._open.items()):
            if not request.sent:
                if request.cancelled:
                    _fail(request, "cancelled")
                elif try_to_send():
                    request.sent, request.heard = True, time.monotonic()
            elif time.monotonic() >= request.ask_again_at and not request.outcome.done():
                try_to_send()
            if time.monotonic() - request.heard > self.patience:
                _fail(request, LOST if request.sent else ABSENT)
                request.cancel()  # In case the trainer is only slow.
            if request.cancelled and request.goal_handle:
                request.goal_handle.cancel_goal_async()
                request.goal_handle = None
            if request.outcome.done():
                del self._open[request]


def _end(request: Request, outcome: Fields) -> None:
    if not request.outcome.done():
        request.outcome.set_result(outcome)


def _fail(request: Request, message: str) -> None:
    _end(request, _plain(Record.Result().outcome) | {"message": message})


def _message(kind: Any, fields: Fields) -> Any:
    """Checked here, as rclpy checks only on request and aborts the process on a wrong type."""
    message = kind(check_fields=True)
    for name, value in fields.items():
        if name not in kind.get_fields_and_field_types():
            raise InputError(f"this request has no field {name!r}")
        wanted = type(getattr(message, name))
        value = float(value) if wanted is float and type(value) is int else value
        try:
            if wanted is list and isinstance(value, str):
                raise TypeError("a list is needed")
            setattr(message, name, value)
            if wanted in (list, str):
                "".join(getattr(message, name)).encode()
        except (AssertionError, TypeError, UnicodeError) as error:
            raise InputError(f"{name} cannot be {value!r}: {error}") from None
    return message


def _plain(value: Any) -> Any:
    if hasattr(value, "get_fields_and_field_types"):
        return {name: _plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    return [_plain(item) for item in value] if isinstance(value, list) else value
