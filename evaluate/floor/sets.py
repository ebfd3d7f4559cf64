"""The set of bits that a failure settles on, and its place in the graph."""

from dataclasses import replace

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ...support.time_limit import check_time
from ..graph.orbits import Bitset
from ..scenarios.links import CodeLink

MOST_BITS = 64
_LOOKS = 0.1, 0.17, 0.3, 0.55, 1  # shares of the iterations: many failures only pass through a set


def settled_sets(link: CodeLink, noise: Floats) -> list[Bitset]:
    """For each failed frame, its wrong bits when the fewest checks are odd.

    The set is empty if that is no trapping set: one that is small, and has few odd checks.
    """
    code, fewest = link.code, np.full(len(noise), np.inf)
    words = np.zeros((len(noise), code.n), dtype=np.uint8)
    looks = _LOOKS[-1:] if code.is_dense else _LOOKS  # ordered statistics has no iterations
    for iterations in sorted({max(1, round(share * link.decoder.iterations)) for share in looks}):
        check_time()
        _, decoded = replace(link, decoder=link.decoder.varied(iterations=iterations)).decode(noise)
        odd = code.syndrome(decoded.words).sum(axis=1)
        is_better = (decoded.weights > 0) & (odd <= fewest)
        words[is_better], fewest[is_better] = decoded.words[is_better], odd[is_better]
    sizes = words.sum(axis=1)
    is_set = (sizes <= MOST_BITS) & (fewest <= 2 * np.sqrt(sizes) + 2)
    return [
        tuple(np.flatnonzero(word).tolist()) * ok
        for word, ok in zip(words, is_set.tolist(), strict=True)
    ]


def edges_of(code: Code, bits: Bitset) -> Ints:
    """A row (check, bit) for each edge at one of `bits`."""
    start, checks = code.graph.bit_start, code.graph.bit_checks
    edges = [(check, bit) for bit in bits for check in checks[start[bit] : start[bit + 1]].tolist()]
    return np.array(edges, dtype=np.int64).reshape(-1, 2)


def circulants_of(code: Code, bits: Bitset) -> list[tuple[int, int]]:
    """The cells of the base matrix whose edges join two of `bits`; the staircase has no cells."""
    if code.is_dense:
        return []
    edges = edges_of(code, bits)
    is_inner = np.bincount(edges[:, 0], minlength=code.m)[edges[:, 0]] > 1
    in_base = edges[:, 0] < code.m - code.staircase * code.n // code.z
    return sorted({(row, column) for row, column in (edges[is_inner & in_base] // code.z).tolist()})
