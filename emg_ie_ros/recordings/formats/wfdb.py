"""WFDB records, as on PhysioNet: a .hea file describes the samples in the files beside it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.chunks import CHUNK_VALUES
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.described import Described
from emg_ie_ros.recordings.kinds import OTHER, kinds_of
from emg_ie_ros.recordings.limits import refuse_too_large, refuse_too_wide
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.source import Format, Parts, Source

_HEADER = ".hea"
# It stores differences, so it can only be read from its start.
_DIFFERENCES = "8"


def _has_header(path: Path) -> bool:
    return path.suffix.lower() in (".dat", ".mat") and path.with_suffix(_HEADER).is_file()


def _read(source: Source) -> Parts:
    path = source.path.with_suffix(_HEADER)
    header = _call("rdheader", path)
    if not header.n_sig or header.sig_len == 0:
        raise InputError(f"{path} holds no samples; copy the record again")
    if not source.options.columns:
        refuse_too_wide(header.n_sig, path)
    # A record in segments may have pauses of any length, which no file holds.
    segments = zip(getattr(header, "seg_name", ()), getattr(header, "seg_len", ()), strict=False)
    refuse_too_large(8 * header.n_sig * sum(n for name, n in segments if name == "~"), path)
    step = 4 * CHUNK_VALUES // header.n_sig + 1
    if header.sig_len is None or _DIFFERENCES in (getattr(header, "fmt", None) or ()):
        refuse_too_large(8 * header.n_sig * (header.sig_len or 0), source.path)
        spans: Iterator[tuple[int, int | None]] = iter([(0, None)])
    else:
        spans = ((k, min(k + step, header.sig_len)) for k in range(0, header.sig_len, step))
    records = (
        (start, _call("rdrecord", path, sampfrom=start, sampto=stop, smooth_frames=False))
        for start, stop in spans
    )
    _, first = next(records)
    names, units = ([text or "" for text in texts] for texts in (first.sig_name, first.units))
    # A slower channel beside the signal is something else.
    fastest = max(first.samps_per_frame)
    kinds = [
        kind if count == fastest else OTHER
        for kind, count in zip(kinds_of(names, units), first.samps_per_frame, strict=True)
    ]
    described = Described(source, names, units, kinds)
    per_frame = {first.samps_per_frame[k] for k in described.columns}
    if len(per_frame) > 1:
        raise InputError(f"{path}: those channels differ in rate; choose others with --columns")
    (count,) = per_frame

    def chunks() -> Iterator[Recording]:
        yield described.chunk(first.e_p_signal, float(header.fs) * count, 0)
        for start, record in records:
            yield described.chunk(record.e_p_signal, float(header.fs) * count, start * count)

    return [chunks()]


def _call(function: str, path: Path, **arguments: Any) -> Any:
    read = getattr(require("wfdb"), function)
    with damage_reported(f"{path} is not a whole WFDB record", "copy it again, with its .dat file"):
        return read(str(path.absolute().with_suffix("")), **arguments)


FORMAT = Format(
    "WFDB",
    lambda source: (
        source.suffix == _HEADER or (source.suffix == ".dat" and _has_header(source.path))
    ),
    _read,
    (_HEADER,),
    is_aside=_has_header,
)
