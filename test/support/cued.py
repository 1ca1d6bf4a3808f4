"""Cued recordings of the simulated wearer, under names that are hard to keep as text."""

from functools import cache

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.training.fitting import train
from emg_ie_ros.recordings.write import write_csv

AWKWARD = ("<b>x</b>", "=1+1", "$a$", "[red]", "кулак 拳\x1b[2J")


@cache
def cued(take=0, repetitions=3, gestures=AWKWARD, person=0):
    return Wearer(person, take).record(gestures, repetitions)


@cache
def awkward_model():
    return train([cued()])


def saved(folder, name, recording):
    folder.mkdir(parents=True, exist_ok=True)
    write_csv([recording], folder / name)
    return folder / name


def saved_model(folder):
    awkward_model().save(folder / "model.npz")
    return folder / "model.npz"
