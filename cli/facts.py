"""What `inspect` prints, as rows of a name and a text."""

from collections.abc import Iterator
from typing import Any

Rows = Iterator[tuple[str, str]]


def fact_rows(facts: dict[str, Any]) -> list[tuple[str, str]]:
    rows = [*(_protograph_rows if facts["z"] is None else _code_rows)(facts)]
    if facts["threshold_db"] is not None:
        rows.append(("PEXIT threshold", f"{facts['threshold_db']:.2f} dB Eb/N0"))
    if "lattice" in facts:
        rows += _lattice_rows(facts["lattice"])
    rows += [(f"{what} left out", why) for what, why in facts["omitted"].items()]
    rows += _reading_rows(facts.get("read", []))
    return [row for row in rows if row[1]]


def _reading_rows(parts: list[dict[str, Any]]) -> Rows:
    """Which lines of the file were read, and as what."""
    for part in parts:
        yield f"read {part['lines']}" if part["lines"] else "read", part["as"]


def _protograph_rows(facts: dict[str, Any]) -> Rows:
    yield "protograph", "{} x {}, {} edges".format(*facts["shape"], facts["edges"])
    yield "design rate", f"{facts['rate']:.4f}"
    yield "punctured columns", " ".join(map(str, facts["punctured"]))
    if cap := facts["girth_cap"]:
        yield "girth in one step", f"at most {cap['girth']}: {cap['cause']}"


def _code_rows(facts: dict[str, Any]) -> Rows:
    yield "base matrix", "{} x {}, z={}".format(*facts["shape"], facts["z"])
    yield "circulants", str(facts["edges"])
    yield "n, k", f"{facts['n']}, {facts['k']}"
    yield "bits sent", str(facts["transmitted"]) if facts["transmitted"] != facts["n"] else ""
    yield "rate", f"{facts['rate']:.4f}"
    # Without circulants they are single bits, and may be too many to list.
    if facts["z"] > 1 or len(facts["punctured"]) < 20:
        yield "punctured columns", " ".join(map(str, facts["punctured"]))
    yield "single bits", ", ".join(f"{n} {kind}" for kind, n in facts["rate_matching"].items() if n)
    yield "columns onto QAM", " ".join(map(str, facts["mapping"]))
    yield "girth", str(facts["girth"] or "no cycles")
    yield "cycles", ", ".join(f"{n} of length {length}" for length, n in facts["cycles"].items())
    yield "least ACE", ", ".join(f"{ace} at length {n}" for n, ace in facts["ace"].items())


def _lattice_rows(lattice: dict[str, Any]) -> Rows:
    lower, upper = lattice["squared_distance"]["lower"], lattice["squared_distance"]["upper"]
    yield "groups", f"{lattice['groups']}, {'with' if lattice['staircase'] else 'no'} staircase"
    yield "k by level", ", ".join(map(str, lattice["k"]))
    yield "d by level", ", ".join(level["text"] for level in lattice["distances"])
    yield "balanced distances", {True: "yes", False: "no", None: "not known"}[lattice["balanced"]]
    yield "volume", f"2^{lattice['log2_volume']}"
    yield "squared distance", str(lower) if lower == upper else f"{lower} to {upper}"
    yield "coding gain", f"{'at least ' * (lower < upper)}{lattice['coding_gain_db']:.3f} dB"
