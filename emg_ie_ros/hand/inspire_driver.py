"""The driver for the Inspire RH56."""

from collections.abc import Sequence

import numpy as np
from serial import Serial

from emg_ie_ros.conventions import Floats
from emg_ie_ros.devices import inspire
from emg_ie_ros.devices.inspire import FULL_SCALE, Register
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.serial_hand import MOTORS, SerialHand
from emg_ie_ros.signals.units import NEWTONS_PER_GRAM

_WIRE_ORDER = ("little", "ring", "middle", "index", "thumb", "thumb rotation")
_TO_WIRE = [MOTORS.index(motor) for motor in _WIRE_ORDER]
_FROM_WIRE = [_WIRE_ORDER.index(motor) for motor in MOTORS]
_EXCHANGES_PER_FAULT_READ = 10


class InspireDriver(SerialHand):
    """The hand keeps its last target, so one is written only when it changes."""

    if_silent = "check its power, cable, baud rate and address, and that it is not set to Modbus"

    def __init__(
        self, hand: Description, port: str, max_force: float, baud: int = 0, address: int = 0
    ) -> None:
        super().__init__(hand, "Inspire RH56", port, baud or inspire.BAUD)
        self._address = address or inspire.ADDRESS
        # Speed is limited on the host, by how fast the target moves.
        self._settings = {
            Register.FORCE_LIMIT: max_force / NEWTONS_PER_GRAM,
            Register.SPEED: FULL_SCALE,
        }
        self._written: list[int] | None = None
        self._exchanges = 0
        self._faults = ""
        self.link.start()

    def exchange(self, connection: Serial, target: Floats | None) -> None:
        if target is None:
            # It may have been off, and forgotten its limits.
            self._written = None
            settings = self._settings.items()
            if not all(self._write(connection, key, [value] * 6) for key, value in settings):
                return
        elif (counts := _counts(target)) != self._written:
            self._written = counts if self._write(connection, Register.TARGET, counts) else None
        if self._exchanges % _EXCHANGES_PER_FAULT_READ == 0:
            self._read_faults(connection)
        self._exchanges += 1
        if (angles := self._read(connection, Register.ANGLE)) and (
            grams := self._read(connection, Register.FORCE)
        ):
            closure = 1 - np.array(inspire.motor_values(angles))[_FROM_WIRE] / FULL_SCALE
            force = np.array(inspire.motor_values(grams))[_FROM_WIRE[:-1]] * NEWTONS_PER_GRAM
            self.report(closure, self.tared(np.maximum(force, 0.0)), self._faults)
            if target is None:
                # It stays here unasked, and so keeps a grasp from before this node started.
                self._written = _counts(np.clip(closure, 0.0, 1.0))

    def _read_faults(self, connection: Serial) -> None:
        if flags := self._read(connection, Register.FAULTS):
            self._faults = ", ".join(
                f"{motor} {fault}"
                for motor, bits in zip(_WIRE_ORDER, flags, strict=True)
                for bit, fault in enumerate(inspire.FAULTS)
                if bits >> bit & 1
            )

    def _read(self, connection: Serial, register: Register) -> bytes | None:
        return self._ask(connection, inspire.read_request(register, self._address))

    def _write(self, connection: Serial, register: Register, values: Sequence[float]) -> bool:
        request = inspire.write_request(register, values, self._address)
        return self._ask(connection, request) == inspire.ACCEPTED

    def _ask(self, connection: Serial, request: bytes) -> bytes | None:
        # An exchange needs several answers in a row, which a noisy line seldom gives.
        return self._ask_once(connection, request) or self._ask_once(connection, request)

    def _ask_once(self, connection: Serial, request: bytes) -> bytes | None:
        connection.read(connection.in_waiting)  # A late answer must not pass for this one's.
        received = b""
        for data in self.replies(connection, request):
            received += data
            if (reply := inspire.find_reply(request, received)) is not None:
                self.link.count()
                return reply
        self.link.count(0, lost=1)
        self.link.discard(1 if received else 0)
        return None


def _counts(closure: Floats) -> list[int]:
    return [round(FULL_SCALE * (1 - value)) for value in closure[_TO_WIRE]]
