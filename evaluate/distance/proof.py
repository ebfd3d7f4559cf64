"""Exact minimum distance, stopping distance and the first terms of their spectra.

Every weight here is that of the bits sent: a punctured bit weighs 0, and a repeated bit 2 or more.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints
from ...support.checkpoint import Checkpoint
from ...support.errors import InputError
from ...support.time_limit import work_clock
from ...support.workers import job_count
from .dense import lightest_words
from .encodable import can_encode_within
from .light_words import find_light_word
from .partial_word import Kind, Layout
from .passes import Proof, heaviest_weight
from .result import Distance, distance_of
from .tree_search import TreeSearch
from .weight_zero import sets_of_weight_zero

MAX_WEIGHT = 500  # No search goes further, or as many times further as every bit is sent.
_FREE_SET_UP_SECONDS = 1.0  # So much set-up is not timed, or a short limit would prove nothing.
_LARGEST_COUNTED_DIMENSION = 53  # A count above 2^53 would not survive a reader of JSON.
_LARGEST_LISTED_DIMENSION = 16  # A spectrum visits every set of weight 0, with each other set.

Progress = Callable[[Distance, int, int], None]
"""Called with the bounds so far, the weight being searched up to, and the nodes visited for it."""


def minimum_distance(
    code: Code,
    *,
    kind: Kind = "codeword",
    seconds: float | None = None,
    threshold: int | None = None,
    count: bool = True,
    seed: int = 0,
    jobs: int | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
    known: Distance | None = None,
    upper_bound: bool = True,
) -> Distance:
    """The least weight of a nonzero codeword, by branch and bound.

    The time grows two to three times with each unit of weight. With no word, `lower` is n + 1, or
    one more than the bits sent if those are more.

    Args:
        code: Each bit weighs as much as it is sent, so the distance is 0 if a word has only
            punctured bits. Give `code.whole_graph` to count every bit once.
        kind: "stopping set" asks for the lightest set that no check meets just once.
        seconds: Stop after so long, compiling aside, with the bounds proven by then.
        threshold: Stop at the first set below this weight, or once there can be none.
        count: Go on after the bounds meet, to count the lightest sets.
        seed: For the search for a light witness. It changes the time, and never the distance.
        jobs: Threads; by default one for each core.
        checkpoint: A file to save the proof in, and resume it from.
        progress: Called with the bounds, the weight being searched up to, and the nodes visited.
        known: An earlier result for this code and kind, to go on from. It is taken on trust.
        upper_bound: With a `threshold`, whether a good upper bound is wanted too.

    >>> from qclattice.codes import spc_product
    >>> found = minimum_distance(spc_product(3, 4))
    >>> found.lower, found.multiplicity
    (4, 18)
    """
    if seconds is not None and not seconds > 0:
        raise InputError(f"the time limit must be positive, not {seconds}")
    seconds, started = seconds or math.inf, work_clock()
    latest = started + seconds + _FREE_SET_UP_SECONDS
    if settled := _without_search(code, kind, seconds):
        return settled
    by_columns = None
    if code.is_dense and kind == "codeword" and code.whole_graph is code:
        by_columns = lightest_words(code, latest)
        if by_columns.is_exact or by_columns.outlook or by_columns.lower >= (threshold or math.inf):
            return by_columns
    store = Checkpoint(checkpoint, "distance", {"code": code.fingerprint, "kind of set": kind})
    needs_impulses = upper_bound and threshold is not None
    furthest = _furthest_weight(code)
    proof = Proof(code, kind, furthest, job_count(jobs), latest, seed, needs_impulses)
    proof.restore(store.load())
    for earlier in filter(None, [known, by_columns]):
        proof.adopt(earlier)
    proof.deadline = min(work_clock() + seconds, latest)
    while not (is_settled := proof.settles(threshold, count)) and proof.seconds_left > 0:
        if not proof.try_impulse():
            proof.deepen(threshold, count)
        # Saving only between steps keeps an interrupt from storing a half updated proof.
        if store.is_due:
            store.save(proof.state())
        if progress and proof.search:
            progress(proof.bounds(), proof.search.limit, proof.search.nodes)
    store.save(proof.state())
    if is_settled:
        return proof.bounds()
    return replace(proof.bounds(), outlook=proof.outlook(work_clock() - started))


def bounds_by_impulses(code: Code, kind: Kind, seconds: float, seed: int) -> Distance:
    """An upper bound from `find_light_word`, with no search for a lower one."""
    deadline = work_clock() + seconds
    if settled := _without_search(code, kind, seconds):
        return settled
    bounds = distance_of(code, 1, find_light_word(code, deadline - work_clock(), seed))
    outlook = "A longer time may find a lighter word, but only a proof raises the lower bound."
    return replace(bounds, outlook=None if bounds.is_exact else outlook)


def _without_search(code: Code, kind: Kind, seconds: float) -> Distance | None:
    """The result for a code that has no word at all, or has a set of weight 0."""
    may_lack_words = kind == "codeword" and code.n <= code.m
    if may_lack_words and can_encode_within(code, seconds) and not code.k:
        return Distance(heaviest_weight(code) + 1)
    if not (zero := sets_of_weight_zero(code, kind, seconds)):
        return None
    if zero.witness is None:
        outlook = (
            f"Peeling leaves {zero.dimension:,} punctured bits unknown. A longer time "
            "would decide by elimination whether they hold a codeword of weight 0."
        )
        return Distance(0, outlook=outlook)
    is_counted = kind == "codeword" and zero.dimension <= _LARGEST_COUNTED_DIMENSION
    return distance_of(code, 0, zero.witness, 2**zero.dimension - 1 if is_counted else None)


def spectrum(
    code: Code, max_weight: int, *, kind: Kind = "codeword", jobs: int | None = None
) -> dict[int, int]:
    """How many nonzero codewords of `code` have each weight up to `max_weight`, exactly.

    The weights, `kind` and `jobs` are as in `minimum_distance`. Words that differ only in
    punctured bits are counted apart.

    >>> from qclattice.codes import spc_product
    >>> spectrum(spc_product(3, 4), 6)
    {4: 18, 6: 24}
    """
    search = _search_up_to(code, max_weight, kind, jobs)
    zero = sets_of_weight_zero(code, kind, math.inf)
    if zero and zero.dimension > _LARGEST_LISTED_DIMENSION:
        raise InputError(
            f"the punctured bits alone hold {kind}s of weight 0, too many to count a spectrum: "
            "puncture fewer bits, or ask for the whole graph's with --punctured none"
        )
    while search.pending:
        search.advance()
    return search.counts()


def light_codewords(code: Code, max_weight: int, most: int) -> Ints | None:
    """Every nonzero codeword of up to `max_weight` bits, punctured ones included.

    A word is a row of bits padded with -1. The result is None if there are more than `most`.
    """
    search, found = _search_up_to(code.whole_graph, max_weight, "codeword", 1), []
    while search.pending:
        found.append(search.advance())
        if sum(search.counts().values()) > most:
            return None
    words, z = np.concatenate(found)[:, None, :], code.z
    rotated = words // z * z + (words + np.arange(z)[:, None]) % z
    orbits = np.where(words < 0, -1, rotated).reshape(-1, words.shape[-1])
    rows = -np.sort(-orbits)  # The order is falling, so that the padding comes last.
    rows = rows[np.lexsort(rows.T)]
    is_new = np.diff(rows, axis=0, prepend=-2).any(axis=1)
    return rows[is_new]


def _search_up_to(code: Code, max_weight: int, kind: Kind, jobs: int | None) -> TreeSearch:
    if not 1 <= max_weight <= (most := _furthest_weight(code)):
        raise InputError(f"the largest weight must be 1 to {most}, not {max_weight}")
    limit = min(max_weight, heaviest_weight(code))
    return TreeSearch(Layout.of(code, kind), limit, job_count(jobs))


def _furthest_weight(code: Code) -> int:
    return MAX_WEIGHT * int(code.times_sent[code.transmitted_bits].min())
