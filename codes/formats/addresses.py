"""The address tables of DVB-S2 and its kin, for repeat-accumulate codes.

A line has the checks of the first of z message bits. Each further bit adds m / z to them, mod m.
The m parity bits follow the message, and each is in its own check and the next.
"""

from functools import partial

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..structure import recognise
from ..tanner_graph import TannerGraph
from .choice import Reading
from .contents import Facts, Found, Options, check_stated_sizes, found
from .sizes import stated
from .table import Numbers, without_counts, without_padding

_USUAL_Z = 360
_FEWEST_ADDRESSES = 3  # Every standard gives a message bit at least so many checks.


def address_reading(numbers: Numbers, options: Options, facts: Facts) -> Reading | None:
    """Possible where the lines get no longer, and reach every check of at least two blocks."""
    z = options.z or facts.z or _USUAL_Z
    lines = _addresses(numbers.filled[_header_height(numbers.filled, z) :])
    weights = [len(line) for line in lines]
    is_falling = weights == sorted(weights, reverse=True)
    if min(weights) < _FEWEST_ADDRESSES or not is_falling or not _are_sets(lines):
        return None
    step = max(map(max, lines)) // z + 1
    if step < 2 or len({address % step for line in lines for address in line}) < step:
        return None
    build = partial(read_addresses, numbers, options, facts)
    return Reading("a DVB-style address table", "--cells addresses", build)


def read_addresses(numbers: Numbers, options: Options, facts: Facts) -> Found:
    z = options.z or facts.z
    if z is None:
        raise InputError(f"an address table needs the bits to a line: give --z, {_USUAL_Z} for DVB")
    header_height = _header_height(numbers.filled, z)
    header = numbers.filled[0] if header_height else []
    lines = _addresses(numbers.filled[header_height:])
    if not all(lines) or not _are_sets(lines):
        raise InputError("each line of an address table lists distinct checks, from 0")
    is_short = len(lines) > 1 and len(lines[0]) < min(_FEWEST_ADDRESSES, len(lines[1]))
    if is_short and options.labels != "none":
        raise numbers.unlike_the_others(f"the lines below it give k = {(len(lines) - 1) * z}")
    facts = numbers.under_header(header_height, facts)
    code = _code(lines, z, _checks_in_all(lines, z, header, facts))
    base = recognise(code)  # In the standard's order, H is not made of circulants.
    check_stated_sizes(base, z, facts)
    return found(base, options, facts, f"the addresses of {len(lines)} groups of {z} bits")


def _checks_in_all(lines: list[list[int]], z: int, header: list[int], facts: Facts) -> int:
    """The m that the file states, as such or by n, or else the least that holds the addresses."""
    k, largest = len(lines) * z, max(map(max, lines))
    length = stated(facts.sizes, "n")
    candidates = [size - k for size in header] + ([length.value - k] if length else [])
    candidates += [size.value for size in facts.sizes if size.kind in ("m", "rows")]
    if fitting := [m for m in candidates if m > largest and m % z == 0]:
        return fitting[0]
    m = (largest // z + 1) * z
    if not length:
        warn(f"the addresses imply n={k + m}; a line 'n = ...' in the file overrides that")
    return m


def _code(lines: list[list[int]], z: int, m: int) -> Code:
    k = len(lines) * z
    check_size(m, k + m, 1, z * sum(map(len, lines)) + 2 * m)
    offsets, parity = np.arange(z), np.arange(m)
    checks = [(address + offsets * (m // z)) % m for line in lines for address in line]
    bits = [index * z + offsets for index, line in enumerate(lines) for _ in line]
    checks, bits = [*checks, parity, parity[1:]], [*bits, k + parity, k + parity[:-1]]
    return Code(TannerGraph.of(np.concatenate(checks), np.concatenate(bits), m, k + m))


def _addresses(lines: list[list[int]]) -> list[list[int]]:
    return [without_padding(line, -1) for line in without_counts(lines)]


def _header_height(lines: list[list[int]], z: int) -> int:
    """1 if the first line has n and k, or the number of lines, and otherwise only sizes."""
    header, rest = without_padding(lines[0], 0, -1), _addresses(lines[1:])
    if not header or not rest or not all(rest):
        return 0
    k, largest = len(rest) * z, max(map(max, rest))
    lengths = [size for size in header if size - k > largest and size % z == 0]
    m = lengths[0] - k if lengths else (largest // z + 1) * z
    sizes = {k + m, k, m, z, m // z, len(rest), max(map(len, rest))}
    is_telling = (lengths and k in header) or (len(header) < _FEWEST_ADDRESSES <= len(rest[0]))
    return int(bool(is_telling) and set(header) <= sizes)


def _are_sets(lines: list[list[int]]) -> bool:
    return all(min(line) >= 0 and len(set(line)) == len(line) for line in lines)
