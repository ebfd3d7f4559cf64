import signal
import subprocess
import sys
import time

import pytest

from qclattice.support import signals

pytestmark = pytest.mark.usefixtures("python_handles_ctrl_c")


def inside(module, seconds, steps):
    """Ctrl-C in the midst of a function that seems to be the module's."""
    scope = {"__name__": module, "signal": signal, "time": time, "steps": steps}
    exec(f"signal.raise_signal(signal.SIGINT); time.sleep({seconds}); steps.append('end')", scope)
    for _ in range(1000):
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("module", "expected"),
    [("sqlalchemy.pool", ["end"]), ("numba.core.serialize", ["end"]), ("numpy", [])],
)
def test_an_interrupt_waits_for_fragile_code_alone(module, expected):
    steps = []
    with pytest.raises(KeyboardInterrupt), signals.timing_interrupts():
        inside(module, 0.03, steps)
    assert steps == expected


def test_it_does_not_wait_for_ever(monkeypatch):
    monkeypatch.setattr(signals, "_PATIENCE_SECONDS", 0.02)
    steps = []
    with pytest.raises(KeyboardInterrupt), signals.timing_interrupts():
        inside("sqlalchemy.pool", 0.1, steps)
    assert not steps


def test_a_compiled_handler_still_works_during_the_block_and_after_it():
    script = """
import signal, cysignals, pytest
from qclattice.support.signals import timing_interrupts
with pytest.raises(KeyboardInterrupt), timing_interrupts():
    signal.raise_signal(signal.SIGINT)
with pytest.raises(KeyboardInterrupt):
    signal.raise_signal(signal.SIGINT)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
