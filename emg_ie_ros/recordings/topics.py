"""Which of a bag's topics, or an XDF file's streams, becomes which of our streams."""

import re
from collections.abc import Mapping

from emg_ie_ros.errors import InputError
from emg_ie_ros.recordings.options import NONE, ReadOptions
from emg_ie_ros.signals.stream import SIGNAL_KINDS
from emg_ie_ros.text import listed

CUE = "cue"
_STREAM_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")


def choose_topics(
    offered: Mapping[str, str | None], options: ReadOptions, source: object
) -> dict[str, str]:
    """The topic for each stream, and for CUE. `offered` has the stream that each looks like."""
    chosen = _asked_for(offered, options, source)
    signals_chosen = bool(chosen.keys() - {CUE})
    for name in dict.fromkeys(filter(None, offered.values())):
        if name in chosen or (signals_chosen and name != CUE):
            continue
        if name == CUE and options.label_column == NONE:
            continue
        rivals = [t for t, kind in offered.items() if kind == name and t not in chosen.values()]
        if len(rivals) > 1:
            raise InputError(
                f"{source} has several topics for {name}: {listed(rivals)}; "
                f"choose with --topics, as in --topics {name}={rivals[0]}"
            )
        if rivals:
            chosen[name] = rivals[0]
    if not chosen.keys() - {CUE}:
        has = f"; choose with --topics emg=TOPIC among {listed(offered)}" if offered else ""
        raise InputError(f"{source} has no topic with signal samples{has}")
    return chosen


def stream_name(text: str) -> str | None:
    """`text`, if it can be the name of a stream and so of a topic."""
    return text if _STREAM_NAME.fullmatch(text) else None


def _asked_for(
    offered: Mapping[str, str | None], options: ReadOptions, source: object
) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for entry in options.topics:
        name, _, asked = ("", "", entry) if entry in offered else entry.rpartition("=")
        topic = next((topic for topic in (asked, f"/{asked}") if topic in offered), None)
        if topic is None:
            raise InputError(f"{source} has no topic {asked!r}; --topics takes {listed(offered)}")
        kind = offered[topic]
        name = name or (kind if kind in (*SIGNAL_KINDS, "imu", CUE) else options.signal or "emg")
        if not stream_name(name):
            raise InputError(f"--topics: {name!r} cannot name a stream; give a name such as emg")
        if name in chosen:
            raise InputError(
                f"--topics gives both {chosen[name]} and {topic} for {name}; "
                "keep one, or name the other as in eeg=TOPIC"
            )
        chosen[name] = topic
    return chosen
