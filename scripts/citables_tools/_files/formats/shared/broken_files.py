"""A broken file can make a reader raise almost any error. Each becomes an `InputError` that names the format."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from citables import InputError


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise InputError(f"it is not a sound {kind} file ({str(error).strip()}): save it again") from None
