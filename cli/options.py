"""Options that several commands share."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from .output import announce_compiling

Command = Callable[..., None]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Jobs = Annotated[int | None, Option(help="Workers; by default one for each core.")]
Seed = Annotated[int, Option(help="The same seed gives the same noise.")]
Level = Annotated[str, Option(help="qc for H_qc, or a lattice's level: 0, 1, ...")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler to do the work.")]
Checkpoint = Annotated[Path | None, Option(help="A file to save progress in, and resume from.")]
Storage = Annotated[str | None, Option(metavar="URL", help="A shared PostgreSQL database.")]
CodeName = Annotated[str, Argument(help="A file, a catalogue name, or a study's folder.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A study's folder.")]


def whole_number(text: str | int) -> int:
    """Also as 1e6, 2.5e5 or 1_000_000."""
    with suppress(ArithmeticError, ValueError):
        number = Decimal(text)
        if abs(number) < 2**63 and number == int(number):
            return int(number)
    raise BadParameter(f"'{text}' is not a whole number below 2^63")


def needs_database(code: str, trial: int | None) -> bool:
    """A study that was killed, or is still running, may not have exported its best yet."""
    from ..codes.loading import BEST_DESIGN, is_study_folder

    return trial is not None or (is_study_folder(code) and not Path(code, BEST_DESIGN).exists())


def _load(
    code: CodeName,
    z: Annotated[int | None, Option("--z", help="Gives the circulant size, or changes it.")] = None,
    lifting: Annotated[str | None, Option(help="How shifts follow z: floor or modulo.")] = None,
    groups: Annotated[str | None, Option(help="Sums of block rows for H1, as in 1+8,4+10.")] = None,
    staircase: Annotated[bool | None, Option(help="Whether a lattice has that row.")] = None,
    trial: Annotated[int | None, Option(help="A trial of the study, in place of its best.")] = None,
    storage: Storage = None,
    table_z: Annotated[int | None, Option(help="The z that a bare table is written for.")] = None,
    cells: Annotated[
        str | None,
        Option(help="What a table holds: shifts, bits, edges, list, checks or addresses."),
    ] = None,
    labels: Annotated[str | None, Option(help="A table's: none, rows, columns or both.")] = None,
    variable: Annotated[str | None, Option(help="Which of a file's matrices to read.")] = None,
    transpose: Annotated[bool | None, Option(help="Whether the file has a row a bit.")] = None,
    lines: Annotated[str | None, Option(metavar="A-B", help="Read only these lines.")] = None,
    shape: Annotated[
        str | None, Option(metavar="RxC", help="Take the numbers as R rows of C.")
    ] = None,
    punctured: Annotated[str | None, Option(help="Block columns not sent, as in 0,1.")] = None,
    punctured_bits: Annotated[str | None, Option(help="Bits not sent, as in 0,90-99.")] = None,
    shortened_bits: Annotated[str | None, Option(help="Bits known to be 0.")] = None,
    sent: Annotated[
        int | None, Option(metavar="N", help="The member of a family that sends N bits.")
    ] = None,
    *,
    on_read: Any = None,
) -> Any:
    from ..codes import load

    announce_compiling()
    source: Any = code
    if needs_database(code, trial):
        from ..search import open_study

        source = open_study(code, storage).design(trial)
    choices: dict[str, Any] = {"lifting": lifting, "cells": cells, "labels": labels}
    return load(
        source,
        z=z,
        table_z=table_z,
        groups=groups,
        staircase=staircase,
        variable=variable,
        transpose=transpose,
        lines=lines,
        shape=shape,
        on_read=on_read,
        punctured=punctured,
        punctured_bits=punctured_bits,
        shortened_bits=shortened_bits,
        sent=sent,
        **choices,
    )


def taking(name: str, make: Callable[..., Any], left_open: int = 0) -> Callable[[Command], Command]:
    """Put the parameters of `make` in place of a command's parameter `name`, which it makes.

    With its first parameters `left_open`, the command gets a function of those. The
    keyword-only parameters are for that function too, and are no options.
    """
    parameters = list(inspect.signature(make).parameters.values())[left_open:]
    options = {each.name: each for each in parameters if each.kind != each.KEYWORD_ONLY}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def wrapper(**arguments: Any) -> None:
            maker = partial(make, **{option: arguments.pop(option) for option in options})
            command(**arguments, **{name: maker if left_open else maker()})

        own = [p for p in inspect.signature(command).parameters.values() if p.name != name]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *options.values())]
        wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
        return wrapper

    return decorate


takes_code = taking("design", _load)
takes_code_options = taking("read", _load, left_open=1)
