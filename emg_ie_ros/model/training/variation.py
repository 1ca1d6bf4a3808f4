"""What a calibration does not show, but daily use will: other efforts, and shifted electrodes."""

import numpy as np

from emg_ie_ros.conventions import Singles
from emg_ie_ros.learning.classes import ClassVectors
from emg_ie_ros.learning.containers import OTHER_EFFORTS, Drift
from emg_ie_ros.model.examples import Examples
from emg_ie_ros.model.settings import Settings
from emg_ie_ros.model.training.resting import rest_of
from emg_ie_ros.quantiles import quantile
from emg_ie_ros.signals.effort import Effort
from emg_ie_ros.signals.features import RICH
from emg_ie_ros.signals.tap import Tap

# Spreads of the logarithm of a gain: for the classifier's examples, and for the containers.
EXAMPLE_SPREAD = 0.45
EFFORT_SPREAD = 0.3
CHANNEL_SPREAD = 0.05
# An envelope has nothing but its amplitudes to change.
ENVELOPE_SPREAD = 0.5
SMALL_RISE = 0.1
# In bands: for Gaussian classes, odds of 11 to 1.
LEAD = 19.0
# For numbers of channels. Few cannot give that much evidence, and many give more by chance.
LEAD_SHARES = {0: 0.0, 4: 1.0, 8: 1.0, 16: 2.0}
VARIED_ONE_IN = 4
# With fewer channels, strength is one of the few things that tell gestures apart.
FEWEST_FOR_ANY_EFFORT = 4


class Variation:
    """Only the rich features of EMG are varied. Any others are taken as recorded."""

    def __init__(self, names: tuple[str, ...], examples: Examples, lead: Tap) -> None:
        self._examples, self._channels = examples, len(lead.used)
        self._channel_spread = ENVELOPE_SPREAD if lead.rectified else CHANNEL_SPREAD
        still = rest_of(names, examples)
        self.gestures = [label for label, name in enumerate(names) if name != still]
        resting = examples.vectors[~np.isin(examples.labels, self.gestures)]
        rest = quantile(resting, 0.5) if len(resting) else None
        known = lead.stream == "emg" and lead.features == (RICH,)
        self._effort = Effort(lead, rest) if known else None

    def at_other_efforts(self, settings: Settings) -> Singles:
        """The examples, with every fourth one of a gesture made lighter or harder."""
        vectors = self._examples.vectors
        # A tolerance around one mean cannot follow effort. A projection for two sides can.
        follows = settings.projection and settings.method != "flat"
        if self._effort is None or self._channels < FEWEST_FOR_ANY_EFFORT or not follows:
            return vectors
        rows = np.flatnonzero(np.isin(self._examples.labels, self.gestures))[1::VARIED_ONE_IN]
        gains = np.random.default_rng(settings.seed).lognormal(0, EXAMPLE_SPREAD, (len(rows), 1))
        varied = vectors.copy()
        varied[rows] = self._effort(vectors[rows], gains.astype(np.float32))
        return varied

    def drift(self) -> Drift | None:
        if self._effort is None:
            return None
        vectors, labels = self._examples.vectors, self._examples.labels
        centres = ClassVectors.from_labels(vectors, labels).means.astype(np.float32)
        means = centres[self.gestures]
        efforts = np.repeat(centres[:, None], len(OTHER_EFFORTS), axis=1)
        for k, gain in enumerate(OTHER_EFFORTS):
            efforts[self.gestures, k] = self._effort(means, np.full((1, 1), gain, np.float32))
        # One row for each channel's own gain, and a last for all of them together.
        rises = SMALL_RISE * np.vstack([np.eye(self._channels), np.ones(self._channels)])
        gains = np.exp(np.repeat(rises, len(means), axis=0), dtype=np.float32)
        changed = self._effort(np.tile(means, (len(rises), 1)), gains)
        slopes = (changed.reshape(len(rises), *means.shape) - means) / SMALL_RISE
        together = EFFORT_SPREAD * slopes[-1] / np.sqrt(len(means))
        rows = np.vstack([self._channel_spread * slopes[:-1].mean(axis=1), together])
        lead = LEAD * float(np.interp(self._channels, [*LEAD_SHARES], [*LEAD_SHARES.values()]))
        return Drift(rows.astype(float), self.gestures, efforts, lead)
