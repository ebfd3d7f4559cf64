"""Results go to stdout, and progress and notes to stderr."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

_LOG_EVERY_SECONDS = 10  # keeps the log of a long run short


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_now(text: str) -> None:
    print(text, flush=True)


def print_json(value: Any) -> None:
    print(json.dumps(value))


def print_table(rows: Iterable[Sequence[object]]) -> None:
    from ..support.tables import fitted

    print(fitted(rows))


def print_wrapped(text: str, indent: int = 0) -> None:
    from ..support.tables import wrapped

    print(wrapped(text, indent=indent))


@cache
def announce_compiling() -> None:
    """It acts only once, however many codes a command loads."""
    from ..support.kernel import on_first_compile

    on_first_compile(lambda: note("Compiling kernels; later runs reuse them."))


@contextmanager
def progress_display() -> Iterator[Callable[[str, float | None], None]]:
    """Takes a text and the share done: a live bar on a terminal, or else a line now and then."""
    if not sys.stderr.isatty():
        due = time.monotonic() + 1

        def log(text: str, share: float | None) -> None:
            nonlocal due
            if time.monotonic() > due:
                due = time.monotonic() + _LOG_EVERY_SECONDS
                note(text if share is None else f"{share:4.0%} {text}")

        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
    from rich.table import Column

    text = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=False))
    columns = TimeElapsedColumn(), BarColumn(12), text
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("starting", total=1.001)  # a finished task's clock would stop
        yield lambda text, share: bar.update(task, description=text, completed=share)
