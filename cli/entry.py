"""The start of the process. It imports next to nothing, so as to be ready for Ctrl-C at once."""

import gc
import signal
import sys

_INTERRUPTED = 130
_IMPORT_OBJECTS = 50_000  # between collections: importing numba makes many objects and no garbage


def main() -> None:
    interrupts = []

    def interrupt(number: int, _: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGINT, interrupt)
        signal.signal(signal.SIGTERM, interrupt)  # stop as gently as on Ctrl-C
        sys.unraisablehook = _repeat_a_lost_interrupt
        gc.set_threshold(_IMPORT_OBJECTS)
        from ..support.signals import timing_interrupts
        from .app import run

        with timing_interrupts():
            run()
    except (Exception, KeyboardInterrupt) as error:
        # An extension module turns an interrupt of its import into an error of its own.
        if interrupts or isinstance(error, KeyboardInterrupt):
            sys.exit(_INTERRUPTED)
        raise
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # no Python code is left to be gentle in
        gc.freeze()  # spares the exit a last collection


def _repeat_a_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops an exception in a destructor, or in a callback from LLVM."""
    if not isinstance(lost.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(lost)
        return
    from ..support.signals import repeat_soon

    repeat_soon()
