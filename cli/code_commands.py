"""inspect and list."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .facts import fact_rows
from .options import AsJson, CodeName, Storage, takes_code_options
from .output import note, print_json, print_table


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


def list_names(
    folder: Annotated[
        Path | None, Argument(metavar="[DIR]", help="A folder of studies, such as runs.")
    ] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    """List the bundled studies and the catalogue, or the studies in DIR with their verdicts."""
    if folder:
        return _list_folder(folder, storage, as_json)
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


def _list_folder(folder: Path, storage: str | None, as_json: bool) -> None:
    from ..search.results.collection import study_folders, study_line

    lines = [study_line(each, storage) for each in study_folders(folder)]
    if as_json:
        return print_json({"studies": [line._asdict() for line in lines]})
    rows = [(line.name, line.trials, line.verdict, line.best, line.start) for line in lines]
    print_table([("study", "trials", "the best is", "best", "start"), *rows])
    for line in lines:
        if line.problem:
            note(f"note: {line.name} cannot be read: {line.problem}")
