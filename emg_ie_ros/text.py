"""Users' text on its way in, and on its way into messages."""

from collections.abc import Iterable

TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def comma_list(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def valid_unicode(text: str) -> str:
    """A file's name may not be Unicode, and a ROS message's text must."""
    return text.encode(errors="replace").decode()
