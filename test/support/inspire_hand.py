"""An Inspire RH56 at the far end of a serial cable. It shares no code with the driver."""

import struct
import time

from support.serial_device import SerialDevice

TARGET, FORCE_LIMIT, SPEED, ANGLE, FORCE, FAULTS = 0x05CE, 0x05DA, 0x05F2, 0x060A, 0x062E, 0x0646
COUNTS_PER_SECOND = 4000
GRAMS_PER_COUNT = 8


class InspireHand(SerialDevice):
    """Lists are in the order little, ring, middle, index, thumb bend, thumb rotation."""

    def __init__(self, link, angles=(1000,) * 6):
        super().__init__(link)
        self.angles = list(angles)
        self.obstacles = {}  # The angle at which a finger meets something, by its place.
        self.faults = bytes(6)
        self.mangle = lambda wire: wire  # Applied to every reply.
        self.commands = []  # Every target that was written.
        self.bad_frames = 0
        self._moved_at = time.monotonic()

    def powered_on(self):
        self.registers = {TARGET: list(self.angles), FORCE_LIMIT: [1000] * 6, SPEED: [100] * 6}
        self._pending = b""

    def received(self, data):
        self._pending += data
        while len(self._pending) > 4 and len(self._pending) >= (size := self._pending[3] + 5):
            request, self._pending = self._pending[:size], self._pending[size:]
            if request[:3] == b"\xeb\x90\x01" and sum(request[2:-1]) % 256 == request[-1]:
                self.send(self.mangle(self.answer(request)))
            else:
                self.bad_frames += 1

    def answer(self, request):
        (register,) = struct.unpack("<H", request[5:7])
        if request[4] == 0x12:
            self.registers[register] = list(struct.unpack("<6h", request[7:-1]))
            if register == TARGET:
                self.commands.append(self.registers[TARGET])
            data = b"\x01"
        elif register == FAULTS:
            data = self.faults
        else:
            values = {ANGLE: self.angles, FORCE: self._grams()}[register]
            data = struct.pack("<6h", *map(round, values))
        body = bytes([1, len(data) + 3]) + request[4:7] + data
        return b"\x90\xeb" + body + bytes([sum(body) % 256])

    def tick(self):
        now = time.monotonic()
        seconds, self._moved_at = now - self._moved_at, now
        for motor, angle in enumerate(self.angles):
            reach = COUNTS_PER_SECOND * seconds * self.registers[SPEED][motor] / 1000
            moved = min(max(self.registers[TARGET][motor], angle - reach), angle + reach)
            self.angles[motor] = max(moved, self.obstacles.get(motor, moved))

    def _grams(self):
        grams = [-3, 200, 20, 0, -40, 0]  # Unloaded sensors read off zero.
        for finger, at in self.obstacles.items():
            if self.angles[finger] <= at:
                squeeze = GRAMS_PER_COUNT * max(at - self.registers[TARGET][finger], 0)
                grams[finger] = min(squeeze, self.registers[FORCE_LIMIT][finger])
        return grams
