"""Running work on a Dask cluster. No task runs on the client, and every wait has a time limit.

If just one worker falls silent, its work waits until Dask declares it dead, after the setting `worker-ttl`.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TypeVar

import distributed

from citables_generator._tables.errors import WorkerError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

#: Seconds to wait for the scheduler's reply, and for a sign of life from any worker.
_REPLY, _PATIENCE = 10, 30
_POLL = 1.0
_LOGGERS = "distributed", "tornado", "asyncio"


def _one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


class Cluster:
    def __init__(self, client: distributed.Client, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._heartbeat = 0, 0.0
        self._heard = self._due = time.monotonic()

    def _lost(self) -> WorkerError:
        return WorkerError(f"the scheduler at {self._address} has stopped answering: start it again")

    def _watch(self) -> None:
        """Raise unless the scheduler answers and some worker is alive.

        The scheduler goes on listing a worker for minutes after losing it, so only a new heartbeat is a sign of life.
        """
        if time.monotonic() < self._due:
            return
        if self._client.status != "running":
            raise self._lost()
        try:
            listed = self._client.sync(self._client.scheduler.identity, callback_timeout=_PATIENCE)["workers"]
        except Exception:
            raise self._lost() from None
        now, workers = time.monotonic(), [worker for worker in listed.values() if worker["status"] == "running"]
        self._threads, self._due = sum(worker["nthreads"] for worker in workers), now + _POLL
        if (heartbeat := max((worker["last_seen"] for worker in workers), default=0.0)) > self._heartbeat:
            self._heartbeat, self._heard = heartbeat, now
        elif now - self._heard > _PATIENCE:
            raise WorkerError(f"the scheduler at {self._address} has no workers running: start some with `dask worker`")

    def _finished(self, pending: set[distributed.Future]) -> Iterator[tuple[distributed.Future, object]]:
        """Yield the results that arrive within one poll. If a result is lost, Dask computes it again later."""
        with suppress(TimeoutError):
            for future in distributed.wait(pending, timeout=_POLL, return_when="FIRST_COMPLETED").done:
                yield future, future.result(timeout=_REPLY)

    def results(self, function: Callable[[_Item], _Result], items: Sequence[_Item]) -> Iterator[_Result]:
        waiting, left = iter(items), len(items)
        pending: set[distributed.Future] = set()
        try:
            while left:
                self._watch()
                # A few tasks for each thread keep the workers busy, and their memory small.
                room = max(4 * max(self._threads, 1) - len(pending), 0)
                pending |= {self._client.submit(function, item, pure=False) for item in islice(waiting, room)}
                for future, result in self._finished(pending):
                    pending.remove(future)
                    left -= 1
                    yield result  # type: ignore[misc]
        except WorkerError:
            raise
        except distributed.KilledWorker:
            raise WorkerError("a task killed every worker that it ran on: give the workers more memory") from None
        except (Exception, CancelledError) as error:
            if self._client.status != "running" or isinstance(error, CancelledError | ConnectionError):
                raise self._lost() from None
            remedy = "install the same citables and libraries on the scheduler and every worker"
            raise WorkerError(f"the cluster could not run a task ({_one_line(error)}): {remedy}") from None


@contextmanager
def _unlogged() -> Iterator[None]:
    """Silence Dask's logs, which give pages of tracebacks for a failure that this module reports in one line."""
    loggers = [
        logging.getLogger(name) for name in (*_LOGGERS, *logging.root.manager.loggerDict) if name.startswith(_LOGGERS)
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _client(address: str) -> distributed.Client:
    """Connect to a scheduler, within a time limit.

    Dask waits for ever on a port that accepts and then says nothing, so a thread that can be abandoned connects.
    """
    outcome: Future[distributed.Client] = Future()

    def connect() -> None:
        try:
            # A client that is given a malformed address can be neither used nor closed.
            distributed.comm.get_address_host_port(address)
            outcome.set_result(distributed.Client(address, timeout=_REPLY, set_as_default=False))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    try:
        return outcome.result(timeout=_PATIENCE)
    except Exception as error:
        cause = _one_line(error) if outcome.done() else f"no reply in {_PATIENCE} s"
        raise WorkerError(f"no Dask scheduler answers at {address} ({cause}): check the address") from None


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    with _unlogged():
        client = _client(address)
        try:
            with client.as_current():
                yield Cluster(client, address)
        finally:
            with suppress(Exception):
                client.close(timeout=_REPLY)
