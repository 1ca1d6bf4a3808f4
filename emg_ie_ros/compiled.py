"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Full fastmath would also assume that NaN never occurs.
_ANY_ORDER = {"reassoc", "contract", "nsz"}


def compiled(function: Kernel) -> Kernel:
    """Compile with numba on first use, and cache the machine code if there is a place for it."""
    return _compile(function, fastmath=False)


def compiled_in_place(function: Kernel) -> Kernel:
    """The same for a kernel that cannot allocate, and so need not count references either."""
    return _compile(function, _nrt=False, fastmath=False)


def compiled_sums(function: Kernel) -> Kernel:
    """In place, and free to reorder sums so that they vectorise. Only for double precision.

    Two compilations may choose different orders, and in single precision that shows in decisions.
    """
    return _compile(function, _nrt=False, fastmath=_ANY_ORDER)


def _compile(function: Kernel, **options: Any) -> Kernel:
    options["error_model"] = "numpy"
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        return cast(Kernel, numba.njit(**options)(function))
