"""The trapping set on which a decoding failure lies, and that set's place in the graph."""

from dataclasses import replace

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ...support.time_limit import check_time
from ..graph.orbits import Bitset
from ..scenarios.links import CodeLink
from .frames import is_counted_error
from .known_sets import MAX_SET_SIZE

# Many failures only pass through a trapping set, so the decoder's decisions are examined after each
# of these shares of its iterations.
_EXAMINED_SHARES = 0.1, 0.17, 0.3, 0.55, 1


def failure_sets(link: CodeLink, noise: Floats) -> list[Bitset]:
    """For each failed frame, its wrong bits at the moment when the fewest checks were odd.

    Only moments with an error that the link counts are considered. The set is empty if those bits
    are too many, or leave too many checks odd, for a trapping set.
    """
    code, fewest_odd = link.code, np.full(len(noise), np.inf)
    words = np.zeros((len(noise), code.n), dtype=np.uint8)
    shares = [1] if code.is_dense else _EXAMINED_SHARES  # Ordered statistics has no iterations.
    for iterations in sorted({max(1, round(share * link.decoder.iterations)) for share in shares}):
        check_time()
        shorter = replace(link, decoder=link.decoder.varied(iterations=iterations))
        llrs, decoded = shorter.decode(noise)
        odd = code.syndrome(decoded.words).sum(axis=1)
        is_better = is_counted_error(link, llrs, decoded) & (odd <= fewest_odd)
        words[is_better], fewest_odd[is_better] = decoded.words[is_better], odd[is_better]
    sizes = words.sum(axis=1)
    is_trapping_set = (sizes <= MAX_SET_SIZE) & (fewest_odd <= 2 * np.sqrt(sizes) + 2)
    return [
        tuple(np.flatnonzero(word).tolist()) if is_set else ()
        for word, is_set in zip(words, is_trapping_set.tolist(), strict=True)
    ]


def edges_of(code: Code, bits: Bitset) -> Ints:
    """The edges of the graph at `bits`, as rows (check, bit)."""
    start, checks = code.graph.bit_start, code.graph.bit_checks
    edges = [(check, bit) for bit in bits for check in checks[start[bit] : start[bit + 1]].tolist()]
    return np.array(edges, dtype=np.int64).reshape(-1, 2)


def circulants_of(code: Code, bits: Bitset) -> list[tuple[int, int]]:
    """The cells of the base matrix whose edges join two of `bits`. Staircase rows have no cells."""
    if code.is_dense:
        return []
    edges = edges_of(code, bits)
    is_inner = np.bincount(edges[:, 0], minlength=code.m)[edges[:, 0]] > 1
    in_base = edges[:, 0] < code.m - code.staircase * code.n // code.z
    checks, own_bits = edges[is_inner & in_base].T
    columns = np.delete(np.arange(code.n + len(code.shortened)), list(code.shortened))[own_bits]
    z = code.layer_size or code.z
    return sorted({*zip((checks // z).tolist(), (columns // z).tolist(), strict=True)})
