"""The default pipeline in plain NumPy and SciPy, written for clarity. The kernels must match it."""

import numpy as np
from scipy import signal

from emg_ie_ros.signals.features import fourier_bands


def filtered(samples, sections):
    if not len(sections):
        return samples
    sos = np.ascontiguousarray(sections[:, :6])
    return signal.sosfilt(sos, samples, axis=0, zi=signal.sosfilt_zi(sos)[..., None] * samples[0])[
        0
    ]


def rich(window, scale, group=None):
    """`window` is (samples, channels)."""
    x = window - window.mean(axis=0)
    slopes, floor, channels = np.diff(x, axis=0), 0.03 * scale, x.shape[1]
    variances, couplings = [], []
    for first in range(0, channels, group or channels):
        part = x[:, first : first + (group or channels)]
        covariance = part.T @ part / len(x) + floor**2 * np.eye(part.shape[1])
        inverse = np.linalg.inv(covariance)
        pairs = np.triu_indices(len(covariance), 1)
        plain, partial = (
            (matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix))))[pairs]
            for matrix in (covariance, inverse)
        )
        variances.append(np.log(np.diag(covariance) / np.diag(inverse)) / 4)
        couplings.append((np.arctanh(plain) - np.arctanh(partial)) / 2)
    return np.concatenate(
        [
            *(np.log(np.abs(np.diff(x, n, axis=0)).mean(axis=0) + floor) for n in range(3)),
            (x[1:] * x[:-1] < 0).mean(axis=0),
            (slopes[1:] * slopes[:-1] < 0).mean(axis=0),
            *variances,
            np.sqrt(np.abs(x).mean(axis=0) / scale),
            *couplings,
            fourier_bands(x.T, scale).ravel() if channels < 4 else [],
        ]
    )


def code(stratum, vector):
    values = np.tile(stratum.projection @ vector, 2) if len(stratum.projection) else vector
    return (stratum.low <= values) & (values <= stratum.high)


def memberships(stratum, vector):
    return 1 - (code(stratum, vector) != stratum.centres).sum(axis=1) / stratum.radii


def pairwise_choice(rules, vector):
    strata = {stratum.sides: stratum for stratum in rules.strata}
    best = 0
    for challenger in range(1, rules.classes):
        own, other = memberships(strata[(best,), (challenger,)], vector)
        best = challenger if other > own else best
    return best


def container_distance(whitened, centre):
    """The Hamming distance of the nested bands' bits from a centre of all ones."""
    half_widths = np.sqrt((np.arange(256) + 0.5) / 4)
    return int((np.abs(whitened - centre)[:, None] >= half_widths).sum())


class Gate:
    """For a model with a lead, whose first class is rest."""

    def __init__(self, model):
        self.containers, examples = model.containers, model.examples
        whitened = examples.vectors @ self.containers.whitening.T
        groups = [whitened[examples.labels == label] for label in range(len(model.classes))]
        self.postures = [part.mean(axis=0) for part in np.array_split(groups[0], 48)]
        spreads = [np.eye(whitened.shape[1]) + 0.8 * np.cov(group.T) for group in groups]
        self.roots = [
            np.linalg.cholesky(spread / np.linalg.det(spread) ** (1 / len(spread)) / 1.2)
            for spread in spreads
        ]
        rises = np.log([1, 0.33, 0.57, 1.73, 3])
        self.costs = self.containers.lead * np.array([0, 4.5, 4.5, 0.5, 0.5]) * rises**2
        self.started, self.sure = None, False

    def plain(self, whitened, label):
        centres = self.containers.all_centres[label]
        return np.array([container_distance(whitened, centre) for centre in centres])

    def shaped(self, mean, label):
        effort = (self.plain(mean, label) + self.costs).argmin()
        offset = mean - self.containers.all_centres[label, effort]
        shaped = np.linalg.solve(self.roots[label], offset)
        return container_distance(shaped, 0) + self.costs[effort]

    def admits(self, mean, label, latest_rest, falling):
        distances = {k: self.shaped(mean, k) for k in range(1, len(self.roots))}
        own, radius = distances.pop(label), self.containers.radii[label]
        sure = self.sure and label == self.started
        to_rest = 4 * np.square(np.array([*self.postures, *latest_rest]) - mean).sum(axis=1).min()
        admitted = (
            own < (1.5 if sure else 1) * radius
            and own + self.containers.lead * (label != self.started) <= min(distances.values())
            and self.plain(mean, label).min() * (6 if falling else 1.2) < to_rest
        )
        if admitted:
            self.started, self.sure = label, sure or own < 0.7 * radius
        return admitted


def decisions(model, samples):
    """(last sample, best, gesture) for each window, at the default step of 25 ms."""
    (tap,), gate, weight = model.taps, Gate(model), 0.025 / 0.3
    samples = filtered(samples, tap.sections)
    choices, named, moving, gesture = [], None, None, None
    mean, averaged, latest_rest, rested, usual = 0, 0, 0, 0, 0
    for stop in range(tap.window, len(samples) + 1, model.step):
        window = samples[stop - tap.window : stop]
        vector, amplitude = rich(window, tap.scale), np.abs(window - window.mean(axis=0)).mean()
        best, whitened = pairwise_choice(model.classifier, vector), gate.containers.whiten(vector)
        usual += weight * (amplitude - usual)
        choices.append(best)
        named = best if choices[-3:] == [best] * 3 else named
        if [bool(choice) for choice in choices[-3:]] == [bool(best)] * 3 and bool(best) != moving:
            moving, averaged = bool(best), 0
        if bool(best) != moving:
            gesture = gesture if best else None
        elif not moving:
            gesture, gate.started, gate.sure, rested = 0, None, False, rested + 1
            latest_rest += max(1 / rested, weight / 4) * (whitened - latest_rest)
        else:
            if named and gate.started not in (None, named):
                old, new = (gate.plain(whitened, label).min() for label in (gate.started, named))
                if old > 1.75 * new:
                    gate.started, gate.sure, averaged = None, False, min(averaged, 6)
            averaged += 1
            mean += max(2 / (averaged + 1), weight) * (whitened - mean)
            facts = [latest_rest] if rested else [], amplitude < 0.77 * usual
            tried = filter(None, [gate.sure and gate.started, named])
            gesture = next((label for label in tried if gate.admits(mean, label, *facts)), None)
        yield (
            stop - 1,
            model.classes[best],
            "unknown" if gesture is None else model.classes[gesture],
        )
