"""Import of optional dependencies."""

from importlib import import_module
from typing import Any

from emg_ie_ros.errors import InputError


def require(module: str, package: str | None = None) -> Any:
    """Import `module`, or say how to install the pip `package` that holds it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = package or module.partition(".")[0]
        raise InputError(
            f"this needs {package}, which did not load ({error}); run: pip install '{package}'"
        ) from error
