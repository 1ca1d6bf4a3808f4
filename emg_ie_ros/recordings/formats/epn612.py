"""The JSON files of EMG-EPN-612: a person's trials, each of one gesture."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from emg_ie_ros.conventions import REST, UNLABELLED
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.channels import narrowed
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.labels import clean_name, labels_from
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.recordings.source import Format, Parts, Source
from emg_ie_ros.recordings.text.headings import in_numbered_order
from emg_ie_ros.signals.stream import MYO_EMG, StreamInfo

MAX_JSON_BYTES = 2**28
_GROUPS = ("trainingSamples", "testingSamples")
_REST = ("noGesture", "relax")
_OWN_KEYS = re.compile(rb"generalInfo|userInfo|trainingSamples|testingSamples")
_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"')
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def _start(path: Path) -> bytes:
    """Nothing of a pipe, which could not be read again."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(4096)


def _read(source: Source) -> Parts:
    path = source.path
    if path.stat().st_size > MAX_JSON_BYTES:
        raise InputError(
            f"{path} is JSON of over {MAX_JSON_BYTES // 2**20} MiB, which is the limit"
        )
    with damage_reported(f"{path} is JSON that is cut or damaged", kinds=_DAMAGE):
        content = path.read_bytes()
        # What is not ASCII describes the person, and is not used.
        user = json.loads(content.decode(json.detect_encoding(content), "replace"))
        if not isinstance(user, dict) or not user.keys() & set(_GROUPS):
            raise InputError(
                f"{path} is JSON, and only that of EMG-EPN-612 is read; save it as CSV"
            )
        trials = _trials(user, source)
    if not trials:
        raise InputError(f"{path} holds no samples; copy it again")
    return [[narrowed(trial, source.options)] for trial in trials]


def _trials(user: dict[str, Any], source: Source) -> list[Recording]:
    stated = user.get("generalInfo", {}).get("samplingFrequencyInHertz")
    rate = source.options.agreed_rate(
        float(stated or source.options.rate or MYO_EMG.rate), source.path
    )
    repetitions: Counter[str] = Counter()
    trials = []
    for group in (user.get(name) or {} for name in _GROUPS):
        for trial in _in_order(group) if isinstance(group, dict) else group:
            keys = list(trial["emg"])
            order = in_numbered_order(keys, list(range(len(keys))))
            samples = np.array([trial["emg"][keys[k]] for k in order], dtype=np.float64).T
            stream = Stream.regular(StreamInfo("emg", rate, samples.shape[1]), samples)
            # The test trials of half the people come without their gestures.
            name = trial.get("gestureName") or UNLABELLED
            name = REST if name in _REST else clean_name(name)
            # Only this part of a trial is the gesture.
            is_held = np.ones(len(samples), dtype=np.int64)
            if name != REST and (truth := trial.get("groundTruth")):
                is_held = np.array([*truth, *[0] * len(samples)][: len(samples)], dtype=bool) * 1
            labels = labels_from([UNLABELLED, name], is_held.reshape(len(samples)), source.path)
            trials.append(Recording(str(source.path), {"emg": stream}, labels, repetitions[name]))
            repetitions[name] += 1
    return trials


def _in_order(group: dict[str, Any]) -> list[Any]:
    """idx_2 comes before idx_10."""
    return [group[key] for key in sorted(group, key=lambda key: (len(key), key))]


FORMAT = Format(
    "EMG-EPN-612",
    lambda source: source.suffix == ".json" or bool(_JSON.match(_start(source.path))),
    _read,
    (".json",),
    is_aside=lambda path: path.suffix.lower() == ".json" and not _OWN_KEYS.search(_start(path)),
    is_last_resort=True,
)
