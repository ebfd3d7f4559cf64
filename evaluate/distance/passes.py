"""A proof in progress: passes raise the lower bound, while impulses lower the upper one."""

from collections import Counter
from typing import Any

import numpy as np

from ...codes.code import Code
from ...codes.gf2 import rank
from ...support.errors import warn
from ...support.time_limit import work_clock
from .branching import Branch
from .encodable import some_codeword
from .light_words import lightest_so_far
from .outlook import USUAL_GROWTH, Forecast, Pass
from .partial_word import Kind, Layout, symmetry_of
from .result import Distance, distance_of
from .tree_search import TreeSearch

_FIRST_IMPULSES = 16  # They come before any pass, since a good witness lets passes be skipped.
_IMPULSE_SHARE = 0.02  # After those, this share of the time goes on looking for a lighter witness.
# A code up to this length is searched for so long without them. Most such proofs have ended by
# then, and a first run is spared seconds of compiling the impulses' decoder.
_SHORT_LENGTH, _UNAIDED_SECONDS = 256, 0.25
# Passes are skipped over at most so many bits. A wider gap suggests that a lighter witness exists.
_MOST_SKIPPED_BITS = 4
_MOST_PARITY_CELLS = 2_000_000  # The test for even words eliminates a dense matrix of blocks.


def heaviest_weight(code: Code) -> int:
    """No set is heavier than this, so a lower bound above it says that there is no set."""
    return max(code.n, len(code.transmitted_bits))


class Proof:
    """The bounds so far, and the pass under way as `search`.

    No set of the `kind` may have weight 0. No pass goes past the weight `furthest`.
    The `deadline` is by `work_clock`. It `needs_impulses` if an upper bound is wanted from a search
    that may end before it meets a word.
    """

    def __init__(
        self,
        code: Code,
        kind: Kind,
        furthest: int,
        jobs: int,
        deadline: float,
        seed: int,
        needs_impulses: bool,
    ) -> None:
        self._code, self._layout, self._jobs = code, Layout.of(code, kind), jobs
        self.deadline = deadline
        self._heaviest = heaviest_weight(code)
        self._furthest = min(self._heaviest, furthest)
        self._step = 2 if kind == "codeword" and _has_only_even_words(code) else 1
        self._lower, self._upper = self._step, self._heaviest + 1
        self._witness: tuple[int, ...] | None = None
        self._multiplicity: int | None = None
        self.search: TreeSearch | None = None
        self._passes: list[Pass] = []
        self._whole_graph_state: dict[str, Any] | None = None
        # A codeword is a stopping set too, so impulses serve both kinds.
        self._impulses = lightest_so_far(code, seed, self.seconds_left)
        is_unaided = code.n <= _SHORT_LENGTH and not needs_impulses
        first_word = (some_codeword(code) or None) if is_unaided else next(self._impulses, None)
        self._unaided_seconds = min(_UNAIDED_SECONDS, self.seconds_left / 4) if is_unaided else 0
        self._offer(first_word)
        self._has_words = first_word is not None
        self._impulses_tried, self._impulse_seconds, self._started = 1, 0.0, work_clock()

    @property
    def seconds_left(self) -> float:
        return self.deadline - work_clock()

    def bounds(self) -> Distance:
        return distance_of(self._code, self._lower, self._witness, self._multiplicity)

    def settles(self, threshold: int | None, count: bool) -> bool:
        """Whether the bounds answer what was asked, or can be improved no further."""
        if threshold is not None and self._lower >= threshold:
            return True
        if threshold is not None and self._witness and self._upper < threshold:
            return True
        if self._lower > self._furthest:
            return True
        return self._multiplicity is not None if count else self._lower == self._upper

    def adopt(self, known: Distance) -> None:
        if known.lower > self._lower:
            self._lower, self.search = known.lower, None
        self._offer(known.witness)
        self._multiplicity = self._multiplicity or known.multiplicity

    def try_impulse(self) -> bool:
        """Look for a lighter witness, unless that has had its share of time. Say if it did."""
        before = work_clock()
        if before - self._started < self._unaided_seconds:
            return False
        is_over_share = self._impulse_seconds > _IMPULSE_SHARE * (before - self._started)
        is_early = (
            self._impulses_tried < _FIRST_IMPULSES and self._impulse_seconds < self.seconds_left
        )
        if not self._has_words or (is_over_share and not is_early):
            return False
        self._offer(next(self._impulses))
        self._impulses_tried += 1
        self._impulse_seconds += work_clock() - before
        return True

    def deepen(self, threshold: int | None, count: bool) -> None:
        """Advance the pass under way by one step, or start the next pass."""
        goal = min(self._upper - (not count), self._furthest, (threshold or self._upper + 1) - 1)
        goal -= goal % self._step
        if self.search is None:
            limit = goal if self._can_skip_to(goal) else self._next_limit
            self.search = TreeSearch(self._layout, limit, self._jobs)
        self.search.limit = min(self.search.limit, goal)
        words = self.search.advance(self.seconds_left)
        if len(words):
            weights = self.search.weights_of(words)
            lightest = words[weights == weights.min()].tolist()
            found = min(tuple(sorted(bit for bit in word if bit >= 0)) for word in lightest)
            # Of equally light sets the first in order is kept, whichever job finds it.
            if (weights.min(), found) < (self._upper, self._witness or ()):
                self._witness, self._upper = found, int(weights.min())
        if not self.search.pending:
            if self.search.limit >= self._upper:
                self._lower, self._multiplicity = self._upper, self.search.counts()[self._upper]
            else:
                self._lower = self.search.limit + self._step
            self._passes.append(Pass(self.search.limit, self.search.seconds))
            self.search = None

    def outlook(self, spent: float) -> str:
        """What a longer time than the seconds `spent` would give."""
        search = self.search
        current = Pass(search.limit, search.seconds) if search else Pass(self._next_limit, 0.0)
        if current.limit < self._upper:
            gives = f"A lower bound of {current.limit + self._step}"
        else:
            gives = "The exact distance with its multiplicity"
        last_limit = self._upper if self._witness else None
        forecast = Forecast(self._passes, current, self._layout.least_weight)
        return forecast.in_words(gives, last_limit, spent)

    def state(self) -> dict[str, Any]:
        search = self.search and {
            "limit": self.search.limit,
            "nodes": self.search.nodes,
            "pending": self.search.pending,
            "tally": [[*key, found] for key, found in self.search.tally.items()],
        }
        state = {**self.bounds().to_json(), "search": search, "weights": "sent"}
        return state | ({"whole graph": self._whole_graph_state} if self._whole_graph_state else {})

    def restore(self, state: dict[str, Any] | None) -> None:
        """Go on from a saved state. One without "weights" counted every bit of the graph once."""
        if state is None:
            return
        witness = state["witness"] and tuple(state["witness"])
        if "weights" not in state and self._code.whole_graph is not self._code:
            warn(
                "the checkpoint's proof counted every bit once, sent or not, so the proof for the "
                'sent bits starts afresh; the old one stays in the file, under "whole graph"'
            )
            self._whole_graph_state = state
            self._offer(witness)
            return
        self._whole_graph_state = state.get("whole graph")
        self._lower, self._multiplicity = state["lower"], state["multiplicity"]
        if witness:
            self._witness, self._upper = witness, self._code.sent_weight(witness)
        if saved := state["search"]:
            self.search = TreeSearch(self._layout, saved["limit"], self._jobs)
            self.search.nodes = saved["nodes"]
            self.search.pending = [
                Branch(tuple(ones), tuple(zeros), *flags)
                for ones, zeros, *flags in saved["pending"]
            ]
            self.search.tally = Counter({(w, r): found for w, r, found in saved["tally"]})

    def _offer(self, word: tuple[int, ...] | None) -> None:
        if word and (weight := self._code.sent_weight(word)) < self._upper:
            self._witness, self._upper = word, weight

    @property
    def _next_limit(self) -> int:
        """The limit of a pass that allows about one more bit than the last."""
        further = (self._layout.least_weight - 1) // self._step * self._step
        return min(self._lower + further, self._upper)

    def _can_skip_to(self, goal: int) -> bool:
        """Whether to skip the passes below `goal`. They only help if the time runs out first."""
        bits = (goal - self._lower) / self._layout.least_weight
        last_seconds = self._passes[-1].seconds if self._passes else 0.0
        return (
            bits <= _MOST_SKIPPED_BITS
            and last_seconds * USUAL_GROWTH ** (bits + 2) < self.seconds_left
        )


def _has_only_even_words(code: Code) -> bool:
    """Whether the bits that are sent an odd number of times form a sum of whole block rows."""
    z = symmetry_of(code)
    if code.staircase and z == code.z:
        return True
    checks, bits = code.ones
    shape = code.m // z + 1, code.n // z
    if shape[0] * shape[1] > _MOST_PARITY_CELLS:
        return False
    sums = np.zeros(shape, dtype=np.int64)
    first = bits % z == 0
    np.add.at(sums, (checks[first] // z, bits[first] // z), 1)
    sums[-1] = code.times_sent[::z]
    return rank(sums) == rank(sums[:-1])
