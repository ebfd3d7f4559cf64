import fcntl
import hashlib
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher

# No deadline: the first example of a test may compile a kernel.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def python_handles_ctrl_c():
    """Importing fpylll, as some tests do, hands SIGINT to cysignals."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def each_kernel_is_compiled_once():
    """A worker of xdist waits while another compiles a kernel, and then finds it in the cache."""
    compile_or_load = Dispatcher.compile

    def in_turn(kernel, signature):
        if not kernel.py_func.__module__.startswith("qclattice") or not kernel.stats.cache_path:
            return compile_or_load(kernel, signature)
        name = hashlib.sha256(f"{kernel.py_func.__qualname__} {signature}".encode()).hexdigest()
        # Time limits stand still under numba's own lock, so they do not count the wait.
        with global_compiler_lock, Path(kernel.stats.cache_path, f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            return compile_or_load(kernel, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", in_turn)
        yield
