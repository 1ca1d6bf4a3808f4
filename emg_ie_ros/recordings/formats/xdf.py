"""XDF files, as LabRecorder writes them from Lab Streaming Layer streams."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_ie_ros.conventions import NANOSECONDS, Bools, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.channels import UNSTATED_KIND, kind_of, narrowed
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.labels import Cues
from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.recordings.source import Format, Parts, Source
from emg_ie_ros.recordings.timing import LONGEST_DELAY_SECONDS, cadence, lost_samples
from emg_ie_ros.recordings.topics import CUE, choose_topics
from emg_ie_ros.signals.stream import HIGHEST_RATE, LOWEST_RATE, SIGNAL_KINDS, StreamInfo
from emg_ie_ros.signals.units import in_si
from emg_ie_ros.text import listed

# Samples are evenly spaced for this long, so that they travel in blocks and yet do not drift.
_EVEN_SECONDS = 0.1


def _read(source: Source) -> Parts:
    path, options = source.path, source.options
    found = _load(path)
    offered = {name: _kind(stream) for name, stream in found.items()}
    notes = []
    if not set(offered.values()) & set(SIGNAL_KINDS):
        offered = {name: kind or options.signal or "emg" for name, kind in offered.items()}
        notes += [] if options.signal or options.topics else [UNSTATED_KIND]
    chosen = choose_topics(offered, options, path)
    notes += [f"{name} is the stream {title!r}." for name, title in chosen.items()]
    if unread := [name for name in found if name not in chosen.values()]:
        notes.append(f"Not read (see --topics): {listed(unread)}.")
    markers = found[chosen.pop(CUE)] if CUE in chosen else {"time_stamps": [], "time_series": []}
    origin = min(found[title]["time_stamps"][0] for title in chosen.values())
    streams = {name: _stream(name, found[title], origin, path) for name, title in chosen.items()}
    lead = Recording(str(path), streams).lead
    cues = [
        # A microsecond early, so that rounding cannot move a marker past the sample it is on.
        (round((time - origin) * NANOSECONDS) - 1000, str(marker[0]).removesuffix(".0"))
        for time, marker in zip(markers["time_stamps"], markers["time_series"], strict=True)
    ]
    labels = Cues(cues, path).labels(lead.stamps_ns)
    return [[narrowed(Recording(str(path), streams, labels, notes=tuple(notes)), options)]]


def _load(path: Path) -> dict[str, Any]:
    """The streams that hold samples, by name. Namesakes get their number too."""
    pyxdf = require("pyxdf")
    with damage_reported(f"{path} is not a readable XDF file"):
        streams, _ = pyxdf.load_xdf(path)
    if not all(np.all(np.abs(stream["time_stamps"]) < 2**32) for stream in streams):
        raise InputError(f"{path} has damaged timestamps; copy it again")
    names = [_field(stream["info"], "name") for stream in streams]
    return {
        name if names.count(name) == 1 else f"{name}#{stream['info']['stream_id']}": stream
        for name, stream in zip(names, streams, strict=True)
        if np.size(stream["time_series"])
    }


def _field(node: Any, *path: str) -> Any:
    for key in path:
        node = ((node or {}).get(key) or [""])[0]
    return node or ""


def _kind(stream: Any) -> str | None:
    info = stream["info"]
    if _field(info, "channel_format") == "string" or "marker" in _field(info, "type").lower():
        return CUE
    kind = kind_of(_field(info, "type")) or kind_of(_field(info, "name"))
    return kind if kind in SIGNAL_KINDS else None


def _stream(name: str, stream: Any, origin: float, path: Path) -> Stream:
    info, times = stream["info"], stream["time_stamps"] - origin
    pace = cadence(times)
    rate = float(_field(info, "nominal_srate") or 0) or (pace.rate(1) if pace else 0)
    if _field(info, "channel_format") == "string" or not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise InputError(
            f"{path}: {_field(info, 'name')!r} is not a sampled signal; choose with --topics"
        )
    samples = np.asarray(stream["time_series"], dtype=np.float64)
    described = (_field(info, "desc", "channels") or {}).get("channel", [])
    if len(described) != samples.shape[1]:
        described = []
    names = tuple(_field(channel, "label") for channel in described)
    units = {_field(channel, "unit") for channel in described}
    unit, factor = in_si(units.pop() if len(units) == 1 else "")
    lost = lost_samples(np.diff(times), rate, max(LONGEST_DELAY_SECONDS, 0.5 / rate))
    counters = np.concatenate([[0], np.cumsum(lost + 1)])
    stamps_ns = np.rint(_evened(times, lost > 0, rate) * NANOSECONDS).astype(np.int64)
    stream_info = StreamInfo(name, rate, samples.shape[1], unit, names if all(names) else ())
    return Stream(stream_info, samples * factor, counters, stamps_ns)


def _evened(times: Floats, gaps: Bools, rate: float) -> Floats:
    rows = np.arange(len(times))
    is_anchor = (rows % max(1, round(_EVEN_SECONDS * rate)) == 0) | np.concatenate([[True], gaps])
    anchors = np.maximum.accumulate(np.where(is_anchor, rows, 0))
    return np.maximum.accumulate(times[anchors] + (rows - anchors) / rate)


FORMAT = Format("XDF", lambda source: source.suffix == ".xdf", _read, (".xdf",))
