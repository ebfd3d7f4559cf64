"""The facts about a design that are quick to compute."""

from typing import Any

from ..codes import BaseMatrix, Design, Protograph, QCLattice, base_of, format_groups
from ..codes.protograph import girth_cap
from .distance.lattice_distance import squared_distance
from .graph.cycles import ace_spectrum, girth, quick_census
from .graph.threshold import edges_of_blocks
from .scenarios.registry import threshold_db

_MOST_THRESHOLD_EDGES = 2000  # The threshold of so many takes a fifth of a second.


def describe(
    design: Design | Protograph, max_cycle_length: int | None = None, threshold: bool = False
) -> dict[str, Any]:
    """The facts about `design` that `qclattice inspect --json` prints.

    They are its sizes, rate, girth, threshold, and cycles up to `max_cycle_length` with their ACE.
    A lattice also has its levels' distances, its volume, and the coding gain that is proven.
    What would take long is left out, and "omitted" says why; `threshold` asks for that anyway.
    """
    if isinstance(design, Protograph):
        return _describe_protograph(design)
    base = base_of(design)
    code, omitted = base.code, _why_no_threshold(base, threshold)
    if max_cycle_length is None:
        cycles, length = quick_census(code)
        if length:
            omitted["cycles"] = f"length {length} and up are slow; --cycles {length} counts on"
    else:
        cycles = ace_spectrum(code, max_cycle_length)
    facts: dict[str, Any] = {
        "n": code.n,
        "k": code.k,
        "z": base.z,
        "shape": list(base.shape),
        "edges": len(base.edges),
        "rate": code.rate,
        "transmitted": len(code.transmitted_bits),
        "punctured": list(base.punctured),
        "rate_matching": {kind: len(bits) for kind, bits in base.rate_matching._asdict().items()},
        "mapping": list(base.mapping),
        "girth": girth(code),
        "cycles": {length: sum(by_ace.values()) for length, by_ace in cycles.items()},
        "ace": {length: min(by_ace) for length, by_ace in cycles.items()},
        "ace_spectrum": cycles,
        "threshold_db": None if "threshold" in omitted else threshold_db(base),
        "omitted": omitted,
    }
    if isinstance(design, QCLattice):
        distance = squared_distance(design)
        facts["lattice"] = {
            "n": design.n,
            "k": list(design.k),
            "groups": format_groups(design),
            "staircase": design.staircase,
            "log2_volume": design.log2_volume,
            "distances": [{**level.to_json(), "text": str(level)} for level in distance.levels],
            "balanced": distance.balanced,
            "squared_distance": {"lower": distance.lower, "upper": distance.upper},
            "coding_gain_db": design.coding_gain_db(distance.lower),
        }
    return facts


def _describe_protograph(protograph: Protograph) -> dict[str, Any]:
    cap, has_rate = girth_cap(protograph.counts), protograph.rate > 0
    omitted = {"cycles": "a protograph has no shifts yet; a study with it as code.base finds some"}
    return {
        **dict.fromkeys(["n", "k", "z", "girth"]),
        "shape": list(protograph.shape),
        "edges": int(protograph.counts.sum()),
        "rate": protograph.rate,
        "punctured": list(protograph.punctured),
        "girth_cap": cap and cap._asdict(),
        "threshold_db": threshold_db(protograph) if has_rate else None,
        "omitted": omitted
        if has_rate
        else omitted | {"threshold": "the design rate is not above 0"},
    }


def _why_no_threshold(base: BaseMatrix, is_wanted: bool) -> dict[str, str]:
    if not base.code.k:
        return {"threshold": "Eb/N0 is undefined without information bits"}
    edges = len(edges_of_blocks(base.code)[0])
    if edges > _MOST_THRESHOLD_EDGES and not is_wanted:
        return {"threshold": f"it is slow on {edges:,} edges; --threshold computes it"}
    return {}
