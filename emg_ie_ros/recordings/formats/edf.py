"""EDF, EDF+ and BDF files."""

import logging
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from emg_ie_ros.conventions import NANOSECONDS, UNLABELLED, Ints, Names
from emg_ie_ros.errors import InputError
from emg_ie_ros.extras import require
from emg_ie_ros.recordings.channels import Channel, choose, gather
from emg_ie_ros.recordings.damage import damage_reported
from emg_ie_ros.recordings.labels import Cues, labels_from
from emg_ie_ros.recordings.options import NONE, ReadOptions
from emg_ie_ros.recordings.recording import Recording
from emg_ie_ros.recordings.source import Format, Parts, Source

_SUFFIXES = (".edf", ".bdf")
_TRIGGER_CHANNELS = ("status", "trigger")
# BioSemi keeps the trigger in the lower 16 bits, and the amplifier's state above them.
_TRIGGER_BITS = 0xFFFF


def _read(source: Source) -> Parts:
    path, options = source.path, source.options
    signals, channels, annotations = _load(path, options)
    names = [channel.name for channel in channels]
    label = None
    if options.label_column not in (None, NONE):
        label = choose([str(options.label_column)], names, "--label-column", path)[0]
    triggers = [k for k, name in enumerate(names) if name.lower() in _TRIGGER_CHANNELS]
    kept = [c for k, c in enumerate(channels) if options.columns or k not in (label, *triggers)]
    streams, notes = gather(kept, options, path)
    lead = Recording(str(path), streams).lead
    options.agreed_rate(lead.info.rate, path)
    labels = None
    if label is not None:
        codes = signals[label].digital & _TRIGGER_BITS if label in triggers else None
        labels = _channel_labels(channels[label], codes, lead.stamps_ns, path)
    elif options.label_column != NONE:
        labels = Cues(_cues(annotations), path).labels(lead.stamps_ns)
        notes += [f"{names[k]} is not read; --label-column makes it the labels." for k in triggers]
    return [[Recording(str(path), streams, labels, notes=tuple(notes))]]


def _load(path: Path, options: ReadOptions) -> tuple[Any, list[Channel], Any]:
    edfio = require("edfio")
    with path.open("rb") as file:
        read = edfio.read_bdf if file.read(1) == b"\xff" else edfio.read_edf
    with (
        damage_reported(f"{path} is not a readable EDF or BDF file"),
        warnings.catch_warnings(record=True, action="always") as complaints,
    ):
        edf = read(path, header_encoding=options.encoding or "latin-1")
        channels = [
            Channel(signal.label, signal.sampling_frequency, signal.physical_dimension, signal.data)
            for signal in edf.signals
        ]
        annotations, continuous = edf.annotations, edf.is_continuous
    for complaint in complaints:
        logging.getLogger(__name__).warning("%s: %s", path, complaint.message)
    if not continuous:
        raise InputError(f"{path} is EDF+D with interruptions; export each stretch as a file")
    return edf.signals, channels, annotations


def _cues(annotations: Any) -> Iterator[tuple[int, str]]:
    """An annotation labels its duration, or without one the time until the next."""
    starts = [round(annotation.onset * NANOSECONDS) for annotation in annotations]
    for annotation, start_ns, next_ns in zip(
        annotations, starts, [*starts[1:], None], strict=False
    ):
        yield start_ns, annotation.text
        end_ns = start_ns + round((annotation.duration or 0) * NANOSECONDS)
        if annotation.duration and (next_ns is None or end_ns < next_ns):
            yield end_ns, UNLABELLED


def _channel_labels(channel: Channel, codes: Ints | None, stamps_ns: Ints, path: Path) -> Names:
    values, rows = np.unique(
        np.rint(channel.values) if codes is None else codes, return_inverse=True
    )
    at = ((stamps_ns + 1) * (channel.rate / NANOSECONDS)).astype(np.int64).clip(max=len(rows) - 1)
    return labels_from([str(int(value)) for value in values], rows[at], path)


FORMAT = Format("EDF or BDF", lambda source: source.suffix in _SUFFIXES, _read, _SUFFIXES)
