"""The arguments that choose and set up devices, which `run` and robot.launch.py both take.

They have their names in the launch file here, such as emg_port for the flag --emg-port.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from emg_ie_ros.device_table.config import settings_of
from emg_ie_ros.device_table.lookup import find_hand, find_source, rows_for
from emg_ie_ros.device_table.own import RENAMED
from emg_ie_ros.device_table.plug_ins import plug_ins
from emg_ie_ros.device_table.rows import HAND, SIGNALS, Row, SourceRow
from emg_ie_ros.errors import InputError
from emg_ie_ros.text import TYPE_WORDS, comma_list

NONE = "none"
DEFAULTS = {"emg": "myo", "eeg": NONE, "glove": NONE}
DRIVER = "driver"
# A script may give these whatever the source, so one that has no use is only warned of.
_TOLERATED = ("port", "device")

Values = dict[str, Any]


@dataclass
class Chosen:
    """The parameters that were given, for each source by its node's name and for the hand."""

    sources: dict[str, Values] = field(default_factory=dict)
    hand: Values = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def descriptions(role: str) -> dict[str, str]:
    """The help for each argument of a signal or of the hand. The first chooses the device."""
    rows = rows_for(role)
    choices = ", ".join(f"{row.name} ({row.summary})" for row in rows)
    if role == HAND:
        first = {DRIVER: f"The hand: {choices}."}
    else:
        first = {role: f"The source of {role}: {choices}, or {NONE}."}
    users: dict[str, dict[str, list[str]]] = {}
    for row in rows:
        for option, parameter in _options(row).items():
            description = settings_of(row)[parameter].description
            users.setdefault(f"{role}_{option}", {}).setdefault(description, []).append(row.name)
    return first | {
        argument: " ".join(f"[{', '.join(names)}] {text}" for text, names in texts.items())
        for argument, texts in users.items()
    }


def choose(given: Mapping[str, Any], spelled: Callable[[str], str]) -> Chosen:
    """What is empty in `given` is left to a parameter file. `spelled` words an argument's name."""
    chosen = Chosen(warnings=list(plug_ins().faults))
    for signal in SIGNALS:
        name = given.get(signal) or DEFAULTS[signal]
        source = None if name == NONE else find_source(signal, name)
        values = _values(signal, [source] if source else [], given, spelled, chosen.warnings)
        if source is None:
            continue
        node = signal if RENAMED.get(signal) == source.node else source.node
        if node in chosen.sources:
            raise InputError(f"the node {node} cannot be the source of two signals")
        chosen.sources[node] = values | dict(source.fixed)
    driver = given.get(DRIVER)
    # Without one, a parameter file may name any.
    hands = [find_hand(driver)] if driver else rows_for(HAND)
    chosen.hand = {DRIVER: driver} if driver else {}
    chosen.hand |= _values(HAND, hands, given, spelled, chosen.warnings)
    return chosen


def _options(row: Row) -> dict[str, str]:
    """Each option, and the parameter that it sets."""
    device = {"device": row.device} if isinstance(row, SourceRow) and row.device else {}
    return device | {option: option for option in row.options}


def _values(
    role: str,
    rows: Sequence[Row],
    given: Mapping[str, Any],
    spelled: Callable[[str], str],
    warnings: list[str],
) -> Values:
    values = {}
    for option in dict.fromkeys(option for row in rows_for(role) for option in _options(row)):
        argument = f"{role}_{option}"
        if not (text := given.get(argument)):
            continue
        if row := next((row for row in rows if option in _options(row)), None):
            parameter = _options(row)[option]
            values[parameter] = _typed(text, settings_of(row)[parameter].default, spelled(argument))
            continue
        takers = " or ".join(row.name for row in rows_for(role) if option in _options(row))
        slip = f"{spelled(argument)} is for {takers}, not for {rows[0].name if rows else NONE}"
        if option not in _TOLERATED:
            raise InputError(slip)
        warnings.append(f"{slip}, and is ignored")
    return values


def _typed(text: str, default: object, where: str) -> Any:
    """`text` as the type of `default`. A list is written with commas."""
    if isinstance(default, list):
        items = comma_list(text.removeprefix("[").removesuffix("]"))
        for kind in (int, float):
            try:
                return [_typed(item, kind(), where) for item in items] or [""]
            except InputError:
                continue
        return list(items)
    try:
        if isinstance(default, bool):
            return {"true": True, "false": False}[text.lower()]
        if isinstance(default, int):
            number = int(text, 16 if text.lower().startswith("0x") else 10)
            if number.bit_length() > 63:  # A ROS parameter holds no more.
                raise InputError(f"{where} is {text!r}, which is too large")
            return number
        return float(text) if isinstance(default, float) else text
    except InputError:
        raise
    except (KeyError, ValueError):
        raise InputError(f"{where} is {text!r}; it must be {TYPE_WORDS[type(default)]}") from None
