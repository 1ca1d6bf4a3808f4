"""Slips in a user's ROS parameters. ROS ignores a key or a node's name that it does not know."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from typing import Any

from emg_ie_ros.device_table.config import settings_of
from emg_ie_ros.device_table.lookup import node_names, node_settings, rows_for
from emg_ie_ros.device_table.own import NODES, RENAMED
from emg_ie_ros.device_table.rows import HAND
from emg_ie_ros.errors import InputError
from emg_ie_ros.yaml_files import read_yaml

PARAMETERS = "ros__parameters"
ROS_KEYS = ("use_sim_time", "start_type_description_service", "qos_overrides")
LIKENESS = 0.75
# Each running node's full name, such as /left/emg, and its kind, such as eeg.
Nodes = Mapping[str, str]
Section = tuple[str, list[str]]


def check_parameter_file(path: Path, nodes: Nodes) -> str:
    """Refuse what is surely a slip. Return a warning of what may be meant for other packages."""
    sections = list(_sections(read_yaml(path, "the parameters")[0], "", path))
    ignored = _check(sections, nodes, str(path))
    return f"{path}: no node here takes {', '.join(ignored)}" if ignored else ""


def check_ros_arguments(arguments: Sequence[str], nodes: Nodes) -> None:
    for flag, value in pairwise(arguments):
        if flag == "--params-file":
            check_parameter_file(Path(value), nodes)
        elif flag in ("-p", "--param"):
            node, _, key = value.partition(":=")[0].rpartition(":")
            _check([(f"/**/{node}" if node else "/**", [key])], nodes, f"{flag} {value}")


def _check(sections: list[Section], nodes: Nodes, where: str) -> list[str]:
    ignored: list[str] = []
    named = [name for name, _ in sections if "*" not in _last(name)]
    unserved = {
        _last(node): node for node in nodes if not any(_reaches(name, node) for name in named)
    }
    for name, keys in sections:
        kinds = {kind for node, kind in nodes.items() if _reaches(name, node)}
        if kinds:
            ignored += _check_keys(keys, kinds, f"{where}: {name}", shared=name not in named)
        elif _last(name) in unserved and name.count("/") == 1:
            raise InputError(
                f"{where}: {name} does not reach the node {unserved[_last(name)]}, which is in a"
                f" namespace; write /**{name}"
            )
        elif _is_own(_last(name)):
            if _last(name) in (*unserved, *(nodes[node] for node in unserved.values())):
                ignored.append(name)
        elif meant := _meant(_last(name), unserved):
            raise InputError(f"{where}: there is no node {_last(name)!r}; did you mean {meant!r}?")
        else:
            ignored.append(name)
    return ignored


def _check_keys(keys: list[str], kinds: set[str], where: str, shared: bool) -> Iterator[str]:
    """A `shared` section is for every node, so a key that is like none of ours may be right."""
    known = _keys_of(kinds, with_plug_ins=False)
    for key in keys:
        if key in known or key.partition(".")[0] in ROS_KEYS:
            continue
        known = _keys_of(kinds, with_plug_ins=True)
        if key in known or (shared and key in _keys_of(node_names(), with_plug_ins=True)):
            continue
        if meant := _meant(key, [*known, *ROS_KEYS]):
            raise InputError(f"{where} has no parameter {key!r}; did you mean {meant!r}?")
        if not shared:
            raise InputError(f"{where} has no parameter {key!r}; it takes {', '.join(known)}")
        yield key


def _meant(typed: str, known: Collection[str]) -> str:
    plain = typed.casefold().replace("-", "_")
    if (stem := re.sub("_(node|file|path)$", "", plain)) in known:
        return stem
    # So that robot_description is no slip for description.
    as_long = [word for word in known if abs(len(word) - len(plain)) <= 2]
    return "".join(get_close_matches(plain, as_long, 1, LIKENESS))


def _reaches(name: str, node: str) -> bool:
    wildcards = {"**": r"(/\w+)*", "*": r"/\w+"}
    parts = (wildcards.get(part, "/" + re.escape(part)) for part in name.split("/")[1:])
    return bool(re.fullmatch("".join(parts), node))


def _last(name: str) -> str:
    return name.rpartition("/")[2]


def _sections(tree: Any, name: str, path: Path) -> Iterator[Section]:
    if tree and (not isinstance(tree, dict) or name.count("/") > 20):
        raise InputError(
            f"{path}: {name or 'its content'} is no node's parameter; write the node's name, below"
            f" it `{PARAMETERS}:`, and below that its keys, as in config/"
        )
    for key, below in tree.items() if tree else ():
        if key == PARAMETERS and name:
            yield name, list(below) if isinstance(below, dict) else []
        else:
            yield from _sections(below, f"{name}/{key.strip('/')}", path)


def _keys_of(kinds: Collection[str], with_plug_ins: bool) -> list[str]:
    """A plug-in's hand adds to the keys of the hand node."""
    hands = rows_for(HAND) if with_plug_ins and HAND in kinds else []
    files = [*map(node_settings, sorted(kinds)), *map(settings_of, hands)]
    return list(dict.fromkeys(key for settings in files for key in settings))


def _is_own(name: str) -> bool:
    return name in NODES or name in RENAMED or name in node_names()
