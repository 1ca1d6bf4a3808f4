"""The product's commands, run as a user runs them."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

EMG_IE = shutil.which("emg-ie", path=f"{Path(sys.executable).parent}:{os.environ['PATH']}")
PATIENCE = 90


def wait_until(condition, what="the condition", seconds=PATIENCE):
    """Poll until `condition()` is true, and return its value. The limit is no speed check."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def ros_arguments(**parameters):
    pairs = (("-p", f"{name}:={value}") for name, value in parameters.items())
    return ["--ros-args", *(word for pair in pairs for word in pair)]


class Process:
    def __init__(self, command, log, **options):
        self._log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **options,
            )

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait_for(self, text):
        wait_until(lambda: text in self.output or self.popen.poll() is not None, repr(text))
        assert text in self.output

    def wait(self):
        return self.popen.wait(PATIENCE)

    def interrupt(self):
        """Press Ctrl-C, and return the exit code."""
        os.killpg(self.popen.pid, signal.SIGINT)
        return self.wait()

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
