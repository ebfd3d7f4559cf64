"""inspect and list."""

from typing import Annotated, Any

from typer import Option

from .facts import fact_rows
from .options import AsJson, CodeName, takes_code_options
from .output import print_json, print_table


@takes_code_options
def inspect(
    code: CodeName,
    read: Any,
    cycles: Annotated[int | None, Option(help="Count cycles up to this length.")] = None,
    threshold: Annotated[bool, Option("--threshold", help="Even where that is slow.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show a code's size, girth, cycles, ACE and threshold, and a lattice's distance and gain."""
    from ..evaluate import describe

    parts: list[Any] = []
    facts = describe(read(code, on_read=parts.extend), cycles, threshold)
    facts["read"] = [{"lines": part.lines, "as": part.role} for part in parts]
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
            *(row for row in bundled_studies().items() if not row[0].startswith("girth")),
            ("girthG-JxL", "a full J x L matrix of girth G at the least published z: girth8-4x7"),
            ("girthG-JxL-zZ", "the same at a z of your own"),
            ("", ""),
            ("CODES", ""),
            *catalogue().items(),
            ("5g-N-K", "5G NR for K bits in N, as in 5g-128-64"),
            ("5g-bg1-N-K", "the same on base graph 1, whichever the standard chooses"),
            ("5g-bg2-N-K", "the same on base graph 2"),
        ]
    )
