"""The address tables of DVB-S2 and its kin, for repeat-accumulate codes.

A line has the checks of the first of z message bits. Each further bit adds m / z to them, mod m.
The m parity bits follow the message, and each is in its own check and the next.
"""

from functools import partial

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..tanner_graph import TannerGraph
from .choice import Reading
from .contents import Facts, Loaded, Options, from_bits
from .table import Numbers

_USUAL_Z = 360


def address_reading(numbers: Numbers, options: Options, facts: Facts) -> Reading | None:
    """Possible where the lines get no longer, and reach every check of at least two blocks."""
    lines, z = numbers.lists, options.z or facts.z or _USUAL_Z
    weights = [len(line) for line in lines]
    if min(weights) < 3 or weights != sorted(weights, reverse=True) or not _are_sets(lines):
        return None
    step = max(map(max, lines)) // z + 1
    if step < 2 or len({address % step for line in lines for address in line}) < step:
        return None
    build = partial(read_addresses, numbers, options, facts)
    return Reading("a DVB-style address table", "--cells addresses", build)


def read_addresses(numbers: Numbers, options: Options, facts: Facts) -> Loaded:
    lines, z = numbers.lists, options.z or facts.z
    if z is None:
        raise InputError(f"an address table needs the bits to a line: give --z, {_USUAL_Z} for DVB")
    if not all(lines) or not _are_sets(lines):
        raise InputError("each line of an address table lists distinct checks, from 0")
    k, largest = len(lines) * z, max(map(max, lines))
    m = (largest // z + 1) * z if facts.length is None else facts.length - k
    if m <= largest or m % z:
        raise InputError(f"n = {facts.length} does not fit these addresses at z={z}")
    check_size(m, k + m, 1, z * sum(map(len, lines)) + 2 * m)
    if facts.length is None:
        warn(f"the addresses imply n={k + m}; a line 'n = ...' in the file overrides that")
    offsets, parity = np.arange(z), np.arange(m)
    checks = [(address + offsets * (m // z)) % m for line in lines for address in line]
    bits = [index * z + offsets for index, line in enumerate(lines) for _ in line]
    checks, bits = [*checks, parity, parity[1:]], [*bits, k + parity, k + parity[:-1]]
    graph = TannerGraph.of(np.concatenate(checks), np.concatenate(bits), m, k + m)
    return from_bits(Code(graph), Options(), Facts())  # in the standard's order, H is not cyclic


def _are_sets(lines: list[list[int]]) -> bool:
    return all(min(line) >= 0 and len(set(line)) == len(line) for line in lines)
