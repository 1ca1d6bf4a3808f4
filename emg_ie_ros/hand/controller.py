"""When the hand may move. Whatever is in doubt holds it where it is, and nothing here opens it."""

import math
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from emg_ie_ros.conventions import STALE_SECONDS, Floats
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.driver import Driver, Reading
from emg_ie_ros.hand.motion import Limits, Motion
from emg_ie_ros.hand.poses import PoseTable

HEARTBEAT_SECONDS = 0.5
# The hand must be still within STALE_SECONDS of a fault. The rest is for the last command's travel.
SILENCE_SECONDS = 0.15
# After a stall of the process, the hand goes on from where it was instead of catching up.
LONGEST_STEP_SECONDS = 0.04
MAX_REMEMBERED_NAMES = 1000


class HoldReason(StrEnum):
    STOPPED = "stopped; call hand/resume"
    NO_HAND = "no feedback from the hand"
    NO_GLOVE = "no finger forces on glove"
    RECORDING = "the trainer is recording"
    SILENT = "no gestures"
    LATE = "gestures are over 300 ms old; check the clocks and use_sim_time"
    UNMAPPED = "the gesture has no pose"
    STILL = "the gesture asks for no movement"


class Controller:
    """Every `now` is a time in seconds on a steady clock."""

    def __init__(
        self,
        hand: Description,
        poses: PoseTable,
        limits: Limits,
        driver: Driver,
        warn: Callable[[str], object],
        use_glove: bool = False,
    ) -> None:
        self.gesture = ""
        self.reading: Reading | None = None
        self.stopped = False
        self._poses, self._driver, self._warn, self._use_glove = poses, driver, warn, use_glove
        self._motion = Motion(hand, limits, driver.motorised)
        self._aims: dict[str, Floats | HoldReason] = {}
        self._aim: Floats | HoldReason = HoldReason.SILENT
        self._strength = 0.0
        self._glove_force: Floats | None = None
        self._gesture_at = self._heartbeat_at = self._glove_at = self._stepped_at = -math.inf

    def hear_gesture(self, name: str, strength: float, age: float, now: float) -> None:
        """Act on a gesture at once. `age` is how many seconds ago its last sample was taken."""
        self.gesture, self._gesture_at = name, now
        self._aim = HoldReason.LATE if age > STALE_SECONDS else self._aim_of(name)
        self._strength = min(strength, 1.0) if strength > 0 else 0.0  # NaN counts as 0.
        self._step(now, prompt=True)

    def hear_heartbeat(self, now: float) -> None:
        self._heartbeat_at = now

    def hear_glove(self, force: Floats, now: float) -> None:
        if np.isfinite(force).all():
            self._glove_force, self._glove_at = force, now
            if self.reading is not None:
                self._motion.observe(self.reading, force)

    def resume(self) -> None:
        """End a stop. Only a gesture that comes after this moves the hand."""
        if self.stopped:
            self.stopped, self._gesture_at = False, -math.inf

    def tick(self, now: float) -> None:
        reading = self._driver.read(now)
        if reading is not None:
            # The driver's word counts: it has a new command after it lost and found the hand.
            if self.reading is None or (reading.command != self._motion.command).any():
                self._motion.start_from(reading.command)
            self._motion.observe(reading, self._glove_force if self._use_glove else reading.force)
        self.reading = reading
        self._step(now, prompt=False)

    def hold(self, now: float) -> HoldReason | None:
        """Why the hand holds, or None if it follows a gesture."""
        if self.stopped:
            return HoldReason.STOPPED
        if self.reading is None:
            return HoldReason.NO_HAND
        if self._use_glove and now - self._glove_at > STALE_SECONDS:
            return HoldReason.NO_GLOVE
        if now - self._heartbeat_at < HEARTBEAT_SECONDS:
            return HoldReason.RECORDING
        if now - self._gesture_at > SILENCE_SECONDS:
            return HoldReason.SILENT
        return self._aim if isinstance(self._aim, HoldReason) else None

    def _step(self, now: float, prompt: bool) -> None:
        seconds = min(now - self._stepped_at, LONGEST_STEP_SECONDS)
        self._stepped_at = now
        if self.hold(now) or isinstance(self._aim, HoldReason):
            self._motion.halt()
        elif self._motion.advance(self._aim, self._strength, seconds) or prompt:
            self._driver.send(self._motion.command, prompt)

    def _aim_of(self, name: str) -> Floats | HoldReason:
        if name not in self._aims:
            if len(self._aims) >= MAX_REMEMBERED_NAMES:
                self._aims.clear()
            pose = self._poses.find(name)
            if pose is None:
                self._warn(
                    f"the gesture {name!r} has no pose, so the hand holds; map it in a file of"
                    " your own (parameter poses)"
                )
                self._aims[name] = HoldReason.UNMAPPED
            else:
                target = self._motion.target(pose)
                self._aims[name] = HoldReason.STILL if np.isnan(target).all() else target
        return self._aims[name]
