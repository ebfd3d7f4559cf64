import math
from types import SimpleNamespace

import pytest
from numba.core.compiler_lock import global_compiler_lock

from qclattice.support import time_limit as module
from qclattice.support.time_limit import OutOfTime, check_time, seconds_left, time_limit
from qclattice.support.workers import run_all


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(module, "wall_clock", lambda: clock.now)
    return clock


def test_the_sooner_of_two_limits_holds_and_only_in_its_block(clock):
    with time_limit(5), time_limit(None), time_limit(9):
        clock.now = 4.9
        check_time()
        clock.now = 5.1
        with pytest.raises(OutOfTime):
            check_time()
    assert seconds_left() == math.inf


def test_compiling_does_not_count(clock):
    with time_limit(5):
        clock.now = 1
        with global_compiler_lock, global_compiler_lock:
            clock.now = 31
            assert seconds_left() == pytest.approx(4)
        clock.now = 32
        assert seconds_left() == pytest.approx(3)


def test_other_threads_keep_the_limit(clock):
    with time_limit(5):
        clock.now = 2
        assert run_all(seconds_left, [(), ()], jobs=2) == pytest.approx([3, 3])
