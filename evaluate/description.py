"""The facts about a design that are quick to compute."""

from typing import Any

from ..codes import Design, QCLattice, base_of, format_groups
from .distance.lattice_distance import squared_distance
from .graph.cycles import ace_spectrum, girth
from .graph.threshold import threshold_db

_MOST_THRESHOLD_EDGES = 2000


def describe(design: Design, max_cycle_length: int | None = None) -> dict[str, Any]:
    """The facts about `design` that `qclattice inspect --json` prints.

    They are its sizes, rate, girth, threshold, and cycles up to `max_cycle_length` with their ACE.
    A lattice also has its levels' distances, its volume, and the coding gain that is proven.
    """
    base = base_of(design)
    code, cycles = base.code, ace_spectrum(base.code, max_cycle_length)
    has_threshold = code.k and len(base.edges) <= _MOST_THRESHOLD_EDGES
    facts: dict[str, Any] = {
        "n": code.n,
        "k": code.k,
        "z": base.z,
        "shape": list(base.shape),
        "rate": code.rate,
        "punctured": list(base.punctured),
        "girth": girth(code),
        "cycles": {length: sum(by_ace.values()) for length, by_ace in cycles.items()},
        "ace": {length: min(by_ace) for length, by_ace in cycles.items()},
        "ace_spectrum": cycles,
        "threshold_db": threshold_db(base) if has_threshold else None,
    }
    if isinstance(design, QCLattice):
        distance = squared_distance(design)
        facts["lattice"] = {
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
