"""What `emg-ie inspect` prints for a recording."""

import math
from collections.abc import Iterator
from pathlib import Path

from emg_ie_ros.recordings.options import ReadOptions
from emg_ie_ros.recordings.read import read_parts
from emg_ie_ros.recordings.summary import StreamSummary, Summary, summarise
from emg_ie_ros.signals.stream import BIOSIGNALS
from emg_ie_ros.text import listed, printable

_MOST_NOTES = 12


def describe(path: Path, options: ReadOptions) -> None:
    summary = summarise(read_parts(path, options))
    lines = [f"{path}: {summary.parts} files or trials" if summary.parts > 1 else str(path)]
    lines += [f"  {note}" for note in list(summary.notes)[:_MOST_NOTES]]
    for stream in summary.streams.values():
        lines += _stream_lines(stream)
    for line in (*lines, *_label_lines(summary)):
        print(printable(line))


def _stream_lines(stream: StreamSummary) -> Iterator[str]:
    info = stream.info
    names = info.channel_names or [str(k + 1) for k in range(info.channels)]
    yield (
        f"{info.name}: {_count(info.channels, 'channel')} at {info.rate:.7g} Hz, "
        f"{_count(stream.samples, 'sample')}, {stream.seconds:.2f} s"
    )
    if info.channel_names:
        yield f"  channels: {listed(names, 32)}"
    if math.isfinite(lowest := stream.lowest.min()):
        yield f"  range: {lowest:.4g} to {stream.highest.max():.4g} {info.unit}".rstrip()
    missing = f", with {_count(stream.lost, 'sample')} missing" if stream.lost else ""
    yield f"  gaps: {stream.gaps or 'none'}{missing}"
    if stream.not_finite:
        yield f"  samples with NaN or infinity: {stream.not_finite}"
    clipped = (f"{names[k]} ({share:.1%})" for k, share in stream.clipped_shares().items())
    if info.name in BIOSIGNALS:
        yield f"  clipped channels: {listed(clipped) or 'none'}"
    yield f"  dead channels: {listed(names[k] for k in stream.dead_channels()) or 'none'}"


def _label_lines(summary: Summary) -> Iterator[str]:
    if not any(summary.label_seconds):
        yield "labels: none"
        return
    yield "labels:"
    for name, seconds in summary.label_seconds.items():
        times = _count(summary.label_stretches[name], "time")
        yield f"  {name or '(unlabelled)'}: {times}, {seconds:.2f} s"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
