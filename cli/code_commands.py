"""inspect, export and list."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .facts import fact_rows
from .options import AsJson, Level, takes_code
from .output import note, print_json, print_table


@takes_code
def inspect(
    design: Any,
    cycles: Annotated[int | None, Option(help="Count cycles up to this length.")] = None,
    threshold: Annotated[bool, Option("--threshold", help="Even where that is slow.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show a code's size, girth, cycles, ACE and threshold, and a lattice's distance and gain."""
    from ..evaluate import describe

    facts = describe(design, cycles, threshold)
    if as_json:
        return print_json(facts)
    print_table(fact_rows(facts))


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


def list_names(as_json: AsJson = False) -> None:
    """List the bundled studies and the catalogue."""
    from ..codes import catalogue
    from ..search import bundled_studies

    if as_json:
        return print_json({"studies": bundled_studies(), "codes": catalogue()})
    print_table(
        [
            ("STUDIES", ""),
            *bundled_studies().items(),
            ("", ""),
            ("CODES", ""),
            *catalogue().items(),
            ("5g-N-K", "5G NR for K bits in N, as in 5g-128-64"),
        ]
    )
