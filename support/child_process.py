"""A Python process that lives as long as a block."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .signals import holding_interrupts


@contextmanager
def child_process(program: str, *arguments: str, **streams: Any) -> Iterator[subprocess.Popen[str]]:
    """Run `program` with this process's modules, and kill it at the end. It never sees Ctrl-C."""
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    # With -P, no file in the user's folder can stand in for a module.
    command = sys.executable, "-P", "-c", program, *arguments
    with holding_interrupts():
        child = subprocess.Popen(command, env=variables, text=True, **streams)
    with child:
        try:
            yield child
        finally:
            child.kill()
