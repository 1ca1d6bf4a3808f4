"""The hand's controller and a driver, run on a clock that the test turns."""

from functools import cache

import numpy as np

from emg_ie_ros.hand.controller import Controller
from emg_ie_ros.hand.driver import KinematicDriver
from emg_ie_ros.hand.motion import Limits
from emg_ie_ros.hand.poses import load_poses
from emg_ie_ros.hand.urdf import load_description

TICK = 0.02
LIMITS = Limits(min_speed=0.8, max_speed=3.0, contact_force=1.5, grip_force=4.0, max_force=9.0)


@cache
def hand(side="right"):
    return load_description(side)


@cache
def poses():
    return load_poses(hand())


def angles(gesture):
    return np.array([poses().find(gesture).get(name, 0.0) for name in hand().names])


class Rig:
    def __init__(self, driver=None, limits=LIMITS, **options):
        self.driver = driver or KinematicDriver(angles("open"))
        self.warnings = []
        self.controller = Controller(
            hand(), poses(), limits, self.driver, self.warnings.append, **options
        )
        self.now = 0.0
        self.controller.tick(self.now)

    @property
    def reading(self):
        return self.controller.reading

    def angle(self, joint):
        return self.reading.position[hand().names.index(joint)]

    def run(self, seconds, gesture=None, strength=1.0, age=0.0, before_tick=lambda: None):
        """Tick for `seconds`, with `gesture` heard between the ticks, and return the readings."""
        readings = []
        for _ in range(round(seconds / TICK)):
            before_tick()
            if gesture is not None:
                self.controller.hear_gesture(gesture, strength, age, self.now + TICK / 2)
            self.now += TICK
            self.controller.tick(self.now)
            readings.append(self.reading)
        self.controller.tick(self.now)  # No time passes, but the last step is read back.
        return readings
