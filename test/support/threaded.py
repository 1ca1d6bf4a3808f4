"""A helper that has a thread of its own."""

import threading


class Threaded:
    """`with` it, `step` is called over and over. What that raises is raised again at the end."""

    def __enter__(self):
        self._done, self._failure = threading.Event(), None
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.open()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self.close()
        if self._failure:
            raise self._failure

    def open(self):
        """Called before the first step."""

    def close(self):
        """Called after the last."""

    def _run(self):
        try:
            while not self._done.is_set():
                self.step()
        except Exception as error:  # noqa: BLE001 - raised again in the test's own thread.
            self._failure = error
