"""A wearer who needs no real time, and a client, for tests of the trainer."""

import threading

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.msg import Cue, Signal
from emg_ie_ros.nodes.common import qos
from emg_ie_ros.nodes.common.signal_messages import signal_message
from emg_ie_ros.nodes.trainer.client import TrainerClient
from emg_ie_ros.signals.stream import MYO_EMG, Block, duration_ns
from support.processes import PATIENCE, wait_until

BLOCK = 50
IDLE_BLOCK = 5


class HastyWearer:
    """Sends each cue's whole signal at once, and in between a trickle of rest.

    While `stalling` it keeps to the trickle, so a recording lasts for as long as a test needs.
    """

    def __init__(self, probe):
        self.wearer = Wearer(take=1)
        self._idle = Wearer(take=9)  # So that what is cued does not depend on the time it takes.
        self.stalling = self.silent = self._cued = False
        self.cues, self.sent, self.source = [], 0, "simulated"
        # What it makes in place of its gesture with this number in `cues`, from 0.
        self.slips = {}
        self._lock = threading.Lock()
        self._emg = probe.create_publisher(Signal, "emg", qos.SIGNALS)
        probe.create_subscription(Cue, "cue", self._on_cue, qos.GESTURES)
        probe.create_timer(0.05, self._trickle)

    def play(self, samples):
        with self._lock:
            for start in range(0, len(samples), BLOCK):
                rows = samples[start : start + BLOCK]
                block = Block(rows, self.sent, duration_ns(self.sent, MYO_EMG.rate))
                self._emg.publish(signal_message(MYO_EMG, block, self.source))
                self.sent += len(rows)

    def _trickle(self):
        if not (self._cued or self.silent):
            self.play(self._idle.samples(IDLE_BLOCK))

    def _on_cue(self, cue):
        self.cues.append(cue.name)
        self._cued = bool(cue.name) and not self.stalling
        if self._cued:
            number = sum(name not in ("rest", "") for name in self.cues) - 1
            self.wearer.cue(cue.name if cue.name == "rest" else self.slips.get(number, cue.name))
            self.play(self.wearer.samples(round(cue.duration * MYO_EMG.rate)))


class Client(TrainerClient):
    def __init__(self, probe):
        super().__init__(probe, PATIENCE)

    def do(self, action, **fields):
        return outcome(self.send(action, **fields))

    def begin(self, action, **fields):
        """Start a goal, and return once its feedback comes."""
        feedback = []
        request = self.send(action, feedback.append, **fields)
        wait_until(lambda: feedback or request.outcome.done(), f"feedback from {action}")
        assert not request.outcome.done(), request.outcome.result()
        return request, feedback

    def wearers(self):
        return outcome(self.list_wearers())

    def store(self):
        return outcome(self.list_store())


def outcome(request):
    return request.outcome.result(2 * PATIENCE)


def succeeded(result):
    assert result["success"], result["message"]
    return result


def refused(result, reason):
    assert not result["success"], result["message"]
    assert reason in result["message"]
    return result
