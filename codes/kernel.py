"""The decorator that turns a function into a cached numba kernel."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so threads and heartbeats run on."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    chosen = numba.config.CACHE_DIR
    # Where no folder is writable, numba raises, and the kernel is compiled in each process.
    with suppress(RuntimeError):
        home = Path(chosen or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        numba.config.CACHE_DIR = str(home / "qclattice" / _digest(function.__code__.co_filename))
        compiled.enable_caching()
    numba.config.CACHE_DIR = chosen
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A piece of a kernel, compiled into its callers."""
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, _nrt=False)(function))


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back when a kernel first has to be compiled, because it is not in the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        called = False

        def on_start(self, started: Any) -> None:
            # numba compiles small helpers of its own even when ours come from the cache.
            ours = started.data["dispatcher"].py_func.__module__.startswith("qclattice")
            if ours and not self.called:
                self.called = True
                callback()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Listener())


@cache
def _digest(file: str) -> str:
    """Hash a module and the siblings that it imports: numba alone misses edits to a callee."""
    source = Path(file).read_text(encoding="utf-8")
    siblings = re.findall(r"^from \.(\w+) import", source, flags=re.MULTILINE)
    digests = [_digest(str(Path(file).with_name(f"{name}.py"))) for name in siblings]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()[:16]
