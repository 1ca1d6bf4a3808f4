"""Cutting recordings into chunks, joining chunks, and putting recordings end to end."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from emg_ie_ros.recordings.recording import Recording, Stream
from emg_ie_ros.signals.stream import duration_ns

CHUNK_VALUES = 250_000


def split(recording: Recording) -> Iterator[Recording]:
    """Consecutive chunks that together hold every sample of every stream."""
    lead = recording.lead
    rows = max(1, CHUNK_VALUES // lead.info.channels)
    if len(lead) <= 2 * rows:
        yield recording
        return
    cuts = np.arange(rows, len(lead), rows)
    times = np.maximum.accumulate(lead.stamps_ns[cuts])
    edges = {
        name: [0, *(cuts if stream is lead else stream.stamps_ns.searchsorted(times)), len(stream)]
        for name, stream in recording.streams.items()
    }
    for index, (start, stop) in enumerate(pairwise(edges[lead.info.name])):
        streams = {
            name: stream[edges[name][index] : edges[name][index + 1]]
            for name, stream in recording.streams.items()
        }
        labels = None if recording.labels is None else recording.labels[start:stop]
        yield replace(recording, streams=streams, labels=labels)


def read_ahead(chunks: Iterator[Recording]) -> Iterator[Recording]:
    """The same chunks, each read by a thread while the one before it is in use."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(lambda: next(chunks, None))
        while (chunk := coming.result()) is not None:
            coming = reader.submit(lambda: next(chunks, None))
            yield chunk


def join(chunks: Sequence[Recording]) -> Recording:
    """The chunks of one file or bag, which all have the same streams."""
    first = chunks[0]
    if len(chunks) == 1:
        return first
    streams = {
        name: Stream(
            stream.info,
            np.concatenate([chunk.streams[name].samples for chunk in chunks]),
            np.concatenate([chunk.streams[name].counters for chunk in chunks]),
            np.concatenate([chunk.streams[name].stamps_ns for chunk in chunks]),
        )
        for name, stream in first.streams.items()
    }
    labels = [chunk.labels for chunk in chunks if chunk.labels is not None]
    return replace(first, streams=streams, labels=np.concatenate(labels) if labels else None)


def end_to_end(recordings: Iterable[Iterable[Recording]]) -> Iterator[Recording]:
    """The chunks of each recording, moved in time to follow those of the one before."""
    end_ns = None
    for chunks in recordings:
        offset_ns = None
        for chunk in chunks:
            filled = [stream for stream in chunk.streams.values() if len(stream)]
            if not filled:
                continue
            if offset_ns is None:
                start_ns = min(int(stream.stamps_ns[0]) for stream in filled)
                offset_ns = 0 if end_ns is None else end_ns - start_ns
            ends = (int(s.stamps_ns[-1]) + duration_ns(1, s.info.rate) for s in filled)
            end_ns = max(end_ns or 0, max(ends) + offset_ns)
            streams = {
                name: replace(stream, stamps_ns=stream.stamps_ns + offset_ns)
                for name, stream in chunk.streams.items()
            }
            yield replace(chunk, streams=streams)
