"""Importance sampling for a level that fails through its light words.

Half of the frames take a random light word and push the noise on its bits about halfway to it, with
random signs. Belief propagation can also fail far from any codeword, so the others push a few bits
chosen anywhere, or none. A failure counts by the ratio of the true density to that of the whole
mixture, so the estimate is unbiased whatever the failures are.

Its interval is a normal approximation, which misses failures that are rare among the samples. So a
short plain run in strong noise comes first. If its failures are mostly no codewords, the code is
refused. If many are heavier than the listed words, the next weight is listed too. What is left is
scaled to the noise at hand, as the union bound would be, and added to the interval's upper end.
"""

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import NormalDist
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
from .error_rate import CONFIDENCE, ErrorRate

MAX_DISTANCE = 6  # a level with a larger one fails on trapping sets first
_MOST_WORDS = 3_000_000  # each failure is weighed against every word
_WORD_SHARE = 0.5  # of the frames; neither half of the mixture can then more than double a weight
_LOOSE_BITS = (0, 2, 3, 3, 4, 4)  # pushed in the others, in the proportions that fail
# Halfway is the likeliest way to a wrong codeword; belief propagation also fails on lopsided noise.
_PUSHES = np.array([-0.7, -0.55, -0.4, 0.4, 0.55, 0.7])
_PILOT_WER, _PILOT_ERRORS = 1e-2, 60  # takes a tenth of a second, and tells shares to about 6%
_PILOT_FRAMES = 60_000  # ten times what those errors should need
_CODEWORD_SHARE = 0.75  # of the pilot's failures; with half, sampling gave a third of the rate
_HEAVIER_SHARE = 0.3  # of them may be unlisted codewords, whose share falls with the noise
_BATCH = 256  # frames between looks at the precision
_FEWEST_FAILURES = 1000  # before the variance is trusted


@dataclass(frozen=True)
class _Subject:
    """A code as the key of a cache, which a copy of it on a cluster's worker matches too."""

    fingerprint: str
    code: Code = field(compare=False)


class _Pilot(NamedTuple):
    """`unlisted` has the rate of failures beyond the words up to `weight`, by their own weight."""

    weight: int
    sigma: float
    unlisted: dict[int, float]

    def unlisted_rate(self, sigma: float) -> float:
        return sum(
            rate * pairwise_error(weight, sigma) / pairwise_error(weight, self.sigma)
            for weight, rate in self.unlisted.items()
        )


def can_sample(link: CodeLink) -> bool:
    return isinstance(_pilot(_subject(link.code), link.decoder), _Pilot)


def sample_level(
    link: CodeLink, seed: int, errors: int, frames: int, jobs: int
) -> Iterator[ErrorRate]:
    """Sample until as precise as `errors` plain errors (100 give 10%), or for `frames` frames.

    Gives the estimate after each batch.
    """
    pilot = _pilot(_subject(link.code), link.decoder)
    if isinstance(pilot, str):
        raise InputError(
            f"importance sampling does not suit this code: {pilot}. Simulate it plainly"
        )
    unlisted = pilot.unlisted_rate(link.sigma)
    _sample_batch(link, pilot.weight, seed, 0, 1)  # compile off the clock
    started, done, totals = time.perf_counter(), 0, np.zeros(4)
    while done < frames:
        firsts = range(done, min(frames, done + jobs * _BATCH), _BATCH)
        tasks = [(link, pilot.weight, seed, first, min(_BATCH, frames - first)) for first in firsts]
        for sums in run_all(_sample_batch, tasks, jobs):
            totals, done = totals + sums, min(frames, done + _BATCH)
            failures, undetected, total, squares = totals.tolist()
            wer = total / done
            deviation = math.sqrt(max(squares / done - wer**2, 0) / done)
            margin = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * deviation if failures else 1
            counts = done, int(failures), int(undetected), (int(failures),)
            interval = min(wer, 1.0), max(wer - margin, 0.0), min(wer + margin + unlisted, 1.0)
            seconds = time.perf_counter() - started
            yield ErrorRate(
                "importance", link.sigma, seed, *counts, *interval, seconds, count=link.count
            )
            if failures >= _FEWEST_FAILURES and deviation**2 * errors <= wer**2:
                return


def _subject(code: Code) -> _Subject:
    return _Subject(code.fingerprint, code)


@lru_cache(maxsize=4)
def _pilot(subject: _Subject, decoder: Decoder) -> _Pilot | str:
    """Which words to list, or why sampling would mislead."""
    code = subject.code
    if code.repeated or code.is_dense:
        return "it is dense" if code.is_dense else "it repeats bits"
    distance = minimum_distance(code.whole_graph, threshold=MAX_DISTANCE + 1, jobs=1)
    if distance.lower > MAX_DISTANCE or distance.upper is None:
        return f"it needs a distance up to {MAX_DISTANCE}"
    least = minimum_distance(code.whole_graph, count=False, jobs=1).lower
    weight = least + (least < 4)
    while weight <= 2 * MAX_DISTANCE and (words := _light_words(subject, weight)) is not None:
        link = CodeLink(code, Mod2(_pilot_sigma(words)), decoder)
        frames, weights, converged = _first_failures(link)
        if converged.sum() < _CODEWORD_SHARE * len(weights):
            share = f"{converged.sum()} of {len(weights)}"
            return f"only {share} failures in a trial run ended on a codeword"
        heavier = weights[converged & (weights > weight)]
        if len(heavier) <= _HEAVIER_SHARE * len(weights):
            stuck = [weight + 2] * int((~converged).sum())  # they thin out about as fast as those
            counts = Counter(heavier.tolist() + stuck)
            return _Pilot(weight, link.sigma, {w: n / frames for w, n in counts.items()})
        weight = int(heavier.min())
    return f"it fails on more light words than the {_MOST_WORDS:,} that can be listed"


def _pilot_sigma(words: Ints) -> float:
    from scipy.optimize import brentq

    counts = np.bincount((words >= 0).sum(axis=1)).tolist()

    def union_bound(sigma: float) -> float:
        return sum(n * pairwise_error(weight, sigma) for weight, n in enumerate(counts))

    return float(brentq(lambda sigma: union_bound(sigma) - _PILOT_WER, 0.01, 1))


def _first_failures(link: CodeLink) -> tuple[int, Ints, Flags]:
    """The frames sent, and for each failure its weight and whether it is a codeword."""
    frames, weights, converged = 0, list[int](), list[bool]()
    while frames < _PILOT_FRAMES and len(weights) < _PILOT_ERRORS:
        _, decoded = link.decode(gaussian_noise(0, frames, _BATCH, link.n))
        wrong = decoded.weights > 0
        weights += decoded.weights[wrong].tolist()
        converged += decoded.converged[wrong].tolist()
        frames += _BATCH
    return frames, np.array(weights, dtype=np.int64), np.array(converged, dtype=np.bool_)


@lru_cache(maxsize=4)
def _light_words(subject: _Subject, weight: int) -> Ints | None:
    words = light_codewords(subject.code, weight, _MOST_WORDS)
    return None if words is None else words.astype(np.int32)


@lru_cache(maxsize=4)
def _words_and_shares(subject: _Subject, weight: int, sigma: float) -> tuple[Ints, Floats]:
    """A word is chosen as often as it causes an error."""
    words = _light_words(subject, weight)
    assert words is not None
    by_weight = np.array([pairwise_error(w, sigma) + 1e-300 for w in range(weight + 1)])
    shares = by_weight[(words >= 0).sum(axis=1)]
    return words, shares / shares.sum()


def _sample_batch(link: CodeLink, weight: int, seed: int, first: int, frames: int) -> Floats:
    """The failures, the undetected ones, and the sums of their weights and squared weights."""
    words, shares = _words_and_shares(_subject(link.code), weight, link.sigma)
    rng, pushes = np.random.default_rng([seed, first]), _PUSHES / link.sigma
    noise = gaussian_noise(seed, first, frames, link.n)
    on_word = rng.random(frames) < _WORD_SHARE
    chosen = words[rng.choice(len(words), size=frames, p=shares)]
    loose = np.array([size for size in _LOOSE_BITS if size <= link.n])
    for row, word, use_word, size in zip(
        noise, chosen, on_word, rng.choice(loose, frames), strict=True
    ):
        bits = word[word >= 0] if use_word else rng.choice(link.n, size, replace=False)
        row[bits] += pushes[rng.integers(len(pushes), size=len(bits))]
    outcome = link.receive(noise)
    wrong = outcome.level == 0
    ratios = np.exp(np.minimum(noise[wrong, :, None] * pushes - pushes**2 / 2, 100)).mean(axis=2)
    padded = np.column_stack([ratios, np.ones(len(ratios))])  # for the -1 after a short word
    subsets = [math.comb(link.n, size) for size in loose]
    anywhere = (_sum_over_subsets(ratios, loose.max())[:, loose] / subsets).mean(axis=1)
    weights = 1 / (_WORD_SHARE * _mixture(padded, words, shares) + (1 - _WORD_SHARE) * anywhere)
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
def _mixture(ratios: Floats, words: Ints, shares: Floats) -> Floats:
    """The density of the pushed noise over the true one, for each frame's row of bit ratios."""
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
