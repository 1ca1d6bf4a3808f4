"""The `classifier` node: signals in, gestures out."""

import array
import time
from dataclasses import dataclass
from functools import partial
from typing import Any

from sensor_msgs.msg import Imu, JointState

from emg_ie_ros.conventions import STALE_SECONDS, SWITCHED_OFF, UNKNOWN
from emg_ie_ros.errors import InputError
from emg_ie_ros.model.continuous.decoder import ContinuousDecision
from emg_ie_ros.model.decoding.decoder import Decision
from emg_ie_ros.model.decoding.live import LiveDecoder, Prepared
from emg_ie_ros.msg import Gesture, Signal
from emg_ie_ros.nodes.classifier.intents import Intents
from emg_ie_ros.nodes.classifier.models import Models
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import ALERT, Health, Level, ReportingNode
from emg_ie_ros.nodes.common.imu_messages import ImuBlocks
from emg_ie_ros.nodes.common.inlet import Inlet
from emg_ie_ros.nodes.common.queues import drain
from emg_ie_ros.nodes.common.roster import WITHHOLDING
from emg_ie_ros.nodes.common.signal_messages import read_signal, to_stamp
from emg_ie_ros.nodes.common.voices import Voices
from emg_ie_ros.pauses import note_decision
from emg_ie_ros.provenance import REPLAY, SIMULATED, provenance
from emg_ie_ros.signals.description import STALE_NS
from emg_ie_ros.signals.stream import Block, StreamInfo, imu_info
from emg_ie_ros.signals.tap import Tap


@dataclass(frozen=True)
class Parameters:
    model: str
    wait_for_trainer: bool
    reach: float = parameters.between(0.1, 100)


class ClassifierNode(ReportingNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("classifier", **options)
        settings = parameters.declare(self, "classifier", Parameters)
        self._live = LiveDecoder()
        self._heard: dict[str, float] = {}
        self._malformed: dict[str, str] = {}
        self._sources: dict[str, str] = {}
        self._voices: dict[str, Voices] = {}
        self._streams: dict[str, Inlet] = {}
        self._logged_problem = ""
        self._switched_off: list[int] = []
        self._decided = self._rejected = self._lead_ns = 0
        self._step_seconds = 0.0
        self._imu_blocks = ImuBlocks()
        self._message = Gesture()
        self._gestures = self.create_publisher(Gesture, "gesture", qos.GESTURES)
        self._intents: Intents | None = None
        self._intent_topic = self.create_publisher(JointState, "intent", qos.GESTURES)
        self._peers = self.join_roster(self._review_models)
        given = settings.model, settings.reach, settings.wait_for_trainer
        self._models = Models(self, self._peers, *given, self._use, self._drop)
        self._peers.remark = lambda: WITHHOLDING if self._models.waiting else ""
        self._peers.claim("gesture", self._models.given_id)
        current = self._live.current
        self.get_logger().info(f"ready with model {current.id}" if current else "ready for a model")

    def health(self) -> Health:
        current, refused = self._live.current, self._models.refused
        values: dict[str, object] = {
            "model": current.id if current else "",
            "decisions": self._decided,
            "rejected": self._rejected,
            "gaps": self._live.gaps,
        }
        if current is None:
            level = Level.ERROR if refused else Level.WARN
            return Health(level, refused or "waiting for a model", values)
        mixed = [
            f"{name} has lately had blocks of two sources in turn; keep to one"
            for name, voices in self._voices.items()
            if voices.several(time.monotonic()) and not self._peers.conflict
        ]
        faults = [*self._malformed.values(), *mixed, *self._live.faults()]
        faults += [self._intents.fault] if self._intents and self._intents.fault else []
        if faults and faults[0] != self._logged_problem:
            self.get_logger().error(faults[0])
        self._logged_problem = faults[0] if faults else ""
        silent = [
            f"{tap.stream} is silent"
            for tap in current.model.taps
            if time.monotonic() - self._heard[tap.stream] > STALE_SECONDS
        ]
        off = ", ".join(current.model.classes[label] for label in self._switched_off)
        bad = [] if silent else self._live.bad_channels()
        warnings = [] if silent else self._live.warnings()
        values |= {"switched_off": off, "bad_channels": ", ".join(map(str, bad))}
        values |= {ALERT: "; ".join(warnings or faults)} if bad else {}
        doubts = [self._models.doubt] if self._models.doubt else []
        if faults or silent:
            return Health(Level.ERROR, "; ".join([*silent, *faults, *doubts]), values)
        if off:
            warnings.append(_offer_to_confirm(off))
        state = [refused] if refused else [] if self._models.waiting else ["deciding"]
        message = "; ".join([*state, *doubts, *warnings])
        return Health(Level.WARN if refused or doubts or warnings else Level.OK, message, values)

    def close(self) -> None:
        self._models.close()

    def _review_models(self) -> None:
        self._models.review()

    def _use(self, prepared: Prepared) -> None:
        if self._live.current and self._live.current.id == prepared.id:
            return
        decisions = self._live.swap(prepared)
        self._message.classes, self._message.model_id = prepared.model.classes, prepared.id
        model = prepared.model
        self._step_seconds = model.step / model.rate
        if model.switched_off:
            self.get_logger().warning(_offer_to_confirm(", ".join(model.switched_off)))
        self._switched_off = [model.classes.index(name) for name in model.switched_off]
        self._intents = Intents(model.regressor, model.settings) if model.regressor else None
        self._mark_provenance()
        if decisions:  # The first model comes before there is any signal, or `_models`.
            self._publish(decisions)
        # The lead comes last: a replay that waits for it then finds all the others too.
        for tap in reversed(model.taps):
            if tap.stream not in self._heard:
                self._subscribe(tap)
        self.get_logger().info(f"using model {prepared.id}: {', '.join(prepared.model.classes)}")

    def _drop(self) -> None:
        if current := self._live.current:
            self.get_logger().info(f"dropped model {current.id}: the wearer or source has changed")
        self._live = LiveDecoder()

    def _subscribe(self, tap: Tap) -> None:
        self._heard[tap.stream] = -float("inf")
        self._voices[tap.stream] = self._peers.watch(tap.stream)
        if tap.stream == "imu":
            kind, hear = Imu, partial(self._on_imu, imu_info(tap.rate))
        else:
            kind, hear = Signal, partial(self._on_signal, tap.stream)
        self._streams[tap.stream] = self.listen(kind, tap.stream, hear)

    def _on_signal(self, name: str, message: Signal) -> None:
        try:
            info, block = read_signal(name, message)
        except InputError as error:
            self._malformed[name] = str(error)
            return
        self._push(info, block, message.source)

    def _on_imu(self, info: StreamInfo, message: Imu) -> None:
        self._push(info, self._imu_blocks.read(message), message.header.frame_id)

    def _push(self, info: StreamInfo, block: Block, source: str) -> None:
        self._take_followers_before(info.name)
        now, voices = time.monotonic(), self._voices[info.name]
        voices.hear(source, block.first_sample, len(block.samples), now)
        if source != self._sources.get(info.name):
            self._sources[info.name] = source
            self._mark_provenance()
        if self._is_ahead(info.name, block.stamp_ns, source):
            self._malformed[info.name] = (
                f"{info.name} is stamped over 300 ms ahead; check its clock"
            )
            return
        self._malformed.pop(info.name, None)
        if (current := self._live.current) and info.name == current.model.taps[0].stream:
            self._models.hear_signal(len(block.samples) / info.rate, source == SIMULATED)
        decisions = self._live.push(info, block)
        if decisions and not any(each.several(now) for each in self._voices.values()):
            self._publish(decisions)
        self._heard[info.name] = time.monotonic()

    def _take_followers_before(self, stream: str) -> None:
        """After a stall, the lead's whole queue would come first, and they would count as late."""
        current = self._live.current
        if current and stream == current.model.taps[0].stream:
            for tap in current.model.taps[1:]:
                drain(self._streams[tap.stream].subscription)

    def _is_ahead(self, stream: str, stamp_ns: int, source: str) -> bool:
        """It would lend old samples to a live lead, whose own stamps the hand judges."""
        current = self._live.current
        if current is None or stream == current.model.taps[0].stream:
            self._lead_ns = stamp_ns
            return False
        now_ns = self.now_ns()
        # A lead that is late, or not heard yet, may still be live: its blocks may be waiting.
        may_be_live = self._lead_ns - now_ns <= STALE_NS and provenance(source) != REPLAY
        return may_be_live and stamp_ns > max(now_ns, self._lead_ns) + STALE_NS

    def _mark_provenance(self) -> None:
        taps = self._live.current.model.taps if self._live.current else ()
        found = {provenance(self._sources.get(tap.stream, "")) for tap in taps}
        control = [self._intents.control] if self._intents else []
        self._message.header.frame_id = " ".join([*sorted(found - {""}), *control])

    def _publish(self, decisions: list[Decision]) -> None:
        if self._models.waiting:
            return
        message = self._message
        for decision in decisions:
            message.header.stamp = to_stamp(decision.stamp_ns)
            message.name, message.best = decision.gesture, decision.best
            message.confidence, message.strength = decision.confidence, decision.strength
            message.last_sample = decision.last_sample
            message.memberships = array.array("d", decision.memberships)
            for label in self._switched_off:
                message.memberships[label] = SWITCHED_OFF
            if self._intents and isinstance(decision, ContinuousDecision):
                self._intent_topic.publish(self._intents.message(decision, message.header))
            self._gestures.publish(message)
            self._decided += 1
            self._rejected += decision.gesture == UNKNOWN
        note_decision(len(decisions) * self._step_seconds)


def _offer_to_confirm(names: str) -> str:
    return f"switched off: {names}; confirm with `emg-ie calibrate --confirm`"
