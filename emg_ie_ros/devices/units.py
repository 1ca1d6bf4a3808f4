"""From the units that devices use to SI."""

GRAVITY = 9.80665
MICROVOLT = 1e-6
