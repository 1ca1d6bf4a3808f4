"""Simulated streams beside the EMG. Only they tell `open` from `twin`, whose EMG is alike."""

from dataclasses import replace

import numpy as np

from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.recordings.recording import Stream
from emg_ie_ros.signals.stream import StreamInfo, imu_info

INFOS = {
    "eeg": StreamInfo("eeg", 125, 4, "V"),
    "glove": StreamInfo("glove", 90, 5),
    "imu": imu_info(50),
}


def recording(take, drift=0.0, repetitions=4):
    random = np.random.default_rng(take)
    emg = Wearer(take=take).record(("fist", "open", "open"), repetitions)
    labels = emg.labels.copy()
    for _, rows in emg.holds()[5::6]:
        labels[rows] = "twin"
    streams = dict(emg.streams)
    for name, info in INFOS.items():
        seconds = np.arange(0.0123, len(labels) / 200 - 0.01, (1 + drift) / info.rate)
        twin = labels[(seconds * 200).astype(int)][:, None] == "twin"
        samples = random.normal(size=(len(seconds), info.channels))
        samples += twin * (3 * np.sin(2 * np.pi * 11 * seconds)[:, None] if name == "eeg" else 2)
        stamps_ns = np.rint(seconds * 1e9).astype(np.int64)
        streams[name] = Stream(info, samples, np.arange(len(samples)), stamps_ns)
    return replace(emg, streams=streams, labels=labels)
