"""The variables of a MATLAB file."""

from pathlib import Path
from typing import Any

from emg_ie_ros.errors import InputError


def load_variables(path: Path, *required: str) -> dict[str, Any]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        try:
            variables = loadmat(file)
        except NotImplementedError:
            raise InputError(f"{path} is a MATLAB 7.3 file; save it again with -v7") from None
        except Exception as error:  # SciPy raises a dozen kinds for a damaged file.
            raise InputError(
                f"{path} is not a whole MATLAB file ({error}); copy it again"
            ) from error
    if missing := [name for name in required if name not in variables]:
        raise InputError(f"{path} has no variable {missing[0]}; is it from another data set?")
    return {name: value for name, value in variables.items() if not name.startswith("__")}
