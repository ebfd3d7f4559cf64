"""Exact minimum distance, stopping distance and the first terms of their spectra."""

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import rank
from ...support.arrays import Ints
from ...support.checkpoint import Checkpoint
from ...support.errors import InputError
from ...support.workers import job_count
from .branching import Branch
from .dense import lightest_words
from .light_words import lightest_so_far
from .partial_word import Kind, Layout
from .tree_search import TreeSearch

MAX_WEIGHT = 500
_FIRST_IMPULSES = 16  # come before any pass, since a good witness lets passes be skipped
_IMPULSE_SHARE = 0.02  # of the time goes on looking for a lighter witness
_LONGEST_LEAP = 4  # in weight: a wider gap means that the witness is probably not the lightest
_MOST_PARITY_BLOCKS = 1000  # the test for even words is dense in the block columns
_GROWTH = 2.5  # of the search with each unit of weight, roughly


@dataclass(frozen=True)
class Distance:
    """Bounds on a minimum distance.

    Attributes:
        lower: Proven: there is no lighter set.
        witness: The bits of the lightest set found, if any was.
        multiplicity: How many sets have the least weight, if they were counted.

    >>> str(Distance(lower=3, witness=(0, 4, 7, 9)))
    '3 to 4'
    """

    lower: int
    witness: tuple[int, ...] | None = None
    multiplicity: int | None = None

    @property
    def upper(self) -> int | None:
        """The weight of the witness."""
        return None if self.witness is None else len(self.witness)

    @property
    def is_exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    def __str__(self) -> str:
        if self.is_exact:
            return str(self.lower)
        return f"at least {self.lower}" if self.upper is None else f"{self.lower} to {self.upper}"

    def to_json(self) -> dict[str, Any]:
        """As `qclattice distance --json` prints it."""
        witness = None if self.witness is None else list(self.witness)
        return {
            "lower": self.lower,
            "upper": self.upper,
            "witness": witness,
            "multiplicity": self.multiplicity,
        }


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
) -> Distance:
    """The least weight of a nonzero codeword, by branch and bound. With no word, `lower` is n + 1.

    The time grows two to three times with each unit of weight.

    Args:
        code: Punctured bits count like any other.
        kind: "stopping set" asks for the smallest set that no check meets just once.
        seconds: Stop after so long, with the bounds proven by then.
        threshold: Stop at the first set below this weight, or once there can be none.
        count: Go on after the bounds meet, to count the lightest sets.
        seed: For the search for a light witness. It changes the time, and never the distance.
        jobs: Threads; by default one for each core.
        checkpoint: A file to save the proof in, and resume it from.
        progress: Called with the bounds, the weight being searched up to, and the nodes visited.
        known: An earlier result for this code and kind, to go on from. It is taken on trust.

    >>> from qclattice.codes import spc_product
    >>> found = minimum_distance(spc_product(3, 4))
    >>> found.lower, found.multiplicity
    (4, 18)
    """
    if seconds is not None and not seconds > 0:
        raise InputError(f"the time limit must be positive, not {seconds}")
    if kind == "codeword" and not code.k:
        return Distance(code.n + 1)
    by_columns = Distance(1)
    if code.is_dense and kind == "codeword":
        by_columns = Distance(*lightest_words(code))
        if by_columns.is_exact or by_columns.lower >= (threshold or math.inf):
            return by_columns
    store = Checkpoint(checkpoint, "distance", {"code": code.fingerprint, "kind of set": kind})
    proof = _Proof(code, kind, job_count(jobs), seconds or math.inf, seed)
    proof.restore(store.load())
    if known:
        proof.adopt(known)
    while not proof.settles(threshold, count) and proof.seconds_left > 0:
        if not proof.try_impulse():
            proof.deepen(threshold, count)
        if store.is_due:  # only between steps: an interrupt can leave the proof half updated
            store.save(proof.state())
        if progress and proof.search:
            progress(proof.bounds(), proof.search.limit, proof.search.nodes)
    store.save(proof.state())
    bounds = proof.bounds()
    return replace(bounds, lower=max(bounds.lower, by_columns.lower))


def spectrum(
    code: Code, max_weight: int, *, kind: Kind = "codeword", jobs: int | None = None
) -> dict[int, int]:
    """How many nonzero codewords of `code` have each weight up to `max_weight`, exactly.

    `kind` and `jobs` are as in `minimum_distance`.

    >>> from qclattice.codes import spc_product
    >>> spectrum(spc_product(3, 4), 6)
    {4: 18, 6: 24}
    """
    search = _search_up_to(code, max_weight, kind, jobs)
    while search.pending:
        search.advance()
    return search.counts()


def light_codewords(code: Code, max_weight: int, most: int) -> Ints | None:
    """Every nonzero codeword up to `max_weight`, a row of bits padded with -1; None past `most`."""
    search, found = _search_up_to(code, max_weight, "codeword", 1), []
    while search.pending:
        found.append(search.advance())
        if sum(search.counts().values()) > most:
            return None
    words, z = np.concatenate(found)[:, None, :], code.z
    rotated = words // z * z + (words + np.arange(z)[:, None]) % z
    orbits = np.where(words < 0, -1, rotated).reshape(-1, words.shape[-1])
    rows = -np.sort(-orbits)  # falling, so that the padding comes last
    rows = rows[np.lexsort(rows.T)]
    is_new = np.diff(rows, axis=0, prepend=-2).any(axis=1)
    return rows[is_new]


def _search_up_to(code: Code, max_weight: int, kind: Kind, jobs: int | None) -> TreeSearch:
    if not 1 <= max_weight <= MAX_WEIGHT:
        raise InputError(f"the largest weight must be 1 to {MAX_WEIGHT}, not {max_weight}")
    return TreeSearch(Layout.of(code, kind), min(max_weight, code.n), job_count(jobs))


def _has_only_even_words(code: Code) -> bool:
    """Whether sums of whole block rows show the all-ones vector to be a check."""
    blocks = code.n // code.z
    if code.staircase or blocks > _MOST_PARITY_BLOCKS:
        return code.staircase
    checks, bits = code.ones
    sums = np.zeros((code.m // code.z + 1, blocks), dtype=np.int64)
    first = bits % code.z == 0
    np.add.at(sums, (checks[first] // code.z, bits[first] // code.z), 1)
    sums[-1] = 1
    return rank(sums) == rank(sums[:-1])


class _Proof:
    """Passes of growing weight raise the lower bound, while impulses lower the upper one."""

    def __init__(self, code: Code, kind: Kind, jobs: int, seconds: float, seed: int) -> None:
        self._layout, self._jobs, self._n = Layout.of(code, kind), jobs, code.n
        self._step = 2 if kind == "codeword" and _has_only_even_words(code) else 1
        self._impulses = lightest_so_far(code, seed)  # a codeword is a stopping set too
        self._lower = self._step
        self._witness = next(self._impulses, None)
        self._multiplicity: int | None = None
        self.search: TreeSearch | None = None
        self._tried, self._impulse_seconds, self._pass_seconds = 1, 0.0, 0.0
        # One pass is made off the clock, so that compiling does not use up a short time limit.
        TreeSearch(self._layout, 1, 1).advance()
        self._started, self._seconds = time.monotonic(), seconds

    @property
    def seconds_left(self) -> float:
        return self._started + self._seconds - time.monotonic()

    def bounds(self) -> Distance:
        return Distance(self._lower, self._witness, self._multiplicity)

    def settles(self, threshold: int | None, count: bool) -> bool:
        if threshold is not None and not self._lower < threshold <= self._upper:
            return True
        if self._lower > min(self._n, MAX_WEIGHT):
            return True
        return self._multiplicity is not None if count else self._lower == self._upper

    def adopt(self, known: Distance) -> None:
        if known.lower > self._lower:
            self._lower, self.search = known.lower, None
        self._witness = min(filter(None, [self._witness, known.witness]), key=len, default=None)
        self._multiplicity = self._multiplicity or known.multiplicity

    def try_impulse(self) -> bool:
        """Look for a lighter witness if it is the turn of that. Returns whether it was."""
        now = time.monotonic()
        over_share = self._impulse_seconds > _IMPULSE_SHARE * (now - self._started)
        if self._witness is None or (over_share and self._tried >= _FIRST_IMPULSES):
            return False
        if over_share and self._impulse_seconds > self._seconds / 2:
            return False
        self._witness = min(self._witness, next(self._impulses, self._witness), key=len)
        self._tried += 1
        self._impulse_seconds += time.monotonic() - now
        return True

    def deepen(self, threshold: int | None, count: bool) -> None:
        goal = min(self._upper - (not count), self._n, (threshold or MAX_WEIGHT + 1) - 1)
        goal -= goal % self._step
        if self.search is None:
            # The passes between are needed only as insurance against the time limit.
            gap = goal - self._lower
            leap = (
                gap <= _LONGEST_LEAP
                and self._pass_seconds * _GROWTH ** (gap + 2) < self.seconds_left
            )
            self.search = TreeSearch(self._layout, goal if leap else self._lower, self._jobs)
        self.search.limit = min(self.search.limit, goal)
        words = self.search.advance(self.seconds_left)
        if len(words):
            weights = (words >= 0).sum(axis=1)
            lightest = words[weights == weights.min(), : weights.min()]
            found = tuple(min(np.sort(lightest).tolist()))
            self._witness = min(self._witness or found, found, key=lambda bits: (len(bits), bits))
        if not self.search.pending:
            if self.search.limit >= self._upper:
                self._lower, self._multiplicity = self._upper, self.search.counts()[self._upper]
            else:
                self._lower = self.search.limit + self._step
            self._pass_seconds, self.search = self.search.seconds, None

    def state(self) -> dict[str, Any]:
        search = self.search and {
            "limit": self.search.limit,
            "nodes": self.search.nodes,
            "pending": self.search.pending,
            "tally": [[*key, found] for key, found in self.search.tally.items()],
        }
        return {**self.bounds().to_json(), "search": search}

    def restore(self, state: dict[str, Any] | None) -> None:
        if state is None:
            return
        self._lower, self._multiplicity = state["lower"], state["multiplicity"]
        self._witness = state["witness"] and tuple(state["witness"])
        if saved := state["search"]:
            self.search = TreeSearch(self._layout, saved["limit"], self._jobs)
            self.search.nodes = saved["nodes"]
            self.search.pending = [Branch(*map(tuple, branch)) for branch in saved["pending"]]
            self.search.tally = Counter({(w, r): found for w, r, found in saved["tally"]})

    @property
    def _upper(self) -> int:
        return self._n + 1 if self._witness is None else len(self._witness)
