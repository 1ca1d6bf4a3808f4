"""The driver for a hand simulated in MuJoCo."""

from enum import StrEnum

import numpy as np

from emg_ie_ros import extras
from emg_ie_ros.conventions import FINGERS, Floats
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.driver import Driver, Reading
from emg_ie_ros.hand.scene import TIME_STEP, Graspable, offered_place, scene_xml
from emg_ie_ros.signals.units import GRAVITY

# After a stall of the process, simulated time is dropped instead of being caught up.
LONGEST_ADVANCE_SECONDS = 0.1
# The object is let go once thumb and fingers have pressed with this many times its weight.
HANDOVER_WEIGHTS, HANDOVER_SECONDS = 3.0, 0.2
RETURN_SECONDS = 2.0
# The limiter aims at this part of the force limit. Its drive recovers by this factor each step.
LIMITER_HEADROOM, LIMITER_RECOVERY, LIMITER_FLOOR = 0.7, 1.05, 0.05


class ObjectState(StrEnum):
    AWAY = "away"
    OFFERED = "offered"
    HELD = "held"
    DROPPED = "dropped"


class MujocoDriver(Driver):
    """The object is handed over as a person would do it.

    It is kept before the palm until the hand grips it, and then left to friction and gravity. A
    while after a drop it is offered again, as soon as the hand is open enough to take it.
    """

    hardware = "simulated hand (MuJoCo)"

    def __init__(
        self, hand: Description, start: Floats, max_force: float, graspable: Graspable | None
    ) -> None:
        self._mujoco = extras.require("mujoco")
        self.model = self._mujoco.MjModel.from_xml_string(scene_xml(hand, graspable))
        self.data = self._mujoco.MjData(self.model)
        self.graspable = graspable
        self.object_state = ObjectState.AWAY
        self._joints = len(hand.names)
        self._place = offered_place(hand, graspable) if graspable else ()
        owners = (self.model.body(body).name.partition("_")[0] for body in self.model.geom_bodyid)
        self._finger_of = [FINGERS.index(name) if name in FINGERS else None for name in owners]
        self._finger_joints = hand.finger_joints()
        self._allowed_force = LIMITER_HEADROOM * max_force
        self._drive, self._force = np.ones(len(FINGERS)), np.zeros(len(FINGERS))
        self._now: float | None = None
        self._loose_at = self._touched_at = -RETURN_SECONDS
        self.data.qpos[: self._joints] = start
        self.send(start, prompt=False)
        if graspable:
            self.object_pose[:3] = (0.1, 0.0, max(graspable.size) / 2)

    @property
    def object_pose(self) -> Floats:
        """x, y, z in the world, then the quaternion w, x, y, z."""
        return self.data.qpos[self._joints :]

    def read(self, now: float) -> Reading:
        self._now = max(now if self._now is None else self._now, now - LONGEST_ADVANCE_SECONDS)
        if steps := int((now - self._now) / TIME_STEP):
            self._force = np.sum([self._step() for _ in range(steps)], axis=0) / steps
            self._now += steps * TIME_STEP
        if self.graspable:
            self._hand_over(self._force, self.graspable.mass * GRAVITY)
        position = self.data.qpos[: self._joints].copy()
        return Reading(position, self._command, self._command - position, self._force)

    def send(self, command: Floats, prompt: bool) -> None:
        self._command = command

    def _step(self) -> Floats:
        """Like a motor's current limit, turn down the closing drive of an overloaded finger."""
        push = np.maximum(self._command - self.data.qpos[: self._joints], 0.0)
        self.data.ctrl[:] = self._command - push * (self._finger_joints @ (1 - self._drive))
        self._mujoco.mj_step(self.model, self.data)
        force = self._finger_forces()
        room = self._allowed_force / np.maximum(force, self._allowed_force / LIMITER_RECOVERY)
        self._drive = np.minimum(np.maximum(self._drive * room, LIMITER_FLOOR), 1.0)
        return force

    def _finger_forces(self) -> Floats:
        """The normal forces on each finger, summed over its phalanges."""
        force, contacts, normal = np.zeros(len(FINGERS)), self.data.contact, self.data.efc_force
        # With elliptic cones, a contact's first constraint row is its normal force.
        for pair, row in zip(contacts.geom.tolist(), contacts.efc_address.tolist(), strict=True):
            for geom in pair:
                if row >= 0 and (finger := self._finger_of[geom]) is not None:
                    force[finger] += normal[row]
        return force

    def _hand_over(self, force: Floats, weight: float) -> None:
        time = self.data.time
        if self.object_state is ObjectState.OFFERED:
            if min(force[0], force[1:].sum()) < weight or force.sum() < HANDOVER_WEIGHTS * weight:
                self._loose_at = time
            elif time - self._loose_at >= HANDOVER_SECONDS:
                self.data.eq_active[0], self.object_state = False, ObjectState.HELD
        elif force.any():
            self._touched_at, self.object_state = time, ObjectState.HELD
        elif time - self._touched_at >= RETURN_SECONDS:
            self._offer()
        elif self.object_state is ObjectState.HELD:
            self.object_state = ObjectState.DROPPED

    def _offer(self) -> None:
        """Put the object before the palm, unless a finger is in the way."""
        mujoco, model, data = self._mujoco, self.model, self.data
        before, palm = self.object_pose.copy(), data.body("palm")
        mujoco.mj_kinematics(model, data)
        self.object_pose[:] = (*(palm.xpos + palm.xmat.reshape(3, 3) @ self._place), *palm.xquat)
        mujoco.mj_kinematics(model, data)
        mujoco.mj_collision(model, data)
        if data.ncon:
            self.object_pose[:] = before
            mujoco.mj_forward(model, data)
        else:
            data.qvel[self._joints :] = 0.0
            data.eq_active[0], self.object_state = True, ObjectState.OFFERED
            self._loose_at = data.time
