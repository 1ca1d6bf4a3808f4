"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Reordering sums lets them vectorise. Full fastmath would also assume that NaN never occurs.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}


def compiled(function: Kernel) -> Kernel:
    """Compile with numba on first use, and cache the machine code if there is a place for it."""
    return _compile(function, **_OPTIONS)


def compiled_in_place(function: Kernel) -> Kernel:
    """The same for a kernel that cannot allocate, and so need not count references either."""
    return _compile(function, _nrt=False, **_OPTIONS)


def _compile(function: Kernel, **options: Any) -> Kernel:
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        return cast(Kernel, numba.njit(**options)(function))
