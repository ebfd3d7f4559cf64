"""The command line. A command parses its arguments, makes one call to the library, and prints.

The library is imported inside the commands, so that `--help` does not wait for numba.
"""

from .entry import main

__all__ = ["main"]
