"""Knowing when kernels are being compiled, in this process or in those that it has started."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from numba.core import event

from .file_lock import lock, locked_if_possible

# This variable names a file on which a process and its children hold a shared lock as they compile.
_WATCHED_FILE = "QCLATTICE_COMPILING"


@contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back when a kernel first has to be compiled in the block, as it is not in the cache."""
    waiting = [callback]

    @contextmanager
    def call_once() -> Iterator[None]:
        if waiting:
            waiting.pop()()
        yield

    with event.install_listener("numba:compile", _AroundCompiles(call_once)):
        yield


@contextmanager
def watching_compiles() -> Iterator[Callable[[], bool]]:
    """Give a test of whether this process is compiling, or one that it starts in the block."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(tempfile.NamedTemporaryFile("w", prefix="qclattice-"))
        except OSError:
            yield lambda: False
            return
        os.environ[_WATCHED_FILE] = file.name
        stack.callback(os.environ.pop, _WATCHED_FILE, None)
        yield lambda: _is_locked(Path(file.name))


class _AroundCompiles(event.Listener):  # type: ignore[misc]
    """Runs the compilation of each of our kernels within a new `context`."""

    def __init__(self, context: Callable[[], Any]) -> None:
        self._context, self._entered = context, list[ExitStack]()

    def on_start(self, started: Any) -> None:
        self._entered.append(ExitStack())
        # numba compiles small helpers of its own even when ours come from the cache.
        if started.data["dispatcher"].py_func.__module__.startswith("qclattice"):
            self._entered[-1].enter_context(self._context())

    def on_end(self, ended: Any) -> None:
        if self._entered:  # Another thread may have started before this listener came.
            self._entered.pop().close()


@contextmanager
def _telling_the_watcher() -> Iterator[None]:
    with ExitStack() as stack:
        if (name := os.environ.get(_WATCHED_FILE)) and Path(name).exists():
            stack.enter_context(locked_if_possible(Path(name), shared=True))
        yield


def _is_locked(path: Path) -> bool:
    try:
        with path.open() as file:
            lock(file)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def tell_of_compiles() -> None:
    """From now on, let `watching_compiles` see this process, here or in its parent."""
    event.register("numba:compile", _AroundCompiles(_telling_the_watcher))
