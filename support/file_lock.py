"""Advisory locks on files. The system frees one when its file is closed, or its process dies."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO


def lock(file: IO[str], shared: bool = False, waits: bool = False) -> None:
    """Raise `BlockingIOError` if another holds the lock, and `OSError` where there are no locks."""
    if sys.platform == "win32":
        raise OSError("no flock here")
    import fcntl

    kind = fcntl.LOCK_SH if shared else fcntl.LOCK_EX
    fcntl.flock(file, kind if waits else kind | fcntl.LOCK_NB)


@contextmanager
def locked_if_possible(path: Path, shared: bool = False) -> Iterator[None]:
    """Wait for the lock, or go without it where the file cannot be made or locked."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock(stack.enter_context(path.open("a")), shared, waits=True)
        yield
