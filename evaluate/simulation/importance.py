"""Importance sampling for a level that fails through its light words.

Half of the frames take a random light word and push the noise on its bits about halfway to it, with
random signs. Belief propagation can also fail far from any codeword, so the others push a few bits
chosen anywhere, or none. A failure counts by the ratio of the true density to that of the whole
mixture, so the estimate is unbiased whatever the failures are. The interval is a normal
approximation, and would be far too narrow if most failures were rare among the samples. That is so
where H has many 4-cycles, and such codes are refused.
"""

import math
import time
from collections.abc import Iterator
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ...support.kernel import kernel
from ...support.workers import run_all
from ..decoding.decoder import Decoder
from ..distance.proof import light_codewords, minimum_distance
from .bounds import pairwise_error
from .error_rate import CONFIDENCE, ErrorRate
from .links import CodeLink
from .monte_carlo import count_errors
from .noise import gaussian_noise

MAX_DISTANCE = 6
_MOST_WORDS = 3_000_000
_WORD_SHARE = 0.5
_LOOSE_BITS = (0, 2, 3, 3, 4, 4)
# Halfway is the likeliest way to a wrong codeword; belief propagation also fails on lopsided noise.
_PUSHES = np.array([-0.7, -0.55, -0.4, 0.4, 0.55, 0.7])
_PILOT_WER, _PILOT_ERRORS, _CODEWORD_SHARE = 1e-2, 60, 0.75
_BATCH = 256
_FEWEST_FAILURES = 1000  # before the variance is trusted


def can_sample(link: CodeLink) -> bool:
    return _obstacle(link.code, link.decoder) is None


def sample_level(
    link: CodeLink, seed: int, errors: int, frames: int, jobs: int
) -> Iterator[ErrorRate]:
    """Sample until as precise as `errors` plain errors (100 give 10%), or for `frames` frames.

    Gives the estimate after each batch.
    """
    if obstacle := _obstacle(link.code, link.decoder):
        raise InputError(
            f"importance sampling does not suit this code: {obstacle}. Simulate it plainly"
        )
    words = _light_words(link.code)
    sizes = (words >= 0).sum(axis=1)
    shares = np.array([pairwise_error(w, link.sigma) + 1e-300 for w in range(sizes.max() + 1)])[
        sizes
    ]
    shares /= shares.sum()
    _sample_batch(link, words, shares, seed, 0, 1)  # compile off the clock
    started, done, totals = time.perf_counter(), 0, np.zeros(4)
    while done < frames:
        firsts = range(done, min(frames, done + jobs * _BATCH), _BATCH)
        tasks = [
            (link, words, shares, seed, first, min(_BATCH, frames - first)) for first in firsts
        ]
        for sums in run_all(_sample_batch, tasks, jobs):
            totals, done = totals + sums, min(frames, done + _BATCH)
            failures, undetected, total, squares = totals.tolist()
            wer = total / done
            deviation = math.sqrt(max(squares / done - wer**2, 0) / done)
            margin = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * deviation if failures else 1
            counts = done, int(failures), int(undetected), (int(failures),)
            interval = min(wer, 1.0), max(wer - margin, 0.0), min(wer + margin, 1.0)
            seconds = time.perf_counter() - started
            yield ErrorRate("importance", link.sigma, seed, *counts, *interval, seconds)
            if failures >= _FEWEST_FAILURES and deviation**2 * errors <= wer**2:
                return


@lru_cache(maxsize=4)
def _obstacle(code: Code, decoder: Decoder) -> str | None:
    """Why sampling would mislead, if it would. A short plain run in strong noise tells."""
    from scipy.optimize import brentq

    if not len(words := _light_words(code)):
        return f"it needs a distance up to {MAX_DISTANCE}, and up to {_MOST_WORDS:,} light words"
    counts = list(enumerate(np.bincount((words >= 0).sum(axis=1)).tolist()))
    sigma = brentq(lambda s: sum(n * pairwise_error(w, s) for w, n in counts) - _PILOT_WER, 0.01, 1)
    link = CodeLink(code, sigma, decoder, mod2=True)
    *_, pilot = count_errors(link, 0, _PILOT_ERRORS, round(10 * _PILOT_ERRORS / _PILOT_WER), 1)
    if pilot.undetected < _CODEWORD_SHARE * pilot.errors:
        return (
            f"only {pilot.undetected} of {pilot.errors} failures in a trial run ended on a codeword"
        )
    return None


@lru_cache(maxsize=4)
def _light_words(code: Code) -> Ints:
    none = np.zeros((0, 0), dtype=np.int32)
    distance = minimum_distance(code, threshold=MAX_DISTANCE + 1, jobs=1)
    if distance.lower > MAX_DISTANCE or distance.upper is None:
        return none
    least = minimum_distance(code, count=False, jobs=1).lower
    words = light_codewords(code, least + (least < 4), _MOST_WORDS)
    return none if words is None else words.astype(np.int32)


def _sample_batch(
    link: CodeLink, words: Ints, shares: Floats, seed: int, first: int, frames: int
) -> Floats:
    """The failures, the undetected ones, and the sums of their weights and squared weights."""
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
