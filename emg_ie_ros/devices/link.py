"""A connection to a device that mends itself, and the figures that describe it."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

FIRST_RETRY_SECONDS = 0.1
RECENT_SECONDS = 5.0


class DeviceError(Exception):
    """The device cannot be used just now. The message is one line with the cause and the mend."""


class State(StrEnum):
    CONNECTING = "connecting"
    STREAMING = "streaming"
    FAILED = "failed"


@dataclass(frozen=True)
class LinkStatus:
    """`rate` (per second) and `loss` (a fraction) are recent. The counts are totals."""

    state: State
    hardware: str
    last_error: str
    rate: float | None
    loss: float
    received: int
    lost: int
    discarded: int
    reconnections: int


class Link:
    """Runs `session(link)` on a thread of its own, and again, with back-off, whenever it ends.

    A session opens the device, sets it up, calls `connected`, and then loops `while link.alive()`,
    calling `count` for good data. It raises `DeviceError` or `OSError` to give up. It must not
    block for long, since the silence watchdog runs in `alive`.
    """

    def __init__(
        self,
        session: Callable[["Link"], None],
        silence_seconds: float = 2.0,
        longest_retry_seconds: float = 5.0,
    ) -> None:
        self._session = session
        self._silence_seconds = silence_seconds
        self._longest_retry_seconds = longest_retry_seconds
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._closing = threading.Event()
        self._lock = threading.Lock()
        self._state = State.CONNECTING
        self._hardware = "none"
        self._last_error = self._silence_hint = ""
        self._heard_at = self._streaming_since = 0.0
        self._recent: deque[tuple[float, int, int]] = deque()
        self._received = self._lost = self._discarded = self._streams = 0

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        """End the session, and wait until it has released the device."""
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()

    @property
    def closing(self) -> bool:
        return self._closing.is_set()

    def pause(self, seconds: float) -> None:
        """Sleep, but no longer than until `close`."""
        self._closing.wait(seconds)

    def connected(self, hardware: str, if_silent: str = "check its power and cable") -> None:
        """The device is set up: name it, and start the watchdog, whose mend is `if_silent`."""
        self._hardware, self._silence_hint = hardware, if_silent
        self._heard_at = time.monotonic()

    def alive(self) -> bool:
        """False once the link is closing. Raises if the device has sent nothing good for long."""
        if self.closing:
            return False
        if time.monotonic() - self._heard_at > self._silence_seconds:
            raise DeviceError(
                f"no valid data from {self._hardware} for {self._silence_seconds:g} s;"
                f" {self._silence_hint}"
            )
        return True

    def count(self, received: int = 1, lost: int = 0) -> None:
        """Record good samples or replies, and those that are known to be missing."""
        now = time.monotonic()
        with self._lock:
            if received:
                self._heard_at = now
                if self._state is not State.STREAMING:
                    self._state, self._streaming_since = State.STREAMING, now
                    self._streams += 1
            self._received += received
            self._lost += lost
            self._recent.append((now, received, lost))
            self._forget(now)

    def discard(self, frames: int = 1) -> None:
        """Record frames that were damaged, repeated or not understood."""
        with self._lock:
            self._discarded += frames

    def status(self) -> LinkStatus:
        now = time.monotonic()
        with self._lock:
            self._forget(now)
            lost = sum(lost for _, _, lost in self._recent)
            total = lost + sum(received for _, received, _ in self._recent)
            return LinkStatus(
                state=self._state,
                hardware=self._hardware,
                last_error=self._last_error,
                rate=self._rate(now),
                loss=lost / total if total else 0.0,
                received=self._received,
                lost=self._lost,
                discarded=self._discarded,
                reconnections=max(self._streams - 1, 0),
            )

    def _rate(self, now: float) -> float | None:
        """None for the first second of a stream, in which one burst would mislead."""
        if self._state is not State.STREAMING:
            return 0.0
        since = max(self._streaming_since, now - RECENT_SECONDS)
        received = sum(received for at, received, _ in self._recent if at > since)
        return received / (now - since) if now - since >= 1.0 else None

    def _forget(self, now: float) -> None:
        while self._recent and self._recent[0][0] < now - RECENT_SECONDS:
            self._recent.popleft()

    def _run(self) -> None:
        delay = FIRST_RETRY_SECONDS
        while not self.closing:
            cause = self._attempt()
            with self._lock:
                streamed = time.monotonic() - self._streaming_since
                # A device that drops out again at once has not recovered: keep backing off.
                if self._state is State.STREAMING and streamed > self._silence_seconds + 1.0:
                    delay = FIRST_RETRY_SECONDS
                self._state, self._last_error = State.FAILED, " ".join(cause.split())
            self.pause(min(delay, self._longest_retry_seconds))
            delay = min(2 * delay, self._longest_retry_seconds)

    def _attempt(self) -> str:
        """Run one session, and return why it ended."""
        self._heard_at = time.monotonic()
        try:
            self._session(self)
        except DeviceError as error:
            return str(error)
        except OSError as error:
            return f"lost {self._hardware} ({error}); check its power and cable"
        except Exception as error:  # noqa: BLE001 - whatever a library raises, the link must go on.
            return f"unexpected {type(error).__name__}: {error}"
        return "closed"
