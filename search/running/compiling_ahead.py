"""Compiling the decoder on a second core, while a first run compiles its other kernels.

numba compiles one function at a time in a process, and the decoder takes half of that time.
"""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from subprocess import DEVNULL

from ...evaluate.decoding.decoder import Decoder
from ...support.child_process import child_process
from ...support.compiling import on_first_compile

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
            child = child_process(_CHILD_PROGRAM, settings, stdout=DEVNULL, stderr=DEVNULL)
            with suppress(OSError):
                stack.enter_context(child)

        if workers > 1:
            stack.enter_context(on_first_compile(start_child))
        yield
