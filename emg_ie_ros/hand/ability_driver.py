"""The driver for the PSYONIC Ability Hand."""

import numpy as np
from serial import Serial

from emg_ie_ros.conventions import FINGERS, Floats
from emg_ie_ros.devices import ability
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.serial_hand import MOTORS, SerialHand

_WIRE_ORDER = ("index", "middle", "ring", "little", "thumb", "thumb rotation")
_TO_WIRE = [MOTORS.index(motor) for motor in _WIRE_ORDER]
_FROM_WIRE = [_WIRE_ORDER.index(motor) for motor in MOTORS]


class AbilityDriver(SerialHand):
    """The hand gives up its position after 300 ms without a frame, so frames never stop.

    While no answer comes they are read-only. Those keep a grasp alive in a hand that still hears,
    and cannot throw one that has restarted back to an old position.
    """

    if_silent = "check its power and cable, and its settings We16, We46 and We47"

    def __init__(self, hand: Description, port: str, baud: int = 0, address: int = 0) -> None:
        super().__init__(hand, "Ability Hand", port, baud or ability.BAUD)
        self._address = address or ability.ADDRESS
        self._parser = ability.ReplyParser()
        self.link.start()

    def exchange(self, connection: Serial, target: Floats | None) -> None:
        if target is None:
            request = ability.read_only_frame(self._address)
        else:
            degrees = target[_TO_WIRE] * ability.FULL_DEGREES
            request = ability.position_frame(degrees.tolist(), self._address)
        for data in self.replies(connection, request):
            frames = self._parser.feed(data)
            self.link.discard(frames.count(None))
            if intact := [frame for frame in frames if frame]:
                self.link.count(len(intact))
                self._report(intact[-1])
                return
        self.link.count(0, lost=1)

    def _report(self, reply: ability.Reply) -> None:
        closure = np.divide(reply.degrees, ability.FULL_DEGREES)[_FROM_WIRE]
        force = None
        if reply.touch:
            most_loaded = self.tared(np.reshape(reply.touch, (len(FINGERS), -1))).max(axis=1)
            force = np.array([ability.touch_newtons(raw) for raw in most_loaded[_FROM_WIRE[:-1]]])
        limited = [motor for bit, motor in enumerate(_WIRE_ORDER) if reply.limited >> bit & 1]
        self.report(closure, force, f"stalled or hot: {', '.join(limited)}" if limited else "")
