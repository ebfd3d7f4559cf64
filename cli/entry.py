"""The start of the process. It imports next to nothing, so as to be ready for Ctrl-C at once."""

import gc
import signal
import sys

_INTERRUPTED = 130
# So many objects are made between collections, since importing numba makes many and no garbage.
_IMPORT_OBJECTS = 50_000


def main() -> None:
    interrupts = []

    def interrupt(number: int, _: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGINT, interrupt)
        # SIGTERM stops a command as gently as Ctrl-C does.
        signal.signal(signal.SIGTERM, interrupt)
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
        # No Python code is left that could stop gently.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        gc.freeze()  # This spares the exit a last collection.


def _repeat_a_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops an exception in a destructor, or in a callback from LLVM."""
    if not isinstance(lost.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(lost)
        return
    from ..support.signals import repeat_soon

    repeat_soon()
