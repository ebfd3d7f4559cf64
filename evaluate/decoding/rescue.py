"""The second stage: what to try on a frame that belief propagation leaves undecoded.

A code with few checks gets ordered statistics. Any other gets retries, each with a few doubtful
bits forced to certain values. Of the words found, the likeliest by the channel is kept. Everything
is relative to the decoder's own beliefs, and is the same for every frame, so no word is favoured.
"""

from functools import cache

import numpy as np

from ...codes.code import Code
from ...codes.limits import MAX_DENSE_CHECKS
from ...support.arrays import Bits, Flags, Floats, Ints
from ...support.time_limit import check_time
from .ordered_statistics import likeliest_near
from .propagation import Decoded, Method, propagate
from .schedules import Layered

_BATCH_VALUES = 2**22  # So many LLRs are held at once, which bounds the memory.
# Tuned on failures of a length-1144 code in its waterfall. Many short layered runs recover twice
# as many frames as few long ones, and heavy bits are worth forcing because they reach further.
_RETRY = Layered(iterations=40)
_ROUNDS, _RETRIES_A_ROUND = 64, 8
_POOL, _DEGREE_POWER = 24, 3
# So many bits are forced in each round, and the last number holds from there on.
_FORCED = 2, 3, 3, 4, 4, 4, 4, 5
_CERTAIN, _FAINT = np.float32(40), np.float32(1e-30)
# So many retries must end on the likeliest word, since one alone may end on a wrong one nearby.
_AGREEMENT = 2


def rescue(code: Code, method: Method, llrs: Floats, syndromes: Bits | None, out: Decoded) -> None:
    """Improve, in place, the frames of `out` that did not converge."""
    failed = np.flatnonzero(~out.converged)
    size = max(1, _BATCH_VALUES // (_RETRIES_A_ROUND * code.n))
    for first in range(0, len(failed), size):
        check_time()
        frames = failed[first : first + size]
        own = code.syndrome_batch(None if syndromes is None else syndromes[frames], len(frames))
        best = _Likeliest(llrs[frames])
        _, beliefs = propagate(code, method, best.llrs, own, "summed")
        if code.n - code.k <= MAX_DENSE_CHECKS:
            _order_statistics(code, beliefs, own, best)
        else:
            retries = method._replace(schedule=_RETRY)
            out.iterations[frames] += _retry(code, retries, beliefs, own, best)
        found = frames[best.votes > 0]
        out.words[found], out.converged[found] = best.words[best.votes > 0], True
        out.weights[found] = out.words[found].sum(axis=1)


class _Likeliest:
    """For each frame, the likeliest word offered so far, and how often it was."""

    def __init__(self, llrs: Floats) -> None:
        self.llrs, self.words = llrs, np.zeros(llrs.shape, dtype=np.uint8)
        self.votes = np.zeros(len(llrs), dtype=np.int64)

    def offer(self, frames: Ints, words: Bits) -> None:
        changes = words.astype(np.int8) - self.words[frames].astype(np.int8)
        is_better = (changes * self.llrs[frames]).sum(axis=1, dtype=np.float64) < 0
        is_better |= self.votes[frames] == 0
        self.votes[frames] = np.where(is_better, 1, self.votes[frames] + ~changes.any(axis=1))
        self.words[frames[is_better]] = words[is_better]


def _order_statistics(code: Code, beliefs: Floats, syndromes: Bits, best: _Likeliest) -> None:
    """The beliefs order a sparse code's bits best, and the channel those of a dense one."""
    # Integer beliefs can cancel exactly. The channel then breaks the tie, as in the first stage.
    untied = np.where(beliefs == 0, np.sign(best.llrs) * _FAINT, beliefs)
    for order in untied, None:
        words = likeliest_near(code, best.llrs, order, syndromes)
        # It may not be, if no word has the syndrome.
        is_valid = (code.syndrome(words) == syndromes).all(axis=1)
        best.offer(np.flatnonzero(is_valid), words[is_valid])


def _retry(code: Code, method: Method, beliefs: Floats, syndromes: Bits, best: _Likeliest) -> Ints:
    """Returns the iterations that each frame took."""
    doubt = np.abs(beliefs) / np.maximum(code.column_weights, 1) ** _DEGREE_POWER
    pools = np.argsort(doubt, axis=1, kind="stable")[:, :_POOL]
    leanings = np.take_along_axis(np.where(beliefs == 0, best.llrs, beliefs), pools, axis=1)
    iterations = np.zeros(len(beliefs), dtype=np.int64)
    for places, agrees in _patterns(pools.shape[1]):
        if not len(waiting := np.flatnonzero(best.votes < _AGREEMENT)):
            break
        check_time()  # All the retries of one long frame take several seconds.
        llrs = np.repeat(best.llrs[waiting, None], _RETRIES_A_ROUND, axis=1)
        forced = np.where((leanings[waiting][:, places] > 0) == agrees, _CERTAIN, -_CERTAIN)
        np.put_along_axis(llrs, pools[waiting][:, places], forced, axis=2)
        cosets = np.repeat(syndromes[waiting], _RETRIES_A_ROUND, axis=0)
        decoded, _ = propagate(code, method, llrs.reshape(-1, code.n), cosets)
        iterations[waiting] += decoded.iterations.reshape(len(waiting), -1).sum(axis=1)
        for retry in range(_RETRIES_A_ROUND):
            if (converged := decoded.converged[retry::_RETRIES_A_ROUND]).any():
                best.offer(waiting[converged], decoded.words[retry::_RETRIES_A_ROUND][converged])
    return iterations


@cache
def _patterns(pool: int) -> list[tuple[Ints, Flags]]:
    """For each round and retry: places in the pool, and whether each is forced as it leans."""
    rng, patterns = np.random.default_rng(0), list[tuple[Ints, Flags]]()
    for index in range(_ROUNDS):
        forced = _FORCED[min(index, len(_FORCED) - 1)]
        places = np.argsort(rng.random((_RETRIES_A_ROUND, pool)), axis=1)[:, :forced]
        patterns.append((places, rng.random(places.shape) < 0.5))
    return patterns
