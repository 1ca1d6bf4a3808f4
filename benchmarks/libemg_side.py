"""LibEMG's half of `versus_libemg`. It runs in LibEMG's environment, and imports nothing of ours.

It takes a file of trials, and for each line on its input times one round and answers in JSON.
"""

import contextlib
import json
import sys
import time
from typing import Any

import numpy as np


def one_round(trials: Any) -> dict[str, float]:
    from libemg.emg_predictor import EMGClassifier
    from libemg.feature_extractor import FeatureExtractor
    from libemg.utils import get_windows

    extractor, window, step = FeatureExtractor(), int(trials["window"]), int(trials["step"])
    samples, labels, stream = trials["samples"], trials["labels"], trials["stream"]
    started = time.perf_counter()
    windows = [get_windows(trial, window, step) for trial in samples]
    classifier = EMGClassifier("LDA")
    classifier.fit(
        {
            "training_features": extractor.extract_feature_group("HTD", np.concatenate(windows)),
            "training_labels": np.repeat(labels, list(map(len, windows))),
        }
    )
    training = time.perf_counter() - started

    live = get_windows(stream, window, step)[:, None]
    started = time.perf_counter()
    for one in live:
        classifier.run(extractor.extract_feature_group("HTD", one))
    return {"training": training, "decision": (time.perf_counter() - started) / len(live)}


if __name__ == "__main__":
    with np.load(sys.argv[1]) as stored:
        given = dict(stored)
    for _ in sys.stdin:
        with contextlib.redirect_stdout(sys.stderr):
            figures = one_round(given)
        print(json.dumps(figures), flush=True)
