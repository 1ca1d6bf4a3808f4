"""What the report's plots share."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from emg_ie_ros.extras import require

BLUE, RED, GREY, GREEN, PALE = "#1f62b5", "#d1341f", "#7b828c", "#d9efd9", "#e7e9ed"
WIDTH_INCHES = 11
LONGEST_NAME = 28

_STYLE = {
    # The browser draws the text, in any script, and a name such as $a$ is not a formula.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "svg.hashsalt": "emg_ie_ros",
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


@contextmanager
def report_style() -> Iterator[None]:
    with require("matplotlib.style").context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(height_inches: float) -> Any:
    return require("matplotlib.figure").Figure((WIDTH_INCHES, height_inches))


def as_image(figure: Any) -> str:
    """The figure as an address that holds its content."""
    content = io.BytesIO()
    figure.savefig(content, format="svg", bbox_inches="tight", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(content.getvalue()).decode()


def short(name: str) -> str:
    """A name that fits a plot, without the control characters that SVG forbids."""
    name = "".join(c if c.isprintable() else "?" for c in name)
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
