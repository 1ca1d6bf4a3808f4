"""Recordings of the simulated wearer, and models of them. Each is made once in a process."""

from dataclasses import replace
from functools import cache

import numpy as np

from emg_ie_ros.devices.wearer import DEMO_GESTURES, Wearer
from emg_ie_ros.model.decoding.offline import decode_recording
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.recordings.recording import Stream

GESTURES = DEMO_GESTURES


@cache
def recording(take=0, gestures=GESTURES, repetitions=4, turn=0.0):
    return Wearer(take=take, turn=turn).record(gestures, repetitions)


@cache
def model(gestures=GESTURES, **settings):
    return train([recording(gestures=gestures)], Settings(**settings))


def unseen(**options):
    return recording(take=2, repetitions=2, **options)


def with_samples(original, samples, **facts):
    info = replace(original.lead.info, channels=samples.shape[1], **facts)
    return replace(original, streams={info.name: Stream.regular(info, samples)})


def settled(trained, cued):
    """Label, forced choice and gesture of each decision that comes a second or more after a cue."""
    decisions = decode_recording(trained, cued)
    late = decisions.rows % 400 >= 200
    return cued.labels[decisions.rows][late], decisions.best[late], decisions.gesture[late]


def accuracy(trained, cued):
    labels, best, _ = settled(trained, cued)
    return np.mean([np.mean(best[labels == name] == name) for name in set(labels)])


def write_plain_csv(path, samples, labels=None):
    header = [f"emg{channel + 1}" for channel in range(samples.shape[1])]
    rows = [[f"{value:g}" for value in row] for row in samples]
    if labels is not None:
        header.append("label")
        rows = [[*row, label] for row, label in zip(rows, labels, strict=True)]
    path.write_text("".join(",".join(row) + "\n" for row in [header, *rows]))
    return path
