"""A MindRove armband on its own Wi-Fi network, through the maker's SDK."""

from contextlib import ExitStack
from typing import Any

import numpy as np
from scipy.signal import sosfilt

from emg_ie_ros.conventions import Floats, Ints
from emg_ie_ros.devices.counter import LONGEST_GAP_SECONDS, believable
from emg_ie_ros.devices.eeg.shim import prepared, start, tables
from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.devices.motion import imu_rows
from emg_ie_ros.devices.source import Source
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import how_to_install, require
from emg_ie_ros.signals.filters import design
from emg_ie_ros.signals.layout import RING, channel_names
from emg_ie_ros.signals.stream import StreamInfo, duration_ns, imu_info
from emg_ie_ros.signals.units import MICROVOLT
from emg_ie_ros.versions import version_of

# The SDK takes any other address to mean the first.
ADDRESSES = ("192.168.4.1", "127.0.0.1")
PORT = 4210
# Earlier ones give counts, under the same names.
FIRST_SDK_IN_UNITS = 5
# Every EMG sample comes with the latest reading.
IMU = imu_info(50.0)
# While the SDK fills a long gap, packets grow stale in its socket, which holds about a second.
LONG_FILL_SECONDS, STALE_AFTER_FILL_SECONDS = 5.0, 1.1
_IF_SILENT = (
    f"switch it on, join its Wi-Fi network, and let UDP port {PORT} through the firewall;"
    " it serves one computer at a time"
)


class Measured:
    """Picks the samples that were measured.

    The SDK hides a loss: it repeats the last sample, under the missing samples' numbers. Eight
    channels of 24 bits never repeat by themselves. It also passes on packets that come late.
    """

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._previous: list[float] = []
        self._copies = self._stale = 0
        self._number: int | None = None

    def pick(self, numbers: Floats, samples: Floats) -> tuple[Ints, Ints]:
        """Their rows, and how many are missing before each."""
        rows, lost = [], []
        for row, (number, sample) in enumerate(zip(numbers, samples.tolist(), strict=True)):
            step = 1 if self._number is None else int(number) - self._number
            if self._is_fresh(sample) and not -LONGEST_GAP_SECONDS * self._rate < step <= 0:
                self._number = int(number)
                rows.append(row)
                lost.append(believable(step - 1, self._rate))
        return np.array(rows, np.int64), np.array(lost, np.int64)

    def _is_fresh(self, sample: list[float]) -> bool:
        repeated, self._previous = sample == self._previous, sample
        self._copies = self._copies + 1 if repeated else 0
        if self._copies > LONG_FILL_SECONDS * self._rate:
            self._stale = round(STALE_AFTER_FILL_SECONDS * self._rate)
        if repeated or not self._stale:
            return not repeated
        self._stale -= 1
        return False


class HighPass:
    """Removes the electrodes' offsets, which dwarf the EMG and drift as the band settles."""

    def __init__(self, sections: Floats) -> None:
        self._sections, self._steady = sections[:, :6].copy(), sections[:, 6:, None]
        self._state: Floats | None = None

    def apply(self, microvolts: Floats) -> Floats:
        if not len(self._sections):
            return microvolts
        state = self._steady * microvolts[0] if self._state is None else self._state
        filtered, self._state = sosfilt(self._sections, microvolts, axis=0, zi=state)
        return filtered.round(3)  # Far below one count. A saturated channel stays exactly flat.


class MindRove(Source):
    """Streams `emg` and `imu`. The armband sends unasked, and is sent nothing."""

    def __init__(self, address: str, highpass: float) -> None:
        super().__init__("mindrove")
        if address not in ADDRESSES:
            raise InputError(
                f"the address is {address!r}, but MindRove's SDK knows only {ADDRESSES[0]}, which"
                f" every armband has on its own network, and {ADDRESSES[1]}"
            )
        self._sdk = require("mindrove.board_shim")
        if (major := version_of("mindrove").partition(".")[0]) and int(major) < FIRST_SDK_IN_UNITS:
            raise InputError(
                f"mindrove {major} gives no units; {how_to_install('mindrove', '--upgrade')}"
            )
        self._board_id = self._sdk.BoardIds.MINDROVE_WIFI_BOARD.value
        try:
            self._sdk.BoardShim.disable_board_logger()
            self._rows = self._sdk.BoardShim.get_board_descr(self._board_id)
        except OSError as error:
            raise InputError(
                f"the core of MindRove's SDK did not load ({error}); it needs glibc 2.34 or later"
            ) from error
        self.nominal_rate, channels = (
            float(self._rows["sampling_rate"]),
            len(self._rows["emg_channels"]),
        )
        self.info = StreamInfo(
            "emg", self.nominal_rate, channels, "V", channel_names(RING, channels)
        )
        self._address, self._sections = address, design(self.info.rate, highpass, 0.0)
        self._measured, self._since_imu = Measured(self.info.rate), 0
        self._board: Any = None
        self._release = ExitStack()

    def close(self) -> None:
        super().close()
        self._release.close()

    def _session(self) -> None:
        self._board = self._board or self._listen()
        self._pick(self._board.get_board_data())  # What came between two attempts is stale.
        self.link.connected(f"the MindRove at {self._address}", _IF_SILENT)
        highpass = HighPass(self._sections)
        try:
            for table in tables(self._board, self.link):
                self._receive(table, highpass)
        finally:
            self.battery_percent = None

    def _listen(self) -> Any:
        """Only once in a process: after a release, the SDK goes on using memory that it freed."""
        parameters = self._sdk.MindRoveInputParams()
        parameters.ip_address = self._address
        board = self._sdk.BoardShim(self._board_id, parameters)
        try:
            with ExitStack() as release:
                release.enter_context(prepared(board, self._sdk.MindRoveError))
                start(board, self.info.rate)
                self._release = release.pop_all()
        except self._sdk.MindRoveError as error:
            raise DeviceError(
                f"MindRove's SDK failed ({error}); stop any other program that has UDP port {PORT}"
            ) from error
        return board

    def _pick(self, table: Floats) -> tuple[Floats, Ints, Ints]:
        emg = table[self._rows["emg_channels"]].T
        return emg, *self._measured.pick(table[self._rows["package_num_channel"]], emg)

    def _receive(self, table: Floats, highpass: HighPass) -> None:
        emg, rows, lost = self._pick(table)
        self.link.discard(len(emg) - len(rows))
        if not len(rows):
            return
        self._emit_runs(self.info, MICROVOLT * highpass.apply(emg[rows]), lost)
        self._emit_imu(table[:, rows], lost)
        if 0 <= (percent := table[self._rows["battery_channel"], rows[-1]]) <= 100:
            self.battery_percent = round(percent)

    def _emit_imu(self, table: Floats, lost: Ints) -> None:
        """Once in each of the IMU's periods that has a sample."""
        period = round(self.info.rate / IMU.rate)
        positions = self._since_imu + np.cumsum(lost + 1)
        periods = np.diff(positions // period, prepend=0)
        self._since_imu = int(positions[-1] % period)
        motion = imu_rows(*(table[self._rows[f"{part}_channels"]].T for part in ("accel", "gyro")))
        for row in np.flatnonzero(periods):
            age_ns = duration_ns(int(positions[-1] - positions[row]), self.info.rate)
            self._emit(IMU, motion[[row]], int(periods[row]) - 1, age_ns)
