"""The defaults that make a whole study from a length, for a [protograph] section without `z`.

A [family] gets an objective and a target too.
"""

import math
from typing import Any

from ...codes import InputError
from ...codes.limits import MAX_Z

# Fewer block columns leave little to choose, and more make z too small to avoid short cycles.
_COLUMNS = 14, 32
# A short code gets a z in this range instead, unless that leaves it under 8 block columns.
_SHORT_CODE_Z = 8, 16
# These rates span the capacity of level 0 at noise where the uncoded level errs below 1e-6.
_LATTICE_RATES = [0.42, 0.56]
# A dense level decodes only so many errors, so a longer lattice needs less noise and a higher rate.
_LONG_N, _LONG_RATE, _RATE_PER_DOUBLING, _RATE_SPAN = 10_000, 0.575, 0.07, 0.04
# A point of this many bits takes some three seconds. Lower error rates are extrapolated.
_BITS_PER_POINT, _FEWEST_FRAMES = 12 * 10**7, 20_000
_SPACE = {"column_weight": [1, 10], "hidden": [0, 2], "max_degree_two": 0.75}
_SCORE = {"target_wer": 1e-4, "errors": 50}
# 3GPP judges its graphs at this rate.
_FAMILY_SCORE = {"objectives": ["ebn0"], "target_wer": 1e-2}
_RUN = {"finalists": 3, "confirm_errors": 200}


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """Fill in a study file's tables. Invalid values stay, so that the settings can name them."""
    if "family" in values and isinstance(values.get("score", {}), dict):
        return values | {"score": _FAMILY_SCORE | values.get("score", {})}
    lattice = values.get("lattice")
    sections: list[Any] = [values.get("protograph"), values.get("score", {}), values.get("run", {})]
    if not all(isinstance(each, dict) for each in sections) or "z" in sections[0]:
        return values
    space, score, run = sections
    lengths = space["n"] if isinstance(space.get("n"), list | tuple) else [space.get("n")]
    if not lengths or not all(isinstance(n, int | float) and 4 <= n < 2**31 for n in lengths):
        return values
    if lattice is None and "rate" not in space:
        raise InputError("protograph: a code needs a rate; for a lattice, add a [lattice] section")
    least, most = int(min(lengths)), int(max(lengths))
    small, large = (max(1, min(z, least // 8)) for z in _SHORT_CODE_Z)
    sizes = [
        min(z, MAX_Z) for z in (max(least // _COLUMNS[1], small), max(most // _COLUMNS[0], large))
    ]
    has_groups = isinstance(lattice, dict) and (
        lattice.get("groups", "dense") != "dense" or lattice.get("staircase")
    )
    own = {"z": sizes, "rate": _LATTICE_RATES if has_groups else _dense_rates(most), **_SPACE}
    if has_groups or space.get("dual_diagonal"):
        own |= {"column_weight": [2, 10], "hidden": 0}
    own |= space
    frames = max(_BITS_PER_POINT // most, _FEWEST_FRAMES)
    axis = "esn0" if values.get("link") else "ebn0" if lattice is None else "vnr"
    scoring = {"objectives": [axis], "frames": frames, **_SCORE}
    return values | {"protograph": own, "score": scoring | score, "run": _RUN | run}


def _dense_rates(n: int) -> list[float]:
    lowest = round(
        min(_LONG_RATE + _RATE_PER_DOUBLING * math.log2(n / _LONG_N), 1 - 2 * _RATE_SPAN), 3
    )
    return [max(_LATTICE_RATES[0], lowest), max(_LATTICE_RATES[1], round(lowest + _RATE_SPAN, 3))]
