"""A library's failure on a damaged file, as an error that a user can act on."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from emg_ie_ros.errors import InputError


@contextmanager
def damage_reported(
    complaint: str, mend: str = "copy it again", kinds: tuple[type[Exception], ...] = (Exception,)
) -> Iterator[None]:
    """Any field of a damaged file can fail in its own way. Sound files draw warnings too."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except kinds as error:
        raise InputError(f"{complaint} ({error}); {mend}") from error
