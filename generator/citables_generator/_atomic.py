"""Write a file whole or not at all. Standard library only, so that a light install can use it."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def _is_stream(path: Path) -> bool:
    """A FIFO, a device, or a name for an open descriptor, whatever that leads to."""
    names_a_descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return path.exists() and (names_a_descriptor or not path.is_file())


@contextmanager
def _beside(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    # The name is cut so that the longest one allowed still has room for the rest.
    temporary = target.with_name(f".{target.name[:48]}.{os.urandom(4).hex()}.tmp")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        # It may have taken the mode of a read-only target, and Windows neither replaces nor deletes such a file.
        with suppress(OSError):
            temporary.chmod(0o600)
        temporary.unlink(missing_ok=True)


@contextmanager
def _then_sent(path: Path) -> Iterator[Path]:
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as scratch:
        temporary = Path(scratch, "output")
        temporary.touch()
        yield temporary
        try:
            with temporary.open("rb") as written, path.open("ab" if path.is_file() else "wb") as stream:
                shutil.copyfileobj(written, stream)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file, which takes the place of `path` if the block ends without an error.

    A FIFO or a device is kept, and is sent the finished bytes.
    """
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    with _then_sent(path) if _is_stream(path) else _beside(path) as temporary:
        yield temporary
