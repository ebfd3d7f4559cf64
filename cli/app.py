"""The list of commands, and what becomes of errors and warnings."""

import sys
import warnings
from typing import Annotated, Any

import typer

from . import (
    code_commands,
    floor_command,
    hardware_commands,
    rate_commands,
    score_commands,
    study_commands,
    tune_command,
)
from .help import CommandWithTopics, GroupWithTopics
from .options import Command
from .output import note

app = typer.Typer(
    help="Search for quasi-cyclic LDPC codes and the Construction D' lattices built from them.",
    cls=GroupWithTopics,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"qclattice {version('qclattice')}")
        raise typer.Exit


@app.callback()
def _common_options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def _add(command: Command, name: str | None = None) -> None:
    app.command(name, cls=CommandWithTopics)(command)


_add(study_commands.new)
_add(study_commands.run)
_add(study_commands.dashboard)
_add(study_commands.report)
_add(code_commands.inspect)
_add(score_commands.distance)
_add(score_commands.spectrum)
_add(score_commands.trapping_sets)
_add(rate_commands.simulate)
_add(rate_commands.compare)
_add(tune_command.tune)
_add(floor_command.floor)
_add(hardware_commands.export)
_add(hardware_commands.vectors)
_add(study_commands.reproduce)
_add(code_commands.list_names, "list")


def run() -> None:
    warnings.showwarning = _show_warning
    try:
        app(prog_name="qclattice")
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        _fail("there is not enough memory: try fewer --jobs")
    except ValueError as error:
        from ..support.errors import InputError

        if not isinstance(error, InputError):
            raise
        _fail(str(error))


def _fail(message: str) -> None:
    note(f"error: {message}")
    sys.exit(2)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"note: {message}")
