"""What the hands that a motor file describes share: their positions as closures."""

from collections.abc import Sequence

import numpy as np

from emg_ie_ros.conventions import Floats
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.motor_file import Motor
from emg_ie_ros.hand.serial_hand import SerialHand


class ServoHand(SerialHand):
    """Positions are in the file's unit and order. Only motors with joints have a closure."""

    def __init__(
        self, hand: Description, model: str, port: str, baud: int, motors: Sequence[Motor]
    ) -> None:
        self._jointed = np.array([bool(motor.joints) for motor in motors])
        self._straight = np.array([motor.straight for motor in motors])
        self._travel = np.array([motor.bent - motor.straight for motor in motors])[self._jointed]
        ends = [self.closures(end) for end in np.transpose([motor.limits for motor in motors])]
        bends = [motor.joints for motor in motors if motor.joints]
        super().__init__(hand, model, port, baud, bends, (np.minimum(*ends), np.maximum(*ends)))

    def closures(self, positions: Floats) -> Floats:
        return (positions - self._straight)[self._jointed] / self._travel

    def positions(self, closures: Floats) -> Floats:
        positions = self._straight.copy()
        positions[self._jointed] += closures * self._travel
        return positions
