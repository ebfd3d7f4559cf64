"""Sets to push towards before any failure has been seen.

Splitting can miss a small set that takes over only far down. So sets with few odd checks are grown
in the graph, and ranked by the least push, without other noise, that makes the decoder fail.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Floats, Ints, i64
from ...support.kernel import inline, kernel
from ..decoding.float_math import f32
from ..graph.orbits import Bitset, first_of_orbit, orbit_size
from ..scenarios.channels import Mod2
from ..scenarios.links import CodeLink
from .frames import batches, fails
from .pushes import Target, channel_uses, halfway, symmetry_order

_LARGEST, _OF_EACH_SIZE = 28, 16  # bits in a set, and the sets with the fewest odd checks kept
_GROWTH_WORK = 60_000  # sets grown, times the mean weight of a check: a tenth of a second
_JITTER = 2.5  # in odd checks, so that growth is greedy but not the same each time
_STRONGEST_BPSK, _STRONGEST_MOD2, _BISECTIONS = 3.0, 2.0, 5  # mod 2, a further push comes back
_MOST_SIGNS = 512  # The sign patterns of more channel uses would overflow a float.


def suspects(link: CodeLink, seed: int) -> dict[Bitset, Target]:
    """Their harms are rough, and only good for comparing them. A dense code has no such sets."""
    if link.code.is_dense:
        return {}
    sets, is_mod2 = _grown_sets(link.code, seed), isinstance(link.channel, Mod2)
    uses = [channel_uses(link.code, bits) for bits in sets]
    strongest = _STRONGEST_MOD2 if is_mod2 else _STRONGEST_BPSK
    strengths = [
        strength
        for batch in batches(link, len(sets))
        for strength in _least_failing_strengths(link, uses[batch], strongest).tolist()
    ]
    found, z = {}, symmetry_order(link.code)
    for bits, sent, strength in zip(sets, map(len, uses), strengths, strict=True):
        distance = strength * abs(halfway(link)) * math.sqrt(sent)
        ways = orbit_size(bits, z) * (2.0 ** min(sent, _MOST_SIGNS) if is_mod2 else 1)
        if strength < strongest and (harm := ways * math.erfc(distance / math.sqrt(2)) / 2):
            found[bits] = Target(harm, strength)
    return found


def _least_failing_strengths(link: CodeLink, uses: Sequence[Ints], strongest: float) -> Floats:
    """Bisect, for the channel uses of each set, the least shift that makes the decoder fail."""
    shifts = np.zeros((len(uses), link.n), dtype=f32)
    for row, places in zip(shifts, uses, strict=True):
        row[places] = halfway(link)
    failing = np.full(len(uses), strongest, dtype=f32)
    for halving in range(1, _BISECTIONS + 1):
        weaker = failing - f32(strongest / 2**halving)
        failing = np.where(fails(link, shifts * weaker[:, None]), weaker, failing)
    return failing


def _grown_sets(code: Code, seed: int) -> list[Bitset]:
    rng, size = np.random.default_rng(seed), min(_LARGEST, code.n)
    count = int(_GROWTH_WORK / max(code.row_weights.mean(), 4))
    roots = rng.integers(code.n // code.z, size=count) * code.z
    bits, odd = _grow(code.graph, roots, rng.random((count, size)), rng.random(code.n + count))
    sets: dict[Bitset, None] = {}
    for a in range(1, size + 1):
        fewest_first = np.argsort(odd[:, a - 1], kind="stable")[: 16 * _OF_EACH_SIZE]
        grown = fewest_first[bits[fewest_first, a - 1] >= 0]
        distinct = dict.fromkeys(map(tuple, np.sort(bits[grown, :a]).tolist()))
        enough = len(sets) + _OF_EACH_SIZE
        for each in distinct:
            sets[first_of_orbit(each, symmetry_order(code))] = None
            if len(sets) == enough:
                break
    return list(sets)


@inline
def _flip_checks(graph: TannerGraph, bit: int, is_odd: Ints) -> int:
    """Returns the change in the number of odd checks."""
    change = 0
    for check in graph.bit_checks[graph.bit_start[bit] : graph.bit_start[bit + 1]]:
        change += 1 - 2 * is_odd[check]
        is_odd[check] ^= 1
    return change


@inline
def _odd_check(graph: TannerGraph, members: Ints, is_odd: Ints, chance: float) -> int:
    """Each member has about the same `chance` of giving it."""
    first = int(chance * len(members))
    for step in range(len(members)):
        bit = members[(first + step) % len(members)]
        for check in graph.bit_checks[graph.bit_start[bit] : graph.bit_start[bit + 1]]:
            if is_odd[check]:
                return i64(check)
    return -1


@kernel
def _grow(graph: TannerGraph, roots: Ints, chances: Floats, jitter: Floats) -> tuple[Ints, Ints]:
    """For each root, the bits in the order added, -1 after the last, and the odd checks so far."""
    bits, odd = np.full(chances.shape, -1), np.full(chances.shape, 2**30)
    is_odd = np.zeros(len(graph.check_start), dtype=np.int64)
    is_member = np.zeros(len(graph.bit_start), dtype=np.bool_)
    for row, bit in enumerate(roots):
        size = odd_now = 0
        while bit >= 0 and size < len(chances[row]):
            odd_now += _flip_checks(graph, bit, is_odd)
            bits[row, size], odd[row, size], is_member[bit] = bit, odd_now, True
            check = _odd_check(graph, bits[row, : size + 1], is_odd, chances[row, size])
            size, bit, least = size + 1, -1, np.inf
            for edge in range(graph.check_start[max(check, 0)], graph.check_start[check + 1]):
                other = i64(graph.check_bits[edge])
                cost = _flip_checks(graph, other, is_odd) + _JITTER * jitter[row + other]
                _flip_checks(graph, other, is_odd)
                if cost < least and not is_member[other]:
                    bit, least = other, cost
        for member in bits[row, :size]:
            _flip_checks(graph, member, is_odd)
            is_member[member] = False
    return bits, odd
