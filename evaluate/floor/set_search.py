"""A search of the graph for trapping sets and light codewords, before any failure has been seen.

Splitting can miss a small set that dominates only at very low rates. So sets with few odd checks
are grown greedily in the graph. Each is ranked by the least shift of its bits, with no other noise,
that makes the decoder fail.
"""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from ...codes.code import Code
from ...codes.tanner_graph import TannerGraph
from ...support.arrays import Floats, Ints, i64
from ...support.kernel import inline, kernel
from ...support.time_limit import check_time
from ..decoding.float_math import f32
from ..distance.light_words import lightest_so_far
from ..graph.orbits import Bitset, first_of_orbit, orbit_size
from ..scenarios.links import CodeLink
from .frames import batches, fails
from .geometry import channel_uses, decision_boundary, most_in_message, symmetry_order
from .known_sets import MAX_SET_SIZE, KnownSets, SetEstimate

# Sets grow to so many bits, and of each size so many with the fewest odd checks are kept.
_LARGEST_GROWN, _KEPT_OF_EACH_SIZE = 28, 16
# The number of sets grown, times the mean weight of a check. This takes a tenth of a second.
_GROWTH_WORK = 60_000
# A random cost of up to so many odd checks keeps the greedy growth from repeating itself.
_JITTER = 2.5
# The strongest shifts that are tried. Between two boundaries, a stronger one comes back to a 0.
_STRONGEST_ONE_SIDED, _STRONGEST_TWO_SIDED = 3.0, 2.0
_BISECTIONS = 5
# The number of sign patterns on more channel uses than this could overflow a float.
_MOST_SIGNS = 512
# The error-impulse search for a light codeword tries so many impulses.
_IMPULSES = 48


def light_codewords(link: CodeLink) -> list[Bitset]:
    """The lightest codeword that a short search finds, if it is small enough to sample.

    The message determines the word, so any wrong codeword is a message error too.
    """
    lightest: Bitset = ()
    for word in islice(lightest_so_far(link.code, 0), _IMPULSES):
        check_time()
        lightest = word
    is_small = 0 < len(lightest) <= MAX_SET_SIZE
    return [first_of_orbit(lightest, symmetry_order(link.code))] if is_small else []


def candidate_sets(link: CodeLink, seed: int) -> KnownSets:
    """Grown sets on which the decoder can be made to fail. A dense code has none.

    A set's rate is the probability that Gaussian noise shifts its bits that far. It is rough, and
    serves only to compare the sets.
    """
    if link.code.is_dense:
        return {}
    sets, boundary = _grown_sets(link.code, seed), decision_boundary(link)
    uses = [channel_uses(link.code, most_in_message(link, bits)) for bits in sets]
    strongest = _STRONGEST_TWO_SIDED if boundary.is_two_sided else _STRONGEST_ONE_SIDED
    strengths = [
        strength
        for batch in batches(link, len(sets))
        for strength in _least_failing_strengths(link, uses[batch], strongest).tolist()
    ]
    candidates, z = {}, symmetry_order(link.code)
    for bits, sent, strength in zip(sets, map(len, uses), strengths, strict=True):
        distance = strength * abs(boundary.position) * math.sqrt(sent)
        sign_patterns = 2.0 ** min(sent, _MOST_SIGNS) if boundary.is_two_sided else 1
        rate = orbit_size(bits, z) * sign_patterns * math.erfc(distance / math.sqrt(2)) / 2
        if strength < strongest and rate:
            candidates[bits] = SetEstimate(rate, strength)
    return candidates


def _least_failing_strengths(link: CodeLink, uses: Sequence[Ints], strongest: float) -> Floats:
    """Bisect, for the channel uses of each set, the least shift that makes the decoder fail."""
    shifts = np.zeros((len(uses), link.n), dtype=f32)
    for row, places in zip(shifts, uses, strict=True):
        row[places] = decision_boundary(link).position
    failing = np.full(len(uses), strongest, dtype=f32)
    for halving in range(1, _BISECTIONS + 1):
        weaker = failing - f32(strongest / 2**halving)
        failing = np.where(fails(link, shifts * weaker[:, None]), weaker, failing)
    return failing


def _grown_sets(code: Code, seed: int) -> list[Bitset]:
    """Grow many sets from random bits, and keep those of each size with the fewest odd checks."""
    rng, largest = np.random.default_rng(seed), min(_LARGEST_GROWN, code.n)
    count = int(_GROWTH_WORK / max(code.row_weights.mean(), 4))
    roots = rng.integers(code.n // code.z, size=count) * code.z
    bits, odd = _grow(code.graph, roots, rng.random((count, largest)), rng.random(code.n + count))
    sets: dict[Bitset, None] = {}
    for size in range(1, largest + 1):
        fewest_first = np.argsort(odd[:, size - 1], kind="stable")[: 16 * _KEPT_OF_EACH_SIZE]
        grown = fewest_first[bits[fewest_first, size - 1] >= 0]
        distinct = dict.fromkeys(map(tuple, np.sort(bits[grown, :size]).tolist()))
        enough = len(sets) + _KEPT_OF_EACH_SIZE
        for each in distinct:
            sets[first_of_orbit(each, symmetry_order(code))] = None
            if len(sets) == enough:
                break
    return list(sets)


@inline
def _flip_checks(graph: TannerGraph, bit: int, is_odd: Ints) -> int:
    """Flip the parity of each check on `bit`, and return the change in the number of odd ones."""
    change = 0
    for check in graph.bit_checks[graph.bit_start[bit] : graph.bit_start[bit + 1]]:
        change += 1 - 2 * is_odd[check]
        is_odd[check] ^= 1
    return change


@inline
def _random_odd_check(graph: TannerGraph, members: Ints, is_odd: Ints, uniform: float) -> int:
    """An odd check on one of the `members`, which the random number `uniform` picks; or -1."""
    first = int(uniform * len(members))
    for step in range(len(members)):
        bit = members[(first + step) % len(members)]
        for check in graph.bit_checks[graph.bit_start[bit] : graph.bit_start[bit + 1]]:
            if is_odd[check]:
                return i64(check)
    return -1


@kernel
def _grow(graph: TannerGraph, roots: Ints, uniforms: Floats, jitter: Floats) -> tuple[Ints, Ints]:
    """Grow a set from each root, by adding the bit of an odd check that leaves the fewest odd.

    It returns two arrays with a row for each root: the bits in the order in which they were added,
    with -1 after the last, and the number of odd checks after each.
    """
    bits, odd = np.full(uniforms.shape, -1), np.full(uniforms.shape, 2**30)
    is_odd = np.zeros(len(graph.check_start), dtype=np.int64)
    is_member = np.zeros(len(graph.bit_start), dtype=np.bool_)
    for row, bit in enumerate(roots):
        size = odd_now = 0
        while bit >= 0 and size < len(uniforms[row]):
            odd_now += _flip_checks(graph, bit, is_odd)
            bits[row, size], odd[row, size], is_member[bit] = bit, odd_now, True
            check = _random_odd_check(graph, bits[row, : size + 1], is_odd, uniforms[row, size])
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
