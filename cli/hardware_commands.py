"""The commands that hand a design to other tools and to hardware."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .options import Level, takes_code
from .output import note


@takes_code
def export(
    design: Any,
    output: Annotated[Path, Option("--output", "-o", help="The file to write.")],
    format: Annotated[
        str | None,
        Option(help="json, txt, csv, qc, alist, mtx, npz, mat, latex or fplll; or by its ending."),
    ] = None,
    level: Level = "qc",
    generator: Annotated[
        bool, Option("--generator", help="G and the message's positions, in place of H.")
    ] = False,
    systematic: Annotated[
        bool, Option("--systematic", help="The G that has the message in the first k bits.")
    ] = False,
) -> None:
    """Write a design, one of its matrices, a generator matrix, or a lattice's basis."""
    from .. import codes

    codes.export(design, output, format, level, generator=generator, systematic=systematic)  # type: ignore[arg-type]
    note(f"Wrote {output}")
