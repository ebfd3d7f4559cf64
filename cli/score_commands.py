"""distance, spectrum and trapping-sets."""

from contextlib import suppress
from typing import Annotated, Any

from typer import Context, Option

from .options import AsJson, Checkpoint, Cluster, Jobs, Level, takes_code
from .output import note, print_json, print_table, progress_display

Stopping = Annotated[bool, Option("--stopping", help="Stopping sets in place of codewords.")]


@takes_code
def distance(
    context: Context,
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
    """Prove the minimum distance, with its multiplicity and a witness. Ctrl-C gives bounds.

    Each bit weighs as much as it is sent. With --punctured none, every bit of H weighs 1.
    """
    from .. import evaluate
    from ..evaluate.distance.proof import bounds_by_impulses
    from ..support.tables import wrapped

    code = _code_to_weigh(design, level, context)
    kind: Any = "stopping set" if stopping else "codeword"
    found = evaluate.Distance(0 if code.punctured else 1)
    with evaluate.cluster(cluster), progress_display() as show, suppress(KeyboardInterrupt):

        def report(bounds: evaluate.Distance, weight: int, nodes: int) -> None:
            nonlocal found
            found = bounds
            show(f"distance {bounds}; searching up to weight {weight}: {nodes:,} nodes", None)

        if light:
            found = bounds_by_impulses(code, kind, time or 1.0, seed)
        else:
            found = evaluate.minimum_distance(
                code,
                kind=kind,
                seconds=time,
                threshold=threshold,
                seed=seed,
                jobs=jobs,
                checkpoint=checkpoint,
                progress=report,
            )
    if as_json:
        print_json(found.to_json())
    else:
        print_table(_distance_rows("stopping distance" if stopping else "distance", found, code))
    if found.outlook:
        note(wrapped(found.outlook))


def _code_to_weigh(design: Any, level: str, context: Context) -> Any:
    """`--punctured none` asks for the whole graph, so it undoes a code's rate matching as well."""
    from ..codes import code_at

    code = code_at(design, level)
    is_none = (context.params["punctured"] or "").strip() == "none"
    names_bits = (context.params["punctured_bits"] or "none").strip() != "none"
    return code.whole_graph if is_none and not names_bits else code


def _distance_rows(name: str, found: Any, code: Any) -> list[tuple[str, object]]:
    from ..evaluate.distance.passes import heaviest_weight

    rows = [
        (name, found if found.lower <= heaviest_weight(code) else "none"),
        ("multiplicity", found.multiplicity or "not counted"),
        ("witness", " ".join(map(str, found.witness or ["none"]))),
    ]
    times_sent = {bit: int(code.times_sent[bit]) for bit in found.witness or ()}
    for times in sorted(set(times_sent.values()) - {1}):
        bits = " ".join(str(bit) for bit in times_sent if times_sent[bit] == times)
        rows.append((f"of it, sent {times} times" if times else "of it, not sent", bits))
    return rows


@takes_code
def spectrum(
    context: Context,
    design: Any,
    up_to: Annotated[int | None, Option(help="The largest weight; by default d + 2.")] = None,
    level: Level = "qc",
    stopping: Stopping = False,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Count the codewords, or stopping sets, of each small weight.

    Each bit weighs as much as it is sent. With --punctured none, every bit of H weighs 1.
    """
    from .. import evaluate

    code = _code_to_weigh(design, level, context)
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
