"""Mean-shift importance sampling for a level of a lattice that fails through its light codewords.

Half of the frames take a random light word, and shift the mean of the noise on its bits about
halfway to it, with random signs. Belief propagation can also fail far from any codeword, so the
other frames shift a few bits chosen anywhere, or none. A failure is weighted by the ratio of the
true density to that of the whole mixture, so the estimate is unbiased whatever the failures are.

The interval is a normal approximation, which misses failures that are rare among the samples. So a
pilot run comes first: a short plain simulation in strong noise. If few of its failures are
codewords, the code is refused. If many are heavier than the listed words, the next weight is listed
too. The rate of the remaining failures is scaled to the actual noise, as the union bound would be,
and added to the upper end of the interval.
"""

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Flags, Floats, Ints
from ...support.errors import InputError
from ...support.kernel import kernel
from ...support.workers import run_all
from ..decoding.decoder import Decoder
from ..distance.proof import light_codewords, minimum_distance
from ..scenarios.bounds import pairwise_error
from ..scenarios.channels import Mod2
from ..scenarios.links import CodeLink
from ..scenarios.noise import gaussian_noise
from .error_rate import DEVIATIONS, ErrorRate

MAX_DISTANCE = 6  # A level with a larger distance fails on trapping sets first.
_MOST_WORDS = 3_000_000  # Each failure is weighed against every word, which limits their number.
# This share of the frames is shifted towards a word. At one half, a failure's weight is at most
# twice what either part of the mixture would give it alone.
_WORD_SHARE = 0.5
# Each other frame shifts one of these numbers of bits, in the proportions in which they fail.
_RANDOM_SET_SIZES = (0, 2, 3, 3, 4, 4)
# A shift of 0.5 is the likeliest way to a wrong codeword. Belief propagation also fails when the
# bits are shifted unequally, so each bit takes one of these at random.
_MEAN_SHIFTS = np.array([-0.7, -0.55, -0.4, 0.4, 0.55, 0.7])
# A pilot run at this rate takes a tenth of a second, and so many errors give shares to about 6%.
_PILOT_WER, _PILOT_ERRORS = 1e-2, 60
_PILOT_FRAMES = 60_000  # This is ten times what those errors should need.
# At least this share of the pilot run's failures must be codewords. On a code where half of them
# were, sampling gave a third of the true rate.
_CODEWORD_SHARE = 0.75
# This share of its failures may be codewords too heavy to be listed. They fade with the noise.
_HEAVIER_SHARE = 0.3
_BATCH = 256  # The precision is checked after every so many frames.
_FEWEST_FAILURES = 1000  # The sample variance is not trusted with fewer failures.


@dataclass(frozen=True)
class _CodeKey:
    """A code as the key of a cache. A copy of the code on a cluster's worker has an equal key."""

    fingerprint: str
    code: Code = field(compare=False)


class _Pilot(NamedTuple):
    """What the pilot run found.

    Attributes:
        weight: The words up to this weight are listed and sampled.
        sigma: The deviation of the run's noise.
        unlisted: For each higher weight, the rate of the failures that are taken to have it.
    """

    weight: int
    sigma: float
    unlisted: dict[int, float]

    def unlisted_rate(self, sigma: float) -> float:
        return sum(
            rate * pairwise_error(weight, sigma) / pairwise_error(weight, self.sigma)
            for weight, rate in self.unlisted.items()
        )


def can_sample(link: CodeLink) -> bool:
    """Whether the pilot run shows that this method suits the link's code and decoder."""
    return isinstance(_pilot(_key_of(link.code), link.decoder), _Pilot)


def sample_level(
    link: CodeLink, seed: int, errors: int, frames: int, jobs: int
) -> Iterator[ErrorRate]:
    """Sample until as precise as `errors` plain errors (100 give 10%), or for `frames` frames.

    The estimate so far is yielded after each batch.
    """
    pilot = _pilot(_key_of(link.code), link.decoder)
    if isinstance(pilot, str):
        raise InputError(
            f"importance sampling does not suit this code: {pilot}. Simulate it plainly"
        )
    unlisted = pilot.unlisted_rate(link.sigma)
    _sample_batch(link, pilot.weight, seed, 0, 1)  # This compiles before the clock starts.
    started, done, totals = time.perf_counter(), 0, np.zeros(4)
    while done < frames:
        firsts = range(done, min(frames, done + jobs * _BATCH), _BATCH)
        tasks = [(link, pilot.weight, seed, first, min(_BATCH, frames - first)) for first in firsts]
        for sums in run_all(_sample_batch, tasks, jobs):
            totals, done = totals + sums, min(frames, done + _BATCH)
            failures, undetected, total, squares = totals.tolist()
            wer = total / done
            deviation = math.sqrt(max(squares / done - wer**2, 0) / done)
            margin = DEVIATIONS * deviation if failures else 1
            counts = done, int(failures), int(undetected), (int(failures),)
            interval = min(wer, 1.0), max(wer - margin, 0.0), min(wer + margin + unlisted, 1.0)
            seconds = time.perf_counter() - started
            yield ErrorRate(
                "importance", link.sigma, seed, *counts, *interval, seconds, count=link.count
            )
            if failures >= _FEWEST_FAILURES and deviation**2 * errors <= wer**2:
                return


def _key_of(code: Code) -> _CodeKey:
    return _CodeKey(code.fingerprint, code)


@lru_cache(maxsize=4)
def _pilot(key: _CodeKey, decoder: Decoder) -> _Pilot | str:
    """Decide which words to list, or return the reason why sampling would mislead."""
    code = key.code
    if code.repeated or code.is_dense:
        return "it is dense" if code.is_dense else "it repeats bits"
    distance = minimum_distance(
        code.whole_graph, threshold=MAX_DISTANCE + 1, jobs=1, upper_bound=False
    )
    if distance.lower > MAX_DISTANCE or distance.upper is None:
        return f"it needs a distance up to {MAX_DISTANCE}"
    least = minimum_distance(code.whole_graph, count=False, jobs=1).lower
    weight = least + (least < 4)
    while weight <= 2 * MAX_DISTANCE and (words := _light_words(key, weight)) is not None:
        link = CodeLink(code, Mod2(_pilot_sigma(words)), decoder)
        frames, weights, converged = _first_failures(link)
        if converged.sum() < _CODEWORD_SHARE * len(weights):
            share = f"{converged.sum()} of {len(weights)}"
            return f"only {share} failures in a trial run ended on a codeword"
        heavier = weights[converged & (weights > weight)]
        if len(heavier) <= _HEAVIER_SHARE * len(weights):
            # Failures that are no codewords fade about as fast as words of 2 more bits do.
            stuck = [weight + 2] * int((~converged).sum())
            counts = Counter(heavier.tolist() + stuck)
            return _Pilot(weight, link.sigma, {w: n / frames for w, n in counts.items()})
        weight = int(heavier.min())
    return f"it fails on more light words than the {_MOST_WORDS:,} that can be listed"


def _pilot_sigma(words: Ints) -> float:
    """The noise at which the union bound over the `words` is the pilot run's rate."""
    from scipy.optimize import brentq

    counts = np.bincount((words >= 0).sum(axis=1)).tolist()

    def union_bound(sigma: float) -> float:
        return sum(n * pairwise_error(weight, sigma) for weight, n in enumerate(counts))

    return float(brentq(lambda sigma: union_bound(sigma) - _PILOT_WER, 0.01, 1))


def _first_failures(link: CodeLink) -> tuple[int, Ints, Flags]:
    """Return the number of frames sent, each failure's weight, and whether it is a codeword."""
    frames, weights, converged = 0, list[int](), list[bool]()
    while frames < _PILOT_FRAMES and len(weights) < _PILOT_ERRORS:
        _, decoded = link.decode(gaussian_noise(0, frames, _BATCH, link.n))
        wrong = decoded.weights > 0
        weights += decoded.weights[wrong].tolist()
        converged += decoded.converged[wrong].tolist()
        frames += _BATCH
    return frames, np.array(weights, dtype=np.int64), np.array(converged, dtype=np.bool_)


@lru_cache(maxsize=4)
def _light_words(key: _CodeKey, weight: int) -> Ints | None:
    words = light_codewords(key.code, weight, _MOST_WORDS)
    return None if words is None else words.astype(np.int32)


@lru_cache(maxsize=4)
def _words_and_shares(key: _CodeKey, weight: int, sigma: float) -> tuple[Ints, Floats]:
    """The listed words, and probabilities in proportion to their pairwise error rates."""
    words = _light_words(key, weight)
    assert words is not None
    by_weight = np.array([pairwise_error(w, sigma) + 1e-300 for w in range(weight + 1)])
    shares = by_weight[(words >= 0).sum(axis=1)]
    return words, shares / shares.sum()


def _sample_batch(link: CodeLink, weight: int, seed: int, first: int, frames: int) -> Floats:
    """Return four sums: of failures, undetected failures, weights and squared weights."""
    words, shares = _words_and_shares(_key_of(link.code), weight, link.sigma)
    rng, shifts = np.random.default_rng([seed, first]), _MEAN_SHIFTS / link.sigma
    noise = gaussian_noise(seed, first, frames, link.n)
    on_word = rng.random(frames) < _WORD_SHARE
    chosen = words[rng.choice(len(words), size=frames, p=shares)]
    sizes = np.array([size for size in _RANDOM_SET_SIZES if size <= link.n])
    for row, word, use_word, size in zip(
        noise, chosen, on_word, rng.choice(sizes, frames), strict=True
    ):
        bits = word[word >= 0] if use_word else rng.choice(link.n, size, replace=False)
        row[bits] += shifts[rng.integers(len(shifts), size=len(bits))]
    outcome = link.receive(noise)
    wrong = outcome.level == 0
    ratios = np.exp(np.minimum(noise[wrong, :, None] * shifts - shifts**2 / 2, 100)).mean(axis=2)
    # A short word is padded with the index -1, which finds this last column of ones.
    padded = np.column_stack([ratios, np.ones(len(ratios))])
    subsets = [math.comb(link.n, size) for size in sizes]
    anywhere = (_sum_over_subsets(ratios, sizes.max())[:, sizes] / subsets).mean(axis=1)
    weights = 1 / (
        _WORD_SHARE * _mixture_ratios(padded, words, shares) + (1 - _WORD_SHARE) * anywhere
    )
    return np.array(
        [len(weights), outcome.converged[wrong].sum(), weights.sum(), weights @ weights]
    )


@kernel
def _sum_over_subsets(ratios: Floats, largest: int) -> Floats:
    """For each frame and size, the sum over all sets of so many bits of their ratios' product."""
    sums = np.zeros((len(ratios), largest + 1))
    for frame in range(len(ratios)):
        sums[frame, 0] = 1
        for ratio in ratios[frame]:
            for size in range(largest, 0, -1):
                sums[frame, size] += sums[frame, size - 1] * ratio
    return sums


@kernel
def _mixture_ratios(ratios: Floats, words: Ints, shares: Floats) -> Floats:
    """The density of the shifted noise over the true one, for each frame's row of bit ratios."""
    densities = np.zeros(len(ratios))
    for frame in range(len(ratios)):
        row, total = ratios[frame], 0.0
        for word in range(len(words)):
            product = shares[word]
            for i in range(words.shape[1]):
                product *= row[words[word, i]]
            total += product
        densities[frame] = total
    return densities
