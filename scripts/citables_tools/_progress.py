"""Progress on standard error: one line rewritten on a terminal, an occasional line in a log."""

import sys
import time


class Progress:
    """Call with the work done and the total. Silent until `delay` seconds have passed."""

    def __init__(self, label: str, delay: float = 0.0) -> None:
        self._label = label
        self._terminal = sys.stderr.isatty()
        self._start = time.monotonic()
        self._due = self._start + delay
        self._shown = False

    def __call__(self, done: float, total: float) -> None:
        now = time.monotonic()
        finished = done >= total
        if now < self._due and not (finished and self._shown):
            return
        self._due = now + (0.2 if self._terminal else 5.0)
        self._shown = not finished
        line = f"{self._label}: {100 if finished else int(100 * done / total)}% ({now - self._start:.0f} s)"
        if self._terminal:
            print(f"\r{line}", end="\n" if finished else "", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)
