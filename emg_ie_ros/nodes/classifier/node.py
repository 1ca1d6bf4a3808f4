"""The `classifier` node: signals in, gestures out."""

import array
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

from sensor_msgs.msg import Imu

from emg_ie_ros.conventions import STALE_SECONDS, UNKNOWN
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.decoding.decoder import Decision
from emg_ie_ros.model.decoding.live import LiveDecoder, Prepared, prepare
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.opening import open_model
from emg_ie_ros.msg import Gesture, ModelFile, Signal
from emg_ie_ros.nodes.classifier.memory import ModelMemory
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.imu_messages import ImuBlocks
from emg_ie_ros.nodes.common.signal_messages import read_signal, to_stamp
from emg_ie_ros.signals.stream import Block, StreamInfo, imu_info
from emg_ie_ros.signals.tap import Tap


@dataclass(frozen=True)
class Parameters:
    model: str
    reach: float = parameters.between(0.1, 100)


class ClassifierNode(ReportingNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("classifier", **options)
        self._settings = parameters.declare(self, "classifier", Parameters)
        self._live = LiveDecoder()
        self._heard: dict[str, float] = {}
        self._malformed: dict[str, str] = {}
        self._refused = self._logged_problem = ""
        self._decided = self._rejected = 0
        self._imu_blocks = ImuBlocks()
        self._message = Gesture()
        self._gestures = self.create_publisher(Gesture, "gesture", qos.GESTURES)
        self._loader = ThreadPoolExecutor(1, "model")
        self._loads: list[Future[tuple[Prepared, bytes]]] = []
        self._loaded = self.create_guard_condition(self._on_loaded)
        given = open_model(self._settings.model) if self._settings.model else None
        self._memory = ModelMemory(self.get_fully_qualified_name(), given)
        if model := self._memory.recall() or given:
            self._use(prepare(model, self._settings.reach))
        self.create_subscription(ModelFile, "model", self._on_model, qos.LATCHED)
        current = self._live.current
        self.get_logger().info(f"ready with model {current.id}" if current else "ready for a model")

    def health(self) -> Health:
        current = self._live.current
        values: dict[str, object] = {
            "model": current.id if current else "",
            "decisions": self._decided,
            "rejected": self._rejected,
            "gaps": self._live.gaps,
        }
        if current is None:
            level = Level.ERROR if self._refused else Level.WARN
            return Health(level, self._refused or "waiting for a model", values)
        faults = [*self._malformed.values(), *self._live.faults()]
        if faults and faults[0] != self._logged_problem:
            self.get_logger().error(faults[0])
        self._logged_problem = faults[0] if faults else ""
        silent = [
            f"{tap.stream} is silent"
            for tap in current.model.taps
            if time.monotonic() - self._heard[tap.stream] > STALE_SECONDS
        ]
        if faults or silent:
            return Health(Level.ERROR, "; ".join([*silent, *faults]), values)
        return Health(
            Level.WARN if self._refused else Level.OK, self._refused or "deciding", values
        )

    def close(self) -> None:
        self._loader.shutdown(cancel_futures=True)
        self._memory.forget()

    def _on_model(self, message: ModelFile) -> None:
        def load() -> tuple[Prepared, bytes]:
            content = message.data.tobytes()
            model = Model.from_bytes(content, f"the model {message.name!r}")
            return prepare(model, self._settings.reach), content

        self._loads.append(self._loader.submit(load))
        self._loads[-1].add_done_callback(lambda _: self._loaded.trigger())

    def _on_loaded(self) -> None:
        while self._loads and self._loads[0].done():
            try:
                prepared, content = self._loads.pop(0).result()
                self._use(prepared)
                self._loader.submit(self._memory.keep, content)
            except InputError as error:
                self._refused = f"refused a new model: {error}"
                self.get_logger().error(self._refused)

    def _use(self, prepared: Prepared) -> None:
        self._refused = ""
        if self._live.current and self._live.current.id == prepared.id:
            return
        decisions = self._live.swap(prepared)
        self._message.classes, self._message.model_id = prepared.model.classes, prepared.id
        self._publish(decisions)
        for tap in prepared.model.taps:
            if tap.stream not in self._heard:
                self._subscribe(tap)
        self.get_logger().info(f"using model {prepared.id}: {', '.join(prepared.model.classes)}")

    def _subscribe(self, tap: Tap) -> None:
        self._heard[tap.stream] = -float("inf")
        if tap.stream == "imu":
            kind, hear = Imu, partial(self._on_imu, imu_info(tap.rate))
        else:
            kind, hear = Signal, partial(self._on_signal, tap.stream)
        self.create_subscription(kind, tap.stream, hear, qos.SIGNALS)

    def _on_signal(self, name: str, message: Signal) -> None:
        try:
            info, block = read_signal(name, message)
        except InputError as error:
            self._malformed[name] = str(error)
            return
        self._malformed.pop(name, None)
        self._push(info, block)

    def _on_imu(self, info: StreamInfo, message: Imu) -> None:
        self._push(info, self._imu_blocks.read(message))

    def _push(self, info: StreamInfo, block: Block) -> None:
        self._publish(self._live.push(info, block))
        self._heard[info.name] = time.monotonic()

    def _publish(self, decisions: list[Decision]) -> None:
        message = self._message
        for decision in decisions:
            message.header.stamp = to_stamp(decision.stamp_ns)
            message.name, message.best = decision.gesture, decision.best
            message.confidence, message.strength = decision.confidence, decision.strength
            message.last_sample = decision.last_sample
            message.memberships = array.array("d", decision.memberships)
            self._gestures.publish(message)
            self._decided += 1
            self._rejected += decision.gesture == UNKNOWN
