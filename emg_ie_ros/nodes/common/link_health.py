"""A device link's status as diagnostics."""

from emg_ie_ros.devices.link import LinkStatus, State
from emg_ie_ros.nodes.common.base import Health, Level

TOLERATED_LOSS = 0.02
TOLERATED_RATE_ERROR = 0.1


def link_health(status: LinkStatus, nominal_rate: float | None = None, **extra: object) -> Health:
    """An error while the device is away; a warning while it loses data or misses its rate."""
    values = {
        "state": status.state.value,
        "rate_hz": "measuring" if status.rate is None else f"{status.rate:.1f}",
        "loss_percent": f"{100 * status.loss:.1f}",
        "received": status.received,
        "lost": status.lost,
        "discarded": status.discarded,
        "reconnections": status.reconnections,
        "last_error": status.last_error,
    }
    return Health(*_verdict(status, nominal_rate), values | extra, status.hardware)


def _verdict(status: LinkStatus, nominal_rate: float | None) -> tuple[Level, str]:
    if status.state is State.FAILED:
        return Level.ERROR, status.last_error
    if status.state is State.CONNECTING:
        return Level.WARN, "connecting"
    if status.loss > TOLERATED_LOSS:
        return Level.WARN, f"streaming, but {status.loss:.0%} of the data is lost"
    if (
        nominal_rate
        and status.rate is not None
        and abs(status.rate / nominal_rate - 1) > TOLERATED_RATE_ERROR
    ):
        return Level.WARN, f"streaming at {status.rate:.0f} Hz instead of {nominal_rate:g} Hz"
    return Level.OK, "streaming"
