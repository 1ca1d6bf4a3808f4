"""The classifier node's start, memory and processor time: python -m benchmarks.footprint

It is also started where it can write neither to its install nor to a home folder.
"""

import statistics
import sys
import time
from pathlib import Path

import emg_ie_ros.compiled
from benchmarks.probe import STEP, Armband, Topic, open_node
from benchmarks.stage import Stage, staged, wait_until
from emg_ie_ros.msg import Gesture
from emg_ie_ros.signals.stream import MYO_EMG

STARTS = 5
PLAYED_SECONDS = 20
# In a mount namespace of its own. The first argument is the home, and the next two the install.
READ_ONLY = """
    set -e
    export HOME="$1"
    unset ROS_HOME ROS_LOG_DIR XDG_CACHE_HOME NUMBA_CACHE_DIR
    for folder in "$1" "$2" "$3"; do
        mount --bind "$folder" "$folder"
        mount -o remount,bind,ro "$folder"
    done
    shift 3
    cd "$PWD"
    exec "$@"
"""


def measure(stage: Stage) -> None:
    model, starts = stage.model, []
    for _ in range(1 + STARTS):  # The first fills the caches.
        began = time.monotonic()
        classifier = stage.node("classifier", model=model)
        starts.append(time.monotonic() - began)
        classifier.stop()
    ready = statistics.median(starts[1:])
    stage.check(f"ready, median of {STARTS}", f"{ready:.2f} s", "under 2 s", ready < 2)

    node = open_node(stage)
    armband, gestures = Armband(node), Topic(node, Gesture, "gesture")
    classifier = stage.node("classifier", model=model)
    wait_until(lambda: armband.play(0.5) and gestures.take(), "a decision")
    classifier.process.cpu_percent()
    armband.play(PLAYED_SECONDS)
    percent, megabytes = classifier.process.cpu_percent(), classifier.megabytes
    classifier.stop()
    decided, due = len(gestures.take()), round(PLAYED_SECONDS * MYO_EMG.rate / STEP)
    stage.check("decisions", str(decided), f"{due}", decided >= due)
    stage.check("processor", f"{percent:.1f}% of a core", "under 10%", percent < 10)
    stage.check("memory", f"{megabytes:.0f} MB", "under 250 MB", megabytes < 250)

    home = stage.folder / "home"
    home.mkdir()
    folders = home, sys.prefix, Path(emg_ie_ros.compiled.__file__).parent
    unshare = ["unshare", "--mount", "--map-root-user", "sh", "-c", READ_ONLY, "sh"]
    began = time.monotonic()
    stage.node("classifier", [*unshare, *map(str, folders)], model=model)
    ready = time.monotonic() - began
    wait_until(lambda: armband.play(0.5) and gestures.take(), "a decision")
    stage.show("read-only install and home", f"ready in {ready:.1f} s, and it decides")


if __name__ == "__main__":
    with staged() as stage:
        measure(stage)
