"""A time limit for a block of work, which long loops inside the block check as they go.

The time that numba spends on compiling does not count, so a first run gives as much as a later one.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from numba.core import event

Result = TypeVar("Result")

wall_clock = time.time  # Other machines of a cluster share this clock, unlike a monotonic one.
_deadline = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """Raised by `check_time` once the time limit has passed."""


class _WorkClock(event.Listener):  # type: ignore[misc]
    """A clock that stands still while any thread of this process compiles."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compilers, self._stopped_at, self._stood_still = 0, 0.0, 0.0

    def read(self) -> float:
        with self._lock:
            return (self._stopped_at if self._compilers else wall_clock()) - self._stood_still

    def on_start(self, started: Any) -> None:
        with self._lock:
            if not self._compilers:
                self._stopped_at = wall_clock()
            self._compilers += 1

    def on_end(self, ended: Any) -> None:
        with self._lock:
            if self._compilers == 1:
                self._stood_still += wall_clock() - self._stopped_at
            self._compilers = max(self._compilers - 1, 0)


_work_clock = _WorkClock()
event.register("numba:compiler_lock", _work_clock)


def work_clock() -> float:
    """Seconds since an arbitrary start, less those that were spent on compiling."""
    return _work_clock.read()


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `check_time` raise in this block after `seconds`, or at an enclosing limit if sooner."""
    own = math.inf if seconds is None else work_clock() + seconds
    token = _deadline.set(min(own, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """The time until the limit, which is infinite outside any `time_limit`."""
    return _deadline.get() - work_clock()


def check_time() -> None:
    if seconds_left() < 0:
        raise OutOfTime


def under_this_limit(function: Callable[..., Result]) -> Callable[..., Result]:
    """Bind `function` to the present limit, so that it keeps it in another thread or process."""
    left = seconds_left()
    return function if math.isinf(left) else partial(_call_until, wall_clock() + left, function)


def _call_until(end: float, function: Callable[..., Result], *arguments: Any) -> Result:
    with time_limit(end - wall_clock()):
        return function(*arguments)
