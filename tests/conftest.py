import signal

import pytest
from hypothesis import HealthCheck, settings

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
