"""distance, spectrum and trapping-sets."""

from contextlib import suppress
from typing import Annotated, Any

from typer import Option

from .options import AsJson, Checkpoint, Cluster, Jobs, Level, takes_code
from .output import print_json, print_table, progress_display

Stopping = Annotated[bool, Option("--stopping", help="Stopping sets in place of codewords.")]


@takes_code
def distance(
    design: Any,
    level: Level = "qc",
    time: Annotated[float | None, Option(help="Seconds, after which bounds are given.")] = None,
    threshold: Annotated[int | None, Option(help="Only decide if it is at least this.")] = None,
    stopping: Stopping = False,
    light: Annotated[bool, Option("--light", help="Only look for a light word; no proof.")] = False,
    seed: Annotated[int, Option(help="For the search for light words.")] = 0,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Prove the minimum distance, with its multiplicity and a witness. Ctrl-C gives bounds."""
    from .. import evaluate
    from ..codes import code_at

    code, found = code_at(design, level), evaluate.Distance(1)
    with evaluate.cluster(cluster), progress_display() as show, suppress(KeyboardInterrupt):

        def report(bounds: evaluate.Distance, weight: int, nodes: int) -> None:
            nonlocal found
            found = bounds
            show(f"distance {bounds}; searching up to weight {weight}: {nodes:,} nodes", None)

        if light:
            found = evaluate.Distance(1, evaluate.find_light_word(code, time or 1.0, seed))
        else:
            found = evaluate.minimum_distance(
                code,
                kind="stopping set" if stopping else "codeword",
                seconds=time,
                threshold=threshold,
                seed=seed,
                jobs=jobs,
                checkpoint=checkpoint,
                progress=report,
            )
    if as_json:
        return print_json(found.to_json())
    rows = [
        (
            "stopping distance" if stopping else "distance",
            found if found.lower <= code.n else "none",
        ),
        ("multiplicity", found.multiplicity or "not counted"),
        ("witness", " ".join(map(str, found.witness or ["none"]))),
    ]
    print_table(rows)


@takes_code
def spectrum(
    design: Any,
    up_to: Annotated[int | None, Option(help="The largest weight; by default d + 2.")] = None,
    level: Level = "qc",
    stopping: Stopping = False,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Count the codewords, or stopping sets, of each small weight."""
    from .. import evaluate
    from ..codes import code_at

    code = code_at(design, level)
    kind: Any = "stopping set" if stopping else "codeword"
    with evaluate.cluster(cluster):
        if up_to is None:
            up_to = evaluate.minimum_distance(code, kind=kind, count=False, jobs=jobs).lower + 2
        counts = evaluate.spectrum(code, up_to, kind=kind, jobs=jobs)
    if as_json:
        return print_json({"up_to": up_to, "spectrum": counts})
    weights = range(min(counts, default=up_to), up_to + 1)
    print_table([("weight", f"{kind}s"), *((weight, counts.get(weight, 0)) for weight in weights)])


@takes_code
def trapping_sets(
    design: Any,
    size: Annotated[int, Option(help="The most bits, a.")] = 8,
    odd: Annotated[int, Option(help="The most odd checks, b.")] = 3,
    members: Annotated[int, Option(help="List the bits of so many orbits of each kind.")] = 0,
    level: Level = "qc",
    as_json: AsJson = False,
) -> None:
    """Count the connected elementary (a, b) trapping sets."""
    from .. import evaluate
    from ..codes import code_at
    from ..evaluate.graph.trapping_sets import counts_and_members

    code = code_at(design, level)
    if members:
        counts, listed = counts_and_members(code, size, odd, members)
    else:
        counts, listed = evaluate.trapping_sets(code, size, odd), {}
    if as_json:
        kinds = [
            {"a": a, "b": b, "count": count} | ({"members": listed[a, b]} if members else {})
            for (a, b), count in counts.items()
        ]
        return print_json({"sets": kinds})
    print_table([("a", "b", "sets"), *((*kind, count) for kind, count in counts.items())])
    for kind, sets in listed.items():
        print(f"\n{kind}, one member of each cyclic orbit:")
        for bits in sets:
            print(" ", *bits)
