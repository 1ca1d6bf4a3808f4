"""Plots of how a model was trained: its criteria and its tree."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from emg_ie_ros.evaluation.explanation import Branch, weakest_first
from emg_ie_ros.evaluation.report import drawing
from emg_ie_ros.evaluation.report.drawing import BLUE, GREEN, GREY, RED, short
from emg_ie_ros.learning.criterion import MAXIMUM, kullback
from emg_ie_ros.learning.rules import Rules
from emg_ie_ros.learning.stratum import Stratum
from emg_ie_ros.model.model import Model
from emg_ie_ros.model.training.advice import side_name

PLOTTED_STRATA = 6
PLOTTED_SIDES = 8
COLUMNS = 3


def criterion_plots(model: Model, rules: Rules) -> str:
    """For the weakest strata: each side's criterion against its radius, then the tolerance's."""
    panels: list[Callable[[Any], None]] = []
    for number, stratum in weakest_first(rules)[:PLOTTED_STRATA]:
        sides = sorted(np.argsort(stratum.criteria)[:PLOTTED_SIDES].tolist())
        panels += [partial(_against_radius, model, number, stratum, side) for side in sides]
        panels.append(partial(_against_tolerance, number, stratum))
    rows = math.ceil(len(panels) / COLUMNS)
    figure = drawing.new_figure(2.3 * rows)
    figure.subplots_adjust(0.05, 0.4 / 2.3 / rows, 1, 1, wspace=0.18, hspace=0.6)
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, COLUMNS, place, ylim=(0, 1.05 * MAXIMUM), ylabel="E")
        panel(axes)
    return drawing.as_image(figure)


def _against_radius(model: Model, number: int, stratum: Stratum, side: int, axes: Any) -> None:
    d1, beta = stratum.radius_curves[side][:, : max(stratum.separations[side], 2)].astype(float)
    criteria = np.array(list(map(kullback, d1, beta)))
    _curve(axes, np.arange(len(criteria)), criteria, stratum.radii[side])
    own, other = (side_name(model, stratum.sides[k]) for k in (side, stratum.neighbours[side]))
    axes.set(title=f"{number}: {short(own)}\nagainst {short(other)}", xlabel="radius, in bits")


def _against_tolerance(number: int, stratum: Stratum, axes: Any) -> None:
    half_widths, criteria = stratum.tolerance_curve
    _curve(axes, half_widths, criteria, stratum.half_width)
    refined = ", before refining each" if stratum.sequential else ""
    axes.set(title=f"{number}: the sides' mean{refined}", xlabel="tolerance, as a half-width")


def _curve(axes: Any, places: Any, criteria: Any, chosen: float) -> None:
    """The criterion is above 0 exactly in the working area."""
    margin = np.diff(places).min(initial=1) / 2
    edges = np.append(places - margin, places[-1] + margin)
    axes.stairs(2 * MAXIMUM * (criteria > 0), edges, fill=True, color=GREEN)
    axes.plot(places, criteria, color=BLUE, marker="." if len(places) <= 30 else "")
    axes.axvline(chosen, color=RED, linestyle="--", linewidth=1)


def tree_plot(root: Branch, classes: int) -> str:
    """The root is on the left, so that names of any length can be read."""
    figure = drawing.new_figure(0.3 + 0.24 * classes)
    axes = figure.add_axes((0, 0, 0.8, 1))
    lines = count()

    def draw(branch: Branch) -> tuple[float, float]:
        if not branch.sides:
            line = next(lines)
            axes.annotate(short(branch.name), (0, line), (4, 0), **_BESIDE, fontsize=9)
            return 0, line
        (left, top), (right, bottom) = map(draw, branch.sides)
        depth, middle = min(left, right) - 1, (top + bottom) / 2
        axes.plot([left, depth, depth, right], [top, top, bottom, bottom], color=GREY, lw=1)
        axes.annotate(branch.name, (depth, middle), (3, 0), **_BESIDE, color=BLUE, fontsize=7)
        return depth, middle

    axes.set(xlim=(draw(root)[0] - 0.1, 0), ylim=(classes - 0.5, -0.5))
    axes.set_axis_off()
    return drawing.as_image(figure)


_BESIDE = {"textcoords": "offset points", "va": "center"}
