"""From the units that devices and files use to SI."""

GRAVITY = 9.80665
NEWTONS_PER_GRAM = GRAVITY / 1000
MICROVOLT = 1e-6

_VOLTS = {
    **dict.fromkeys(("v", "volt", "volts"), 1.0),
    **dict.fromkeys(("mv", "millivolt", "millivolts"), 1e-3),
    **dict.fromkeys(("uv", "\N{GREEK SMALL LETTER MU}v", "microvolt", "microvolts"), MICROVOLT),
}


def in_si(unit: str) -> tuple[str, float]:
    """The unit to report, and the factor that leads to it. Voltages are in volts."""
    factor = _VOLTS.get(unit.strip().casefold())  # Folding turns the micro sign into a mu.
    return ("V", factor) if factor else (unit.strip(), 1.0)
