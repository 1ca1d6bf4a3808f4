"""From samples to decisions, offline and live."""
