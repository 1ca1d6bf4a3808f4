"""What a live graph said, kept so that it can be scored as a recording is."""

import sys
from array import array
from itertools import pairwise

import numpy as np

from emg_ie_ros.conventions import UNLABELLED
from emg_ie_ros.evaluation.evaluating import Evaluation, judge
from emg_ie_ros.evaluation.tracks import Track, model_tracks, track_of
from emg_ie_ros.model.decoding.offline import Decisions, are_original
from emg_ie_ros.model.model import Model
from emg_ie_ros.recordings.labels import Cues
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.description import SAME_INSTANT_NS
from emg_ie_ros.signals.stream import Block, StreamInfo, durations_ns


class Transcript:
    """The model's lead signal, the cues and the decisions, which may arrive in any order."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._info: StreamInfo | None = None
        self._samples, self._counters, self._stamps_ns = array("d"), array("q"), array("q")
        self._cues: list[tuple[int, str]] = []
        self._decisions: list[tuple[int, str, str]] = []

    @property
    def decisions(self) -> int:
        return len(self._decisions)

    @property
    def has_signal(self) -> bool:
        return bool(self._counters)

    @property
    def caught_up(self) -> bool:
        """Whether the latest decision is the last that the signal so far can give."""
        due = self._stamps_ns[-self._model.step - 1 :]
        return bool(self._decisions and due) and self._decisions[-1][0] > due[0]

    def add_block(self, info: StreamInfo, block: Block) -> None:
        self._model.taps[0].check_fit(info)
        self._info, rows = info, np.arange(len(block.samples))
        self._samples.frombytes(block.samples.tobytes())
        self._counters.extend(block.first_sample + rows)
        self._stamps_ns.extend(block.stamp_ns + durations_ns(rows, info.rate))

    def add_cue(self, stamp_ns: int, name: str) -> None:
        self._cues.append((stamp_ns - SAME_INSTANT_NS, name))

    def add_decision(self, stamp_ns: int, best: str, gesture: str) -> None:
        self._decisions.append((stamp_ns - SAME_INSTANT_NS, sys.intern(best), sys.intern(gesture)))

    def evaluation(self, settle: float) -> Evaluation:
        recordings = self._recordings()
        stamps_ns, best, gesture = map(np.array, zip(*self._decisions, strict=True))
        tracks: list[Track] = []
        for recording in recordings:
            times = recording.lead.stamps_ns
            its = (stamps_ns >= times[0] - 2 * SAME_INSTANT_NS) & (stamps_ns <= times[-1])
            rows = np.searchsorted(times, stamps_ns[its])
            original, unused = are_original(self._model, rows), np.zeros(len(rows))
            decided = Decisions(
                rows, times[rows], best[its], gesture[its], unused, unused, original
            )
            tracks.append(
                track_of(recording, decided, self._model.classes, self._model.settings, settle)
            )
        evaluation = judge(self._model, recordings, tracks, (), settle)
        evaluation.notes.insert(0, f"{self.decisions} decisions of the live graph.")
        if len(self._model.taps) == 1 and (lost := self._lost(recordings, tracks)):
            evaluation.notes.insert(
                1, f"Offline, the signal gives {lost} that the graph lacks: try a lower speed."
            )
        return evaluation

    def _lost(self, recordings: list[Recording], live: list[Track]) -> int:
        pairs = zip(model_tracks(self._model, recordings), live, strict=True)
        return sum(len(np.setdiff1d(offline.rows, track.rows)) for offline, track in pairs)

    def _recordings(self) -> list[Recording]:
        """One for each file that was played: its counter starts anew."""
        assert self._info is not None
        counters = np.array(self._counters)
        stamps_ns = np.maximum.accumulate(np.array(self._stamps_ns))
        samples = np.array(self._samples).reshape(len(counters), -1)
        labels = Cues(self._cues, "the topic cue").labels(stamps_ns)
        if labels is None:
            labels = np.full(len(counters), UNLABELLED)
        stream, name = Stream(self._info, samples, counters, stamps_ns), self._info.name
        edges = [0, *(np.flatnonzero(np.diff(counters) < 1) + 1).tolist(), len(counters)]
        return [
            Recording(f"the topic {name}", {name: stream[start:stop]}, labels[start:stop])
            for start, stop in pairwise(edges)
        ]
