"""The real compiled.py and numba, on a package of two small kernels."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from itertools import chain
from pathlib import Path

import pytest

from emg_ie_ros import compiled, kernel_cache

HEAD = "from emg_ie_ros.compiled import compiled\n"
INNER = HEAD + "@compiled\ndef inner():\n    return {}\n"
OUTER = HEAD + "from emg_ie_ros.inner import inner\n@compiled\ndef outer():\n    return inner()\n"
PROGRAM = "from emg_ie_ros.outer import outer; print(outer())"
COLD, WARM = f"{compiled.NOTICE}\n", ""
WITH_SCIKIT_LEARN = {"joblib", "scipy", "threadpoolctl"}
READ_ONLY = (
    'for f in $1; do mount --bind "$f" "$f" && mount -o remount,ro,bind "$f" || exit; done;'
    ' shift; exec "$@"'
)


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "site" / "emg_ie_ros"
    for folder in (package, tmp_path / "home", tmp_path / "tmp"):
        folder.mkdir(parents=True)
    for module in (compiled, kernel_cache):
        shutil.copy(module.__file__, package)
    (package / "__init__.py").touch()
    (package / "inner.py").write_text(INNER.format(1))
    (package / "outer.py").write_text(OUTER)
    return package


def call(package, read_only=()):
    """What the outer kernel returns in a new process, and what that says."""
    root, command = package.parents[1], [sys.executable, "-c", PROGRAM]
    if read_only:
        unshare = ["unshare", "--mount", "--map-root-user", "sh", "-c", READ_ONLY, "sh"]
        unshare.append(" ".join(str(root / name) for name in read_only))
        if subprocess.run([*unshare, "true"], capture_output=True).returncode:
            pytest.skip("needs unshare, to mount folders read-only")
        command = unshare + command
    environment = {
        **{k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")},
        "PYTHONPATH": str(package.parent),
        "HOME": str(root / "home"),
        "TMPDIR": str(root / "tmp"),
    }
    done = subprocess.run(command, env=environment, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout), done.stderr


def test_it_says_once_why_it_waits_and_notices_a_change_in_another_file(package):
    assert call(package) == (1, COLD)
    assert call(package) == (1, WARM)
    (package / "inner.py").write_text(INNER.format(22))
    assert call(package) == (22, COLD)


def test_a_read_only_install_is_warm_also_after_an_upgrade_and_with_no_home(package):
    call(package)
    assert call(package, ["site", "home"]) == (1, WARM)
    assert not list((package.parents[1] / "tmp").iterdir())
    assert call(package, ["site"]) == (1, WARM)
    (package / "inner.py").write_text(INNER.format(22))
    call(package)
    assert call(package, ["site"]) == (22, WARM)


def test_the_trial_training_needs_only_what_pips_build_has(tmp_path):
    """pip hides its failure, and the wheel would then have no compiled kernels."""
    manifest = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
    project = manifest["project"]
    users = names(chain(project["dependencies"], *project["optional-dependencies"].values()))
    lacking = (
        users - names(manifest["build-system"]["requires"]) - WITH_SCIKIT_LEARN - {"emg_ie_ros"}
    )
    modules = [m for m, homes in packages_distributions().items() if names(homes) <= lacking]
    assert "rosbags" in modules
    program = (
        f"import pathlib, sys; sys.modules.update(dict.fromkeys({modules}));"
        "from emg_ie_ros.cli.warming import warm; sys.exit(warm(pathlib.Path()))"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert len((tmp_path / "decisions.csv").read_text().splitlines()) > 1000


def test_no_kind_of_model_needs_a_kernel_that_the_install_left_out(tmp_path):
    program = """
import gc, pathlib
from numba.core.dispatcher import Dispatcher
import emg_ie_ros as emg
from emg_ie_ros.cli.warming import warm
from emg_ie_ros.devices.wearer import Wearer
from emg_ie_ros.model.decoding.live import prepare

def used():
    kernels = [each for each in gc.get_objects() if type(each) in Dispatcher.__subclasses__()]
    return {(each, types) for each in kernels for types in each.signatures}

warm(pathlib.Path())
warmed, wearer = used(), Wearer(3)
held, swept = wearer.record(("fist", "open"), 3), wearer.record_sweeps()
for recording, options in [(held, {}), (held, {"method": "lda"}), (swept, {"follow": "cues"})]:
    prepare(emg.train(recording, **options), 1.0).model.predict(recording)
assert warmed and used() == warmed, used() - warmed
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def names(requirements):
    return {re.match(r"[\w.-]+", requirement)[0].lower() for requirement in requirements}
