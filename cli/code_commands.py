"""inspect and list."""

from typing import Annotated, Any

from typer import Option

from .facts import fact_rows
from .options import AsJson, takes_code
from .output import print_json, print_table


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
