"""inspect, export and list."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .options import AsJson, Level, takes_code
from .output import note, print_json, print_table


@takes_code
def inspect(
    design: Any,
    cycles: Annotated[int | None, Option(help="Count cycles up to this length.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show a code's size, girth, cycles, ACE and threshold, and a lattice's distance and gain."""
    from ..evaluate import describe

    facts = describe(design, cycles)
    if as_json:
        return print_json(facts)
    by_length = (f"{count} of length {length}" for length, count in facts["cycles"].items())
    rows = [
        ("base matrix", "{} x {}, z={}".format(*facts["shape"], facts["z"])),
        ("n, k", f"{facts['n']}, {facts['k']}"),
        ("rate", f"{facts['rate']:.4f}"),
        ("punctured columns", " ".join(map(str, facts["punctured"]))),
        ("girth", facts["girth"] or "no cycles"),
        ("cycles", ", ".join(by_length)),
        ("least ACE", ", ".join(f"{ace} at length {n}" for n, ace in facts["ace"].items())),
        (
            "PEXIT threshold",
            facts["threshold_db"] is not None and f"{facts['threshold_db']:.2f} dB Eb/N0",
        ),
    ]
    if lattice := facts.get("lattice"):
        lower, upper = lattice["squared_distance"]["lower"], lattice["squared_distance"]["upper"]
        bound = "" if lower == upper else "at least "
        rows += [
            (
                "groups",
                f"{lattice['groups']}, {'with' if lattice['staircase'] else 'no'} staircase",
            ),
            ("k by level", ", ".join(map(str, lattice["k"]))),
            ("d by level", ", ".join(level["text"] for level in lattice["distances"])),
            (
                "balanced distances",
                {True: "yes", False: "no", None: "not known"}[lattice["balanced"]],
            ),
            ("volume", f"2^{lattice['log2_volume']}"),
            ("squared distance", lower if lower == upper else f"{lower} to {upper}"),
            ("coding gain", f"{bound}{lattice['coding_gain_db']:.3f} dB"),
        ]
    print_table(row for row in rows if row[1])


@takes_code
def export(
    design: Any,
    format: Annotated[
        str, Option(help="json, txt, csv, qc, alist, mtx, npz, mat, latex or fplll.")
    ],
    output: Annotated[Path, Option("--output", "-o", help="The file to write.")],
    level: Level = "qc",
) -> None:
    """Write a design, one of its matrices, or a lattice's basis."""
    from .. import codes

    codes.export(design, output, format, level)  # type: ignore[arg-type]
    note(f"Wrote {output}")


def list_names(as_json: AsJson = False) -> None:
    """List the bundled studies and the catalogue."""
    from ..codes import catalogue
    from ..search import bundled_studies

    if as_json:
        return print_json({"studies": bundled_studies(), "codes": catalogue()})
    print_table(
        [("STUDIES", ""), *bundled_studies().items(), ("", ""), ("CODES", ""), *catalogue().items()]
    )
