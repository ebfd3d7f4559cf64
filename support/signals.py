"""Where Ctrl-C may land: not in child processes, and not in code that it would leave broken."""

import _thread
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType, FunctionType

# This is about the time that it takes to leave a callback, or to end a transaction.
_REPEAT_SECONDS = 0.01
# Code that takes longer than this is waiting for something, and is interrupted.
_PATIENCE_SECONDS = 3.0
# A transaction would be left open and locked. A kernel that boxes its result drops the exception.
_FRAGILE = "sqlalchemy", "optuna.storages", "numba.core.serialize"


@contextmanager
def holding_interrupts() -> Iterator[None]:
    """A process started in this block never sees Ctrl-C, even while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def timing_interrupts() -> Iterator[None]:
    """In this block, Ctrl-C and SIGTERM wait until no code is running that cannot take them."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                handler = signal.getsignal(number)
                # A compiled one, such as that of Sage or fpylll, could not be put back.
                if handler is signal.default_int_handler or isinstance(handler, FunctionType):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, _PatientHandler(handler))
        yield


def repeat_soon(number: int = signal.SIGINT) -> None:
    timer = threading.Timer(_REPEAT_SECONDS, _thread.interrupt_main, [number])
    timer.daemon = True
    timer.start()


class _PatientHandler:
    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self._handler = handler
        self._deadline: float | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self._deadline = self._deadline or time.monotonic() + _PATIENCE_SECONDS
        if _is_fragile(frame) and time.monotonic() < self._deadline:
            repeat_soon(number)
        else:
            self._deadline = None
            self._handler(number, frame)


def _is_fragile(frame: FrameType | None) -> bool:
    while frame and not frame.f_globals.get("__name__", "").startswith(_FRAGILE):
        frame = frame.f_back
    return frame is not None
