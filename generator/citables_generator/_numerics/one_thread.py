"""Keeping BLAS to one thread.

Its threads wait for each other by spinning. For our small matrices they gain nothing, and on a busy machine they make
each product tens of times slower.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, partial

# The setting belongs to the whole process, so two threads must not save and restore it in turn.
_LOCK = threading.RLock()


@cache
def _limiter() -> Callable[[], AbstractContextManager[object]]:
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        # No value depends on it, so an archive's own requirements leave it out.
        return nullcontext
    return partial(ThreadpoolController().limit, limits=1, user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _LOCK, _limiter()():
        yield
