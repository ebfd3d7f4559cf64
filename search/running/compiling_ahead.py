"""Compiling the decoder on a second core, while a first run compiles its other kernels.

numba compiles one function at a time in a process, and the decoder takes half of that time.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from ...evaluate.decoding.decoder import Decoder
from ...support.compiling import on_first_compile
from ...support.signals import holding_interrupts

# The child imports nothing of the search, which would take a second or two.
# It ends too soon to need the collector of garbage, which would slow compiling down.
_CHILD_PROGRAM = (
    "import gc; gc.disable(); from qclattice.evaluate.scenarios.warm_up import main; main()"
)


@contextmanager
def compiling_ahead(decoder: Decoder, workers: int) -> Iterator[None]:
    """Start that child if a kernel turns out to be missing from the cache, and end it after."""
    with ExitStack() as stack:

        def start_child() -> None:
            settings = json.dumps(decoder.varied(layers=None).changed_settings())
            variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
            # With -P, no file in the user's folder can stand in for a module.
            command = sys.executable, "-P", "-c", _CHILD_PROGRAM, settings
            nowhere = subprocess.DEVNULL
            with suppress(OSError), holding_interrupts():
                child = subprocess.Popen(command, stdout=nowhere, stderr=nowhere, env=variables)
                stack.enter_context(child)
                stack.callback(child.kill)

        if workers > 1:
            stack.enter_context(on_first_compile(start_child))
        yield
