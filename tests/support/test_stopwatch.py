import time

import numba

from qclattice.support.stopwatch import timed


def test_compiling_is_off_the_clock():
    started = time.perf_counter()
    result, seconds = timed(numba.njit(lambda: 42))
    assert result == 42
    assert 0 < seconds < (time.perf_counter() - started) / 2
