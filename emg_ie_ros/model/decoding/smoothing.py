"""From forced choices to what the hand gets: smoothing and strength.

A class is the leader once it has been the forced choice several times running. It reaches the hand
while the gate admits the running mean of its windows. Averaging removes a window's noise but not
the steady offset of a movement that was never taught, which is what tells the two apart.
With a lead, and in a continuous model, all movements are one leader with one mean.
"""

from typing import NamedTuple

import numpy as np

from emg_ie_ros.compiled import compiled_in_place, compiled_inline
from emg_ie_ros.conventions import Bools, Floats, Ints, Singles
from emg_ie_ros.lanes import widened
from emg_ie_ros.learning.containers import bands_missed
from emg_ie_ros.learning.projection import project
from emg_ie_ros.model.decoding.gate import (
    NO_CLASS,
    Gate,
    forget_movement,
    is_in,
    is_in_any,
    leading_movement,
    note_rest,
    start_gate,
)
from emg_ie_ros.model.decoding.masking import follow_electrodes, take_out
from emg_ie_ros.model.parts import Parts
from emg_ie_ros.signals.description import SOUND, UNUSABLE

SWITCH_SECONDS = 0.075
# The others are for containers with a lead, which guards against flicker too.
MEMORY_SECONDS, LED_MEMORY_SECONDS, BLENDED_MEMORY_SECONDS = 0.17, 0.3, 0.25
# The latest rest is remembered this many times as long.
REST_MEMORY = 4
# Below this share of its running mean the amplitude is falling, as when the wearer lets go.
FALLING = 0.77
# A window this many times as far from the movement as from the named one is a change, not flicker.
CHANGED_RATIO = 1.75

# The columns of a row of output. Each class's membership follows them.
BEST, GESTURE, CONFIDENCE, STRENGTH, MEMBERSHIPS = range(5)

# The choice that has last held for a while, and the one that may follow it.
RUN = np.dtype([("held", np.int64), ("candidate", np.int64), ("length", np.int64)])
_LEADER, _NAMED = range(2)
STATE = np.dtype(
    [
        ("gesture", np.int64),
        ("averaged", np.int64),
        ("misses", np.int64),
        ("amplitude", np.float64),
        ("mean_amplitude", np.float64),
    ]
)


class Smoother(NamedTuple):
    whitening: Singles
    gate: Gate
    continuous: bool
    led: bool
    amplitude_ranges: Floats
    run_to_switch: int
    least_weight: float
    whitened: Singles
    mean: Singles
    runs: np.recarray
    state: np.recarray


def start_smoother(model: Parts, reach: float) -> Smoother:
    containers, interval = model.containers, model.step / model.rate
    whole_trials = model.settings.onset is not None
    whitening = widened(containers.whitening.T)
    led_memory = BLENDED_MEMORY_SECONDS if model.regressor else LED_MEMORY_SECONDS
    memory = led_memory if containers.lead else MEMORY_SECONDS
    smoother = Smoother(
        whitening,
        start_gate(model, whitening, reach),
        continuous=bool(model.regressor),
        led=bool(containers.lead),
        amplitude_ranges=model.amplitude_ranges,
        run_to_switch=1 if whole_trials else max(1, round(SWITCH_SECONDS / interval)),
        least_weight=1.0 if whole_trials else min(1.0, interval / memory),
        whitened=widened(np.zeros(len(containers.whitening))),
        mean=widened(np.zeros(len(containers.whitening))),
        runs=np.zeros(2, RUN),  # type: ignore[arg-type]
        state=np.zeros(1, STATE),  # type: ignore[arg-type]
    )
    smoother.runs[["held", "candidate"]] = smoother.state["gesture"] = NO_CLASS
    return smoother


@compiled_inline
def forget(smoother: Smoother) -> None:
    for run in smoother.runs:
        run.held = run.candidate = NO_CLASS
    smoother.state[0].gesture, smoother.state[0].mean_amplitude = NO_CLASS, 0.0
    smoother.gate.state[0].rested = 0
    forget_movement(smoother.gate)


@compiled_inline
def smooth(
    smoother: Smoother,
    vector: Singles,
    best: int,
    accepted: bool,
    window_state: int,
    amplitude: float,
    electrodes: Ints,
    out: Floats,
) -> None:
    """Fill one row of output. `accepted` is the classifier's own verdict on its choice."""
    out[BEST], out[GESTURE], out[CONFIDENCE], out[STRENGTH] = NO_CLASS, NO_CLASS, 0.0, 0.0
    mask = smoother.gate.mask
    if follow_electrodes(mask, electrodes):
        forget(smoother)
    # With too many channels taken out, everything would seem to fit.
    if window_state == UNUSABLE or (window_state != SOUND and mask.rank[0]):
        for label in range(len(mask.radii)):
            out[MEMBERSHIPS + label] = -1.0
    else:
        project(smoother.whitening, vector, smoother.whitened)
        take_out(mask, smoother.whitened)
        nearest = np.inf
        for label in range(len(mask.radii)):
            # Rest's centres are all the same.
            most = 1 if label == smoother.gate.rest else mask.centres.shape[1]
            distance = bands_missed(smoother.whitened, mask.centres, label, most)
            out[MEMBERSHIPS + label] = 1 - distance / mask.radii[label]
            # The classifier needs every channel, so without one the containers choose.
            if mask.rank[0]:
                distance = bands_missed(smoother.whitened, mask.centres, label, 1)
                if distance < nearest:
                    best, accepted, nearest = label, True, distance
        out[BEST], out[CONFIDENCE] = best, 1 / (1 + (1 - out[MEMBERSHIPS + best]) ** 2)
    # The regressor needs every channel too, and nothing can choose in its place.
    if window_state != SOUND or (smoother.continuous and mask.rank[0]):
        forget(smoother)
        return
    moves = smoother.continuous and best != smoother.gate.rest
    _follow(smoother, best if accepted or moves else NO_CLASS, amplitude)
    state = smoother.state[0]
    out[GESTURE] = state.gesture
    if _moves(smoother, state.gesture):
        low, high = smoother.amplitude_ranges[state.gesture]
        out[STRENGTH] = min(max((state.amplitude - low) / max(high - low, 1e-300), 0.0), 1.0)


@compiled_inline
def _follow(smoother: Smoother, choice: int, amplitude: float) -> None:
    state, gate = smoother.state[0], smoother.gate
    state.mean_amplitude += smoother.least_weight * (amplitude - state.mean_amplitude)
    _count(smoother, _NAMED, choice)
    if (smoother.continuous or smoother.led) and _moves(smoother, choice):
        choice = gate.rest + 1
    if _count(smoother, _LEADER, choice):
        state.averaged = 0
    if choice != smoother.runs[_LEADER].held or choice == NO_CLASS:
        state.misses += 1
        # Starting a movement takes several windows, but one that looks like rest stops it.
        if state.misses >= smoother.run_to_switch or choice == gate.rest != NO_CLASS:
            state.gesture = NO_CLASS
        return
    state.misses, state.amplitude = 0, amplitude
    # Rest moves nothing, so there is nothing to gain by rejecting it.
    if choice == gate.rest:
        state.gesture = choice
        if gate.lead:
            note_rest(gate, smoother.whitened, smoother.least_weight / REST_MEMORY)
    elif gate.lead:
        named = smoother.runs[_NAMED].held
        if _has_changed(smoother, gate.state[0].started, named):
            forget_movement(gate)
            state.averaged = min(state.averaged, 2 * smoother.run_to_switch)
        _average(smoother)
        falling = amplitude < FALLING * state.mean_amplitude
        state.gesture = leading_movement(gate, smoother.mean, named, falling)
    else:
        _average(smoother)
        mean = smoother.mean
        inside = is_in_any(gate, mean) if smoother.continuous else is_in(gate, mean, choice)
        state.gesture = choice if inside else NO_CLASS


@compiled_inline
def _count(smoother: Smoother, which: int, choice: int) -> bool:
    """Say whether this choice has now lasted long enough to take over."""
    run = smoother.runs[which]
    run.length = run.length + 1 if choice == run.candidate else 1
    run.candidate = choice
    takes_over = choice != run.held and run.length >= smoother.run_to_switch
    run.held = choice if takes_over else run.held
    return takes_over


@compiled_inline
def _average(smoother: Smoother) -> None:
    state, mean, whitened = smoother.state[0], smoother.mean, smoother.whitened
    state.averaged += 1
    # The first windows of a movement are the least like it, and with a lead they fade sooner.
    fading = 2 / (state.averaged + 1) if smoother.led else 1 / state.averaged
    weight = np.float32(max(fading, smoother.least_weight))
    for k in range(len(mean)):
        mean[k] = whitened[k] if state.averaged == 1 else mean[k] + weight * (whitened[k] - mean[k])


@compiled_inline
def _has_changed(smoother: Smoother, started: int, named: int) -> bool:
    if started == named or not (_moves(smoother, started) and _moves(smoother, named)):
        return False
    # Without a memory, as for whole trials, each window stands alone.
    if smoother.least_weight == 1:
        return True
    window, centres = smoother.whitened, smoother.gate.mask.centres
    farthest = CHANGED_RATIO * bands_missed(window, centres, named)
    return bands_missed(window, centres, started) > farthest


@compiled_inline
def _moves(smoother: Smoother, label: int) -> bool:
    return label != NO_CLASS and label != smoother.gate.rest


@compiled_in_place
def smooth_all(
    smoother: Smoother,
    vectors: Singles,
    best: Ints,
    accepted: Bools,
    states: Ints,
    amplitudes: Floats,
    electrodes: Ints,
    first_after_gap: Bools,
    out: Floats,
) -> None:
    for row in range(len(vectors)):
        if first_after_gap[row]:
            forget(smoother)
        facts = states[row], amplitudes[row], electrodes[row]
        smooth(smoother, vectors[row], best[row], accepted[row], *facts, out[row])
