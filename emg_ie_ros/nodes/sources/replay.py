"""The `replay` node: plays a recording as if its devices were there."""

import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import chain
from pathlib import Path
from typing import Any

from rclpy.duration import Duration
from rclpy.publisher import Publisher
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu

from emg_ie_ros.conventions import NANOSECONDS
from emg_ie_ros.errors import InputError
from emg_ie_ros.msg import Cue, Signal
from emg_ie_ros.nodes.common import parameters, qos
from emg_ie_ros.nodes.common.base import Health, Level, ReportingNode
from emg_ie_ros.nodes.common.imu_messages import imu_message
from emg_ie_ros.nodes.common.roster import REPLAYING
from emg_ie_ros.nodes.common.signal_messages import cue_message, signal_message, to_stamp
from emg_ie_ros.nodes.sources.audience import Audience
from emg_ie_ros.provenance import REPLAY
from emg_ie_ros.recordings.chunks import read_ahead
from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.playback import BlockEvent, Event, programme
from emg_ie_ros.recordings.read import read_chunks
from emg_ie_ros.recordings.recording import Recording

BLOCK_SECONDS = 0.01
POLL_SECONDS = 0.02
# The nodes downstream need this long to pass on what they made of the last block.
DRAIN_SECONDS = 1.0
ACKNOWLEDGE_SECONDS = 5


@dataclass(frozen=True)
class Parameters:
    recording: str
    loop: bool
    clock: bool
    wait_for: list[str]
    rate: float
    topics: list[str]
    columns: list[str]
    label_column: str
    signal: str
    time_unit: str
    encoding: str
    decimal: str
    channels: int
    relabel: list[str]
    speed: float = parameters.between(0.01, 100)

    def read_options(self) -> ReadOptions:
        given = {field.name: getattr(self, field.name) for field in fields(ReadOptions)}
        options: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in given.items()
            if value
        }
        return ReadOptions(**options)


class _ClosedError(Exception):
    """The node was closed while it played."""


class ReplayNode(ReportingNode):
    """Stamps are the time of the start plus the recorded offsets, at any speed."""

    def __init__(self, **options: Any) -> None:
        super().__init__("replay", **options)
        self._settings = settings = parameters.declare(self, "replay", Parameters)
        if not settings.recording:
            raise InputError("replay: set the parameter recording to a file, a folder or a bag")
        chunks = self._read()
        first = next(chunks)
        later_passes = iter(self._read, None) if settings.loop else []
        self._passes = chain([chain([first], chunks)], later_passes)
        self._lead = first.lead.info
        self._outlets: dict[str, Publisher] = {
            "cue": self.create_publisher(Cue, "cue", qos.GESTURES)
        }
        roster = self.join_roster()
        roster.remark = lambda: REPLAYING
        for name in first.streams:
            self._outlet(name)
            roster.claim(name)
        self._audience = Audience(self, roster, settings.wait_for)
        self._clock_outlet = self.create_publisher(Clock, "/clock", 10) if settings.clock else None
        self._state = Health(Level.WARN, "waiting for a subscriber")
        self._played_ns = 0
        self._failure: Exception | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._work, name="replay")
        # From the executor, so that nothing is played to a graph that is still being built.
        self._starter = self.create_timer(POLL_SECONDS, self._start, clock=self.steady_clock)
        self._ended = self.create_guard_condition(self._end)
        if settings.speed != 1 and not settings.clock:
            self.get_logger().warning(
                "at this speed the stamps leave the wall clock, and the hand holds; "
                "set clock here and use_sim_time on the other nodes"
            )
        self.get_logger().info(f"ready to play {', '.join(first.streams)} of {settings.recording}")

    def health(self) -> Health:
        values: dict[str, object] = {
            "recording": self._settings.recording,
            "seconds played": round(self._played_ns / NANOSECONDS, 1),
        }
        return Health(self._state.level, self._state.message, values)

    def close(self) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()

    def _read(self) -> Iterator[Recording]:
        path = Path(self._settings.recording).expanduser()
        return read_ahead(read_chunks(path, self._settings.read_options()))

    def _outlet(self, name: str) -> Publisher:
        if name not in self._outlets:
            message_type = Imu if name == "imu" else Signal
            self._outlets[name] = self.create_publisher(message_type, name, qos.SIGNALS)
        return self._outlets[name]

    def _start(self) -> None:
        self._starter.cancel()
        self._thread.start()

    def _end(self) -> None:
        if self._failure:
            raise self._failure
        self.get_logger().info(f"finished after {self._played_ns / NANOSECONDS:.1f} s of signal")
        self.finished.set()

    def _work(self) -> None:
        try:
            self._wait_for_subscribers()
            self._state = Health(Level.OK, "playing")
            self._play()
            self._state = Health(Level.OK, "finished")
            for outlet in self._outlets.values():
                outlet.wait_for_all_acked(Duration(seconds=ACKNOWLEDGE_SECONDS))
            self._pause(DRAIN_SECONDS)
        except _ClosedError:
            return
        except Exception as error:  # noqa: BLE001 - raised again on the executor's thread.
            self._failure = error
        self._ended.trigger()

    def _wait_for_subscribers(self) -> None:
        outlets = self._outlets | ({"/clock": self._clock_outlet} if self._clock_outlet else {})
        for missing in self._audience.gather(self._lead.name, outlets):
            self._state = Health(Level.WARN, f"waiting for {missing}")
            self._pause(POLL_SECONDS)

    def _play(self) -> None:
        follows_clock = self.get_parameter("use_sim_time").value and not self._settings.clock
        while follows_clock and not self.now_ns():
            self._pause(POLL_SECONDS)
        start_ns = self.now_ns() if follows_clock else time.time_ns()
        started = time.monotonic()

        def elapsed_ns() -> int:
            if follows_clock:
                return round((self.now_ns() - start_ns) * self._settings.speed)
            return round((time.monotonic() - started) * self._settings.speed * NANOSECONDS)

        for event in programme(self._passes, BLOCK_SECONDS):
            while (early_ns := event.due_ns - elapsed_ns()) > 0:
                self._tick(start_ns, event.due_ns - early_ns)
                self._pause(min(early_ns / NANOSECONDS / self._settings.speed, 2 * BLOCK_SECONDS))
            self._pause(0)
            self._tick(start_ns, event.due_ns)
            self._publish(event.shifted(start_ns))

    def _tick(self, start_ns: int, played_ns: int) -> None:
        if self._clock_outlet and played_ns > self._played_ns:
            self._clock_outlet.publish(Clock(clock=to_stamp(start_ns + played_ns)))
        self._played_ns = max(self._played_ns, played_ns)

    def _publish(self, event: Event) -> None:
        if not isinstance(event, BlockEvent):
            self._outlets["cue"].publish(cue_message(event.name, event.duration, event.due_ns))
        elif event.info.name == "imu":
            message = imu_message(event.block.samples[0], event.block.stamp_ns)
            message.header.frame_id = REPLAY  # An Imu has no field for its source.
            self._outlet("imu").publish(message)
        else:
            self._outlet(event.info.name).publish(signal_message(event.info, event.block, REPLAY))

    def _pause(self, seconds: float) -> None:
        if self._closed.wait(seconds):
            raise _ClosedError
