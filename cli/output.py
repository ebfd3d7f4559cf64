"""Results go to stdout, and progress and notes to stderr."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

Show = Callable[[str, float | None], None]
_LOG_EVERY_SECONDS = 10  # This keeps the log of a long run short.
_BAR_WIDTH = 6  # This leaves a study's status room in 80 columns.
_COMPILING = "compiling kernels, which later runs reuse"
_until_exit = ExitStack()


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
    from ..support.compiling import on_first_compile

    _until_exit.enter_context(
        on_first_compile(lambda: note("Compiling kernels; later runs reuse them."))
    )


@contextmanager
def progress_display() -> Iterator[Show]:
    """Takes a text and the share done: a live bar on a terminal, or else a line now and then."""
    from ..support.compiling import watching_compiles

    display = _bar if sys.stderr.isatty() else _log
    with watching_compiles() as is_compiling, display(is_compiling) as show:
        yield show


@contextmanager
def _log(is_compiling: Callable[[], bool]) -> Iterator[Show]:
    from ..support.tables import wrapped

    due = time.monotonic() + 1

    def log(text: str, share: float | None) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + _LOG_EVERY_SECONDS
            line = text if share is None else f"{share:4.0%} {text}"
            note(_COMPILING if is_compiling() else wrapped(line, indent=5))

    yield log


@contextmanager
def _bar(is_compiling: Callable[[], bool]) -> Iterator[Show]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, Task, TextColumn, TimeElapsedColumn
    from rich.table import Column
    from rich.text import Text

    class Activity(TextColumn):
        """It is drawn from a thread, and so can tell of compiling while no progress is reported."""

        def render(self, task: Task) -> Text:
            return Text(_COMPILING if is_compiling() else task.description)

    columns = TimeElapsedColumn(), BarColumn(_BAR_WIDTH), Activity("", table_column=Column())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        # The total is never reached, since the clock of a finished task would stop.
        task = bar.add_task("starting", total=1.001)
        yield lambda text, share: bar.update(task, description=text, completed=share)
