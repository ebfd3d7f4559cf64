"""The decorator that turns a function into a cached numba kernel."""

import hashlib
import inspect
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache, _CacheLocator
from numba.core.compiler_lock import global_compiler_lock
from numba.core.types.containers import BaseNamedTuple
from numba.extending import overload_method

from .compiling import tell_of_compiles
from .file_lock import locked_if_possible

Function = TypeVar("Function", bound=Callable[..., Any])
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PIECE = {
    "error_model": "numpy",
    "forceinline": True,
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_CACHE_FAULTS = OSError, EOFError, UnpicklingError

tell_of_compiles()


class _LocatorByContent(_CacheLocator):  # type: ignore[misc]
    """Files a kernel under the hash of its source, so that every install of a version shares it.

    numba's own locators go by the path and the time of the source file.
    """

    def __init__(self, function: Callable[..., Any], source_file: str):
        self._py_file, self._line = source_file, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], source_file: str) -> "_LocatorByContent":
        locator = cls(function, source_file)
        locator.ensure_cache_path()
        return locator

    def get_cache_path(self) -> str:
        home = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        return str(Path(home, "qclattice", self.get_source_stamp()))

    def get_source_stamp(self) -> str:
        return source_digest(Path(self._py_file))

    def get_disambiguator(self) -> str:
        return str(self._line)


class _StoreByContent(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_LocatorByContent,)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """The cache only saves time, so a full disk or a damaged file must not stop the work."""

    _impl_class = _StoreByContent

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(*_CACHE_FAULTS):
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(*_CACHE_FAULTS):
            super().save_overload(*arguments)


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so threads and heartbeats run on."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # Where the folder is not writable, the kernel is compiled in each process.
    with suppress(RuntimeError, OSError):
        compiled._cache = _ForgivingCache(function)
        lock_file = Path(compiled._cache.cache_path, f"{function.__name__}.lock")
        compiled.compile = partial(_compile_in_turn, compiled.compile, lock_file)
    return cast(Function, compiled)


def _compile_in_turn(compile_or_load: Callable[[Any], Any], lock_file: Path, signature: Any) -> Any:
    """A process waits for one that is compiling the same kernel, and then finds it in the cache.

    Callers are locked before their callees, and numba's own lock first, so none waits in a circle.
    """
    with global_compiler_lock, locked_if_possible(lock_file):
        return compile_or_load(signature)


def inline(function: Function) -> Function:
    """A piece of a kernel, compiled into its callers."""
    return cast(Function, numba.njit(**_PIECE)(function))


def inline_methods(protocol: type) -> None:
    """Let kernels call the protocol's methods on any named tuple that has them.

    The tuple's class picks the method when the kernel is compiled, so a call costs nothing.
    """
    for name, method in vars(protocol).items():
        if name.startswith("_") or not inspect.isfunction(method):
            continue

        def implementation(self: Any, *_: Any, name: str = name) -> Any:
            return getattr(self.instance_class, name, None)

        implementation.__signature__ = inspect.signature(method)  # type: ignore[attr-defined]
        overload_method(BaseNamedTuple, name, jit_options=_PIECE, strict=False)(implementation)


@cache
def source_digest(module: Path) -> str:
    """Hash a module and all that it imports from the package: numba misses edits to a callee."""
    reached, waiting = {module}, [module]
    while waiting:
        fresh = _imported_by(waiting.pop()) - reached
        reached |= fresh
        waiting += fresh
    # Compiled code names the modules of its types, so a module that moves needs a new hash.
    sources = (path.parent.name.encode() + path.read_bytes() for path in sorted(reached))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]


@cache
def _imported_by(module: Path) -> set[Path]:
    """The files behind the module's relative imports, in any folder."""
    files: set[Path] = set()
    for dots, name, members in _RELATIVE_IMPORT.findall(module.read_text(encoding="utf-8")):
        target = module.parents[len(dots) - 1].joinpath(*name.split("."))
        submodules = (target / f"{member}.py" for member in re.findall(r"\w+", members))
        files |= {target.with_suffix(".py"), target / "__init__.py", *submodules}
    return {file for file in files if file.is_file()}
