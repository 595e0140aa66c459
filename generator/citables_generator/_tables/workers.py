"""Where work runs: joblib's processes on this machine, or its Dask backend on a cluster."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import joblib

from citables_generator._tables.errors import FolderError


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _connect(scheduler: str) -> Any:
    from distributed import Client

    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise FolderError(f"no Dask scheduler answers at {scheduler} ({error}): check the address") from None
    try:
        client.wait_for_workers(1, timeout=30)
    except TimeoutError:
        client.close()
        raise FolderError(f"the scheduler at {scheduler} has no workers: start some with `dask worker`") from None
    return client


@contextmanager
def pool(jobs: int, scheduler: str | None = None) -> Iterator[Any]:
    """A `joblib.Parallel` that yields results as they finish. `jobs` of −1 means every core."""
    with ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(joblib.parallel_config("loky", initializer=_follow, initargs=(os.getpid(),)))
        else:
            stack.enter_context(joblib.parallel_config("dask", client=stack.enter_context(_connect(scheduler))))
        count = jobs if scheduler is None else -1
        yield stack.enter_context(joblib.Parallel(count, return_as="generator_unordered", batch_size=1))
