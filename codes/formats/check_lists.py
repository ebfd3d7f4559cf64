"""A line a check, with its bits: from 0 or from 1, perhaps padded, or after their count."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from ...support.errors import InputError, warn
from ..code import Code
from ..limits import check_size
from ..structure import recognise
from ..tanner_graph import TannerGraph
from .choice import Reading, choose_orientation
from .contents import Facts, Loaded, Options
from .table import Numbers


def check_reading(numbers: Numbers, options: Options, facts: Facts) -> Reading | None:
    """Possible where every bit is in a check, and evident where each line also rises."""
    try:
        checks = _checks(numbers)
    except InputError:
        return None
    bits = set(chain(*checks))
    reuses_bits = sum(map(len, checks)) > len(bits) > max(map(len, checks))
    if len(bits) != max(bits) + 1 or not reuses_bits or min(map(len, checks)) < 2:
        return None
    rises = all(check == sorted(check) for check in checks)
    build = partial(read_checks, numbers, options, facts)
    return Reading("the bits of each check", "--cells checks", build, is_evident=rises)


def read_checks(numbers: Numbers, options: Options, facts: Facts) -> Loaded:
    checks = _checks(numbers)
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


def _checks(numbers: Numbers) -> list[list[int]]:
    lines = numbers.lists
    if len(lines) > 2 and _gives_sizes(lines[0], lines[1:]):
        lines = lines[1:]
    lines = [_without_padding(line, -1) for line in lines]
    if not any(0 in _without_padding(line, 0) for line in lines):
        lines = [_without_padding(line, 0) for line in lines]
    if not all(lines) or (least := min(map(min, lines))) < 0:
        raise InputError("each line must list the bits of a check, from 0 or from 1")
    for place, line in enumerate(lines):
        if len(set(line)) < len(line):
            raise InputError(f"check {place} lists a bit twice")
    return [[bit - (least > 0) for bit in line] for line in lines]


def _gives_sizes(first: list[int], rest: list[list[int]]) -> bool:
    largest = max(chain(*rest), default=0)
    sizes = sorted([len(rest), largest]), sorted([len(rest), largest + 1])
    return sorted(first) in sizes and all(len(line) > 2 for line in rest)


def _without_padding(line: list[int], pad: int) -> list[int]:
    end = len(line)
    while end and line[end - 1] == pad:
        end -= 1
    return line[:end]
