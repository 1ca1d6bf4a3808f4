"""Labels from a glove: it shows when the hand really moved, which a cue cannot."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import find_objects, grey_opening, label

from emg_ie_ros.conventions import (
    NANOSECONDS,
    REST,
    STALE_SECONDS,
    UNKNOWN,
    UNLABELLED,
    Bools,
    Floats,
    Ints,
    Names,
)
from emg_ie_ros.devices.glove.formats import BEND, CONTACT
from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.recording import Recording, Stream

STILL_SECONDS = 0.5
RETURN_SECONDS = 3.0
# Of a movement's own extent: how far from rest it has begun, and how near to rest it has ended.
START_FRACTION = 0.1
END_FRACTION = 0.3
# Less than this part of the usual extent, or than this many times the noise, is no movement.
LEAST_FRACTION = 0.15
NOISE_MARGIN = 5.0
# Without cues: the part of the greatest extent that marks a movement, and the longest hold.
DETECTION_FRACTION = 0.15
LONGEST_HOLD_SECONDS = 20.0


@dataclass(frozen=True)
class _Hand:
    """The glove's samples."""

    posture: Floats
    contact: Bools
    rate: float

    @property
    def still(self) -> int:
        """The number of samples that make a steady posture."""
        return max(round(STILL_SECONDS * self.rate), 2)

    def distance(self, rows: slice, before: int) -> Floats:
        """From the posture that was held just before the row `before`."""
        start = max(before - self.still, 0)
        held = np.median(self.posture[start : start + self.still], axis=0)
        return np.linalg.norm(self.posture[rows] - held, axis=1)

    def noise(self) -> float:
        return float(np.median(np.linalg.norm(np.diff(self.posture, axis=0), axis=1)))


def label_from_glove(
    recording: Recording, names: Sequence[str] = (), until_contact: bool = False
) -> Recording:
    """Label the lead stream from the moment the hand leaves rest until it lets go and returns.

    The recording's own labels, its cues, say which movement each is. If `names` are given instead,
    the movements are grouped by posture, and the groups named in the order of first appearance.
    With `until_contact`, only the reach is labelled: from the touch on, a movement has no label.
    """
    hand, glove = _read_hand(recording, until_contact)
    if names:
        cues = np.full(len(glove), REST, dtype=object)
        spans = _detect(hand)
        for name, span in zip(_group(hand, spans, names), spans, strict=True):
            cues[span] = name
    elif recording.labels is not None and np.any(recording.labels != UNLABELLED):
        cues = _carry(recording.labels, recording.lead, glove).astype(object)
    else:
        raise InputError(f"{recording.source} has no cues; name its movements with --names")
    holds = Recording(recording.source, {"glove": glove}, cues.astype(str)).holds()
    labels = _refine(hand, holds, until_contact, cued=not names)
    return replace(recording, labels=_carry(labels, glove, recording.lead))


def _read_hand(recording: Recording, needs_contact: bool) -> tuple[_Hand, Stream]:
    if "glove" not in recording.streams:
        raise InputError(f"{recording.source} has no glove stream; record with the glove node on")
    glove = recording.streams["glove"]
    usable = np.isfinite(glove.samples).all(axis=1)
    # Counted afresh: a few lost samples do not cut a movement in two.
    glove = Stream(
        glove.info, glove.samples[usable], np.arange(usable.sum()), glove.stamps_ns[usable]
    )
    if len(glove) < max(glove.info.rate, 4):
        raise InputError(f"{recording.source} has under a second of glove signal; record longer")
    if any(np.any(np.diff(stream.stamps_ns) < 0) for stream in (glove, recording.lead)):
        raise InputError(f"time runs backwards in {recording.source}; label its parts one by one")
    names = glove.info.channel_names
    if needs_contact and CONTACT not in names:
        raise InputError(f"the glove in {recording.source} senses no contact; drop --until-contact")
    bends = [i for i, name in enumerate(names) if name.startswith(BEND)]
    others = [i for i in range(glove.info.channels) if names[i : i + 1] != (CONTACT,)]
    contact = np.zeros(len(glove), dtype=bool)
    if CONTACT in names:
        contact = glove.samples[:, names.index(CONTACT)] > 0.5
    return _Hand(glove.samples[:, bends or others], contact, glove.info.rate), glove


def _carry(labels: Names, source: Stream, target: Stream) -> Names:
    """For each sample of `target`, the label of the latest one of `source`, if that is recent."""
    rows: Ints = np.maximum(np.searchsorted(source.stamps_ns, target.stamps_ns, "right") - 1, 0)
    age = np.abs(target.stamps_ns - source.stamps_ns[rows]) / NANOSECONDS
    return np.where(age <= max(STALE_SECONDS, 1 / source.info.rate), labels[rows], UNLABELLED)


def _detect(hand: _Hand) -> list[slice]:
    """Roughly where the hand is away from the posture that it started in, or touches something."""
    away = hand.distance(slice(None), before=0)
    away -= grey_opening(away, round(LONGEST_HOLD_SECONDS * hand.rate))
    threshold = max(DETECTION_FRACTION * np.percentile(away, 99), NOISE_MARGIN * hand.noise())
    spans: list[slice] = []
    for (span,) in find_objects(label((away > threshold) | hand.contact)[0]):
        # Begin a little early, as a cue does.
        start = max(span.start - hand.still, 0)
        if spans and start <= spans[-1].stop:
            spans[-1] = slice(spans[-1].start, span.stop)
        elif span.stop - span.start > hand.still / 2:
            spans.append(slice(start, span.stop))
    return spans


def _group(hand: _Hand, spans: list[slice], names: Sequence[str]) -> list[str]:
    from scipy.cluster.hierarchy import cut_tree, linkage

    if len(set(names)) < len(names) or {REST, UNKNOWN, UNLABELLED} & set(names):
        raise InputError(f"the names must differ, and none may be empty, {REST} or {UNKNOWN}")
    if len(spans) < len(names):
        raise InputError(
            f"the glove shows {len(spans)} movements, too few for {len(names)} names;"
            " start at rest, and rest between movements"
        )
    if len(names) == 1:
        return [names[0]] * len(spans)
    peaks = [span.start + hand.distance(span, span.start).argmax() for span in spans]
    groups = cut_tree(linkage(hand.posture[peaks], "ward"), len(names)).ravel().tolist()
    order = list(dict.fromkeys(groups))
    return [names[order.index(group)] for group in groups]


def _refine(hand: _Hand, holds: list[tuple[str, slice]], until_contact: bool, cued: bool) -> Names:
    labels = np.concatenate([np.full(rows.stop - rows.start, name) for name, rows in holds])
    labels = labels.astype(object)
    movements = [
        (name, rows, following.stop if after == REST else rows.stop)
        for (name, rows), (after, following) in zip(
            holds, [*holds[1:], ("", slice(0))], strict=True
        )
        if name not in (REST, UNLABELLED)
    ]
    if not movements:
        raise InputError("the cues name no movement; name the movements with --names")
    extents = [hand.distance(rows, rows.start).max() for _, rows, _ in movements]
    least = max(LEAST_FRACTION * float(np.median(extents)), NOISE_MARGIN * hand.noise())
    unseen = 0
    for (name, rows, limit), extent in zip(movements, extents, strict=True):
        if extent <= least and not hand.contact[rows].any():
            labels[rows] = UNLABELLED
            unseen += 1
            continue
        start, stop = _bounds(hand, rows, limit, bends=extent > least)
        labels[rows] = REST
        labels[start:stop] = name
        if until_contact and hand.contact[start:stop].any():
            labels[start + hand.contact[start:stop].argmax() : stop] = UNLABELLED
    if unseen == len(movements):
        raise InputError("the glove shows no movement; check that it was worn and connected")
    if unseen and cued:
        logging.getLogger(__name__).warning(
            "the glove shows no movement for %d of %d cues; those get no label",
            unseen,
            len(movements),
        )
    return labels.astype(str)


def _bounds(hand: _Hand, cue: slice, limit: int, bends: bool) -> tuple[int, int]:
    """Where a movement starts and stops. The rest that follows its cue lasts until `limit`."""
    limit = min(limit, cue.stop + round(RETURN_SECONDS * hand.rate))
    rows = slice(cue.start, limit)
    begun, unfinished = hand.contact[rows].copy(), hand.contact[rows].copy()
    if bends:
        # A hand never returns to quite the same rest, so each end is measured from its own.
        out = hand.distance(rows, before=cue.start)
        back = hand.distance(rows, before=limit)
        extent = out[: cue.stop - cue.start].max()
        begun |= out > START_FRACTION * extent
        unfinished |= back > END_FRACTION * min(extent, back.max())
    start = cue.start + int(begun.argmax())
    if limit - cue.stop < hand.still or not unfinished.any():
        return start, max(cue.stop, start)
    return start, limit - int(unfinished[::-1].argmax())
