"""How long work reports its progress."""

from collections.abc import Callable

# Called with the share of the work that is done. It may raise to cancel the work.
Progress = Callable[[float], None]


def unwatched(_: float) -> None:
    pass


def part(progress: Progress, start: float, stop: float) -> Progress:
    """The progress of one stage, which takes the whole from `start` to `stop`."""
    return lambda share: progress(start + share * (stop - start))
