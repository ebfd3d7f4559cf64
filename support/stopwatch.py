"""Timing work on kernels, some of which compile only when a rare frame first needs them."""

import time
from collections.abc import Callable
from typing import TypeVar

from numba.core.event import install_timer

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """Its result and its seconds, less those that this process spent on compiling."""
    compiling: list[float] = []
    started = time.perf_counter()
    with install_timer("numba:compiler_lock", compiling.append):
        result = work()
    return result, time.perf_counter() - started - sum(compiling)
