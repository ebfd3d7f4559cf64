"""A line a check, with its bits: from 0 or from 1, perhaps padded, or after their count.

A header may give the sizes, on one line or on several. It is one only if each of its numbers is a
size of the code that follows.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..structure import recognise
from ..tanner_graph import TannerGraph
from .choice import Reading, choose_orientation
from .contents import Facts, Found, Options
from .table import Numbers, without_counts, without_padding

_MOST_HEADER_LINES = 4
# A header may give n, m, k, the number of ones, and the largest weights of a row and a column.
_MOST_SIZES = 6
_FEWEST_ALIKE = 4  # So many lines that all rise make one that does not a stranger.


class _Checks(NamedTuple):
    """The bits of each check, from 0. The file counts them from `origin`."""

    bits: list[list[int]]
    origin: int
    header_height: int = 0


def check_reading(numbers: Numbers, options: Options, facts: Facts) -> Reading | None:
    """Possible where every bit is in a check, and evident where each line also rises."""
    try:
        checks = _under_header(numbers).bits
    except InputError:
        return None
    bits = set(chain(*checks))
    reuses_bits = sum(map(len, checks)) > len(bits) > max(map(len, checks))
    if len(bits) != max(bits) + 1 or not reuses_bits or min(map(len, checks)) < 2:
        return None
    rises = all(map(_rises, checks[1:]))  # `read_checks` refuses a first line that does not.
    build = partial(read_checks, numbers, options, facts)
    return Reading("the bits of each check", "--cells checks", build, is_evident=rises)


def read_checks(numbers: Numbers, options: Options, facts: Facts) -> Found:
    checks, origin, header_height = _under_header(numbers)
    if not header_height and options.labels != "none" and _is_a_stranger(checks):
        rest = f"{len(checks) - 1} checks on {max(map(max, checks[1:])) + 1} bits follow"
        raise numbers.unlike_the_others(rest)
    role = f"the bits of each check, from {origin}"
    facts = numbers.under_header(header_height, facts).counting_from(origin)._replace(role=role)
    bits = np.fromiter(chain(*checks), dtype=np.int64)
    shape = len(checks), int(bits.max()) + 1
    check_size(*shape, 1, len(bits))
    rows = np.repeat(np.arange(len(checks)), [len(check) for check in checks])
    code = Code(TannerGraph.of(rows, bits, *shape))
    if options.z and not options.lifting and not _has_circulants(code, options.z):
        warn(f"H is not made of circulants of size {options.z}, and needs no --z")
        options = replace(options, z=None)
    return choose_orientation(code, options, facts)


def _has_circulants(code: Code, z: int) -> bool:
    with suppress(InputError):
        return bool(recognise(code, z))
    return False


def _under_header(numbers: Numbers) -> _Checks:
    lines = numbers.filled
    header: list[int] = []
    for height, line in enumerate(lines[: min(_MOST_HEADER_LINES, len(lines) - 2)], 1):
        header += without_padding(line, 0, -1)
        if len(header) > _MOST_SIZES:
            break
        if len(lines) - height in header or (height == len(header) == 1 < len(lines[1])):
            with suppress(InputError):
                checks = _checks(lines[height:])
                if _gives_sizes(header, checks.bits, len(lines[-1])) and len(checks.bits[0]) > 1:
                    return checks._replace(header_height=height)
    return _checks(lines)


def _checks(lines: list[list[int]]) -> _Checks:
    lines = [without_padding(line, -1) for line in without_counts(lines)]
    if not any(0 in without_padding(line, 0) for line in lines):
        lines = [without_padding(line, 0) for line in lines]
    if not all(lines) or (least := min(map(min, lines))) < 0:
        raise InputError("each line must list the bits of a check, from 0 or from 1")
    for place, line in enumerate(lines):
        if len(set(line)) < len(line):
            raise InputError(f"check {place} lists a bit twice")
    origin = int(least > 0)
    return _Checks([[bit - origin for bit in line] for line in lines], origin)


def _gives_sizes(header: list[int], checks: list[list[int]], padded_width: int) -> bool:
    """Whether the header has m and n, or one of them alone, and otherwise only sizes."""
    column_weights = Counter(chain(*checks))
    m, n, widest = len(checks), max(column_weights) + 1, max(map(len, checks))
    if len(header) == 1:
        return header[0] in (m, n) and min(map(len, checks)) > 1
    sizes = {m, n, n - m, widest, max(column_weights.values()), column_weights.total()}
    sizes |= {padded_width} | {z for z in header if z > 0 and m % z == n % z == 0}
    could_be_a_check = _rises(header) and header[-1] <= n and len(header) >= min(map(len, checks))
    return {m, n} <= set(header) <= sizes and not could_be_a_check


def _is_a_stranger(checks: list[list[int]]) -> bool:
    """Whether the first line has a number as large as n, and is unlike the lines below it."""
    first, *others = checks
    if len(others) < _FEWEST_ALIKE:
        return False
    usual_weight = Counter(map(len, others)).most_common(1)[0][0]
    has_the_count = not {len(others), len(others) - 1}.isdisjoint(first)  # It is now from 0.
    lightest = usual_weight if has_the_count else min(map(len, others))
    is_short = len(first) <= 3 and len(first) < lightest
    is_unsorted = not _rises(first) and all(map(_rises, others))
    return is_unsorted or (is_short and (len(first) == 1 or max(first) >= max(map(max, others))))


def _rises(line: list[int]) -> bool:
    return line == sorted(line)
