"""A made-up recording in which the hand follows its cues late."""

import numpy as np

from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import StreamInfo

GLOVE = StreamInfo("glove", 50.0, 3, "", ("bend_index", "bend_little", "contact"))


def session():
    """Cues of 3 s at 2, 8 and 14 s. The hand moves from 0.8 s to 3.4 s after each, and touches."""
    noise = np.random.default_rng(5)
    emg = Stream.regular(StreamInfo("emg", 200.0, 2), noise.normal(size=(4000, 2)))
    labels = np.full(4000, "rest", dtype="U5")
    times = np.arange(1000) / 50
    glove = noise.normal(0, 0.002, (1000, 3)) * [1, 1, 0]
    for at, name, posture in [(2, "pinch", [1, 0]), (8, "power", [1, 1]), (14, "pinch", [0.9, 0])]:
        labels[200 * at : 200 * (at + 3)] = name
        glove[:, :2] += np.outer(np.interp(times - at, [0.8, 1.1, 3.2, 3.5], [0, 1, 1, 0]), posture)
        glove[(times > at + 1.5) & (times < at + 3), 2] = 1
    return Recording("session", {"emg": emg, "glove": Stream.regular(GLOVE, glove)}, labels)


def label_at(recording, *seconds):
    return [str(recording.labels[round(200 * second)]) for second in seconds]
