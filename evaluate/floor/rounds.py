"""A round: one independent estimate of one code's error rate at each point.

Splitting sees every kind of failure, but seldom a set that matters only at very low rates.
Importance sampling sees the known sets well, and nothing else. So each failure is shared between
the two by how much likelier the bias makes it (the balance heuristic of Veach and Guibas, 1995).
The two parts add up to the whole rate, whatever sets are known. The sets that a round meets are
used only by later rounds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Floats
from ..graph.orbits import Bitset, first_of_orbit
from ..scenarios.links import CodeLink
from .failure_sets import failure_sets
from .frames import LazyFrames, batches, fails
from .geometry import strength_of, symmetry_order
from .importance_sampling import BiasedNoise, biased_failures
from .known_sets import KnownSets, SetEstimate, merge_sets
from .splitting import LinkAt, Population, Splitter, expected_splitting_frames

# The members of a population share ancestors, so it is worth only so many independent failures.
_EFFECTIVE_POPULATION = 16
# At each point, about so many failures are traced to their sets, and so many get the second stage.
_TRACED_FAILURES, _RESCUED_FAILURES = 256, 768


class RoundSize(NamedTuple):
    """The work of a round.

    Attributes:
        chains: The Markov chains of splitting, each of which gives `samples` failures a step.
        biased_frames: The frames of importance sampling at each point.
    """

    chains: int
    samples: int
    biased_frames: int

    def expected_frames(self, n: int, points: int, span_db: float) -> float:
        """About how many frames a round decodes, if its last point is `span_db` past the start."""
        splitting = expected_splitting_frames(n, self.chains, self.samples, span_db)
        return splitting + points * (self.biased_frames + 2 * _TRACED_FAILURES)


class Prior(NamedTuple):
    """What is known of a point before a round: a rough first-stage rate, or 0, and some sets."""

    rate: float
    sets: KnownSets


class RoundResult(NamedTuple):
    """What one round found at one point.

    Attributes:
        rate: The error rate of the whole decoder, and `first_stage_rate` that before any rescue.
        first_stage_sets: The sets of the failures before any rescue, for later rounds to sample.
        set_rates: The part of `rate` on each set, from a sample of the failures.
        frames: How many were decoded. `errors` counts the failures among them that were weighed.
            The noise is biased, so these counts say nothing of the rate.
    """

    rate: float
    first_stage_rate: float
    first_stage_sets: KnownSets
    set_rates: Mapping[Bitset, float]
    frames: int
    errors: int


class _Failures(NamedTuple):
    """Failed frames, with weights that add up to the error rate."""

    noise: LazyFrames
    weights: Floats

    def subsample(self, count: int, rng: Generator, uniform_share: float) -> "_Failures":
        """Keep about `count` of them, and raise their weights so that the sum stays unbiased.

        The `uniform_share` of them are chosen regardless of weight, and the rest in proportion.
        """
        shares = self.weights / max(self.weights.sum(), 1e-300)
        mixed = (1 - uniform_share) * shares + uniform_share / max(len(shares), 1)
        chances = np.minimum(1, count * mixed)
        kept = rng.random(len(chances)) < chances
        return _Failures(self.noise.where(kept), self.weights[kept] / chances[kept])


def run_round(
    link_at: LinkAt,
    start_db: float,
    points: Sequence[float],
    priors: Sequence[Prior],
    size: RoundSize,
    seed: Sequence[int],
) -> list[RoundResult]:
    """Estimate the rate at each of the rising `points`, with splitting from `start_db` on."""
    rng, results, frames_counted = np.random.default_rng(seed), [], 0
    splitter = Splitter(lambda db: first_stage(link_at(db)), size.chains, size.samples, rng)
    populations = splitter.populations(start_db, [*points])
    for db, prior, population in zip(points, priors, populations, strict=True):
        result = _estimate_point(link_at(db), population, prior, size.biased_frames, rng)
        results.append(result._replace(frames=result.frames + splitter.frames - frames_counted))
        frames_counted = splitter.frames
    return results


def sample_known_sets(
    link: CodeLink, sets: KnownSets, frames: int, seed: Sequence[int]
) -> RoundResult:
    """Importance sampling alone, which is a tenth of a round but misses failures on other sets."""
    no_population = Population(0.0, np.zeros((0, link.n), dtype=np.float32))
    rng = np.random.default_rng(seed)
    return _estimate_point(link, no_population, Prior(0.0, sets), frames, rng)


def first_stage(link: CodeLink) -> CodeLink:
    """The link without the second stage of its decoder, which is too slow to sample with.

    Its failures must include all those of the whole decoder. The second stage can turn a frame with
    only wrong parity bits into a wrong codeword, so before it every wrong bit counts.
    """
    if not link.decoder.rescue:
        return link
    return replace(link, decoder=link.decoder.varied(rescue=False), count="word")


def _estimate_point(
    link: CodeLink, population: Population, prior: Prior, biased_frames: int, rng: Generator
) -> RoundResult:
    first, biased_frames = first_stage(link), biased_frames if prior.sets else 0
    failures = _weighted_failures(first, population, prior, biased_frames, rng)
    first_stage_sets = _trace_to_sets(first, failures, rng)
    final_failures, final_sets = failures, first_stage_sets
    if link.decoder.rescue:
        final_failures = _after_rescue(link, failures, rng)
        final_sets = _trace_to_sets(first, final_failures, rng)
    return RoundResult(
        rate=float(final_failures.weights.sum()),
        first_stage_rate=float(failures.weights.sum()),
        first_stage_sets=first_stage_sets,
        set_rates={bits: estimate.rate for bits, estimate in final_sets.items()},
        frames=biased_frames,
        errors=len(final_failures.weights),
    )


def _weighted_failures(
    link: CodeLink, population: Population, prior: Prior, biased_frames: int, rng: Generator
) -> _Failures:
    """Join the `population` of splitting with the failures of importance sampling."""
    noise = LazyFrames.of(population.noise)
    weights = np.full(len(noise), population.rate / max(len(noise), 1))
    if not biased_frames:
        return _Failures(noise, weights)
    biased, rate = BiasedNoise(link, prior.sets), prior.rate or population.rate
    # Both methods are equally likely to meet a failure whose density ratio is this.
    break_even = _EFFECTIVE_POPULATION / (biased_frames * rate) if rate else 0.0
    weights *= break_even / (biased.density_ratios(population.noise) + break_even)
    biased_noise, ratios = biased_failures(link, biased, biased_frames, rng)
    biased_weights = 1 / (ratios + break_even) / biased_frames
    return _Failures(noise + biased_noise, np.append(weights, biased_weights))


def _after_rescue(link: CodeLink, failures: _Failures, rng: Generator) -> _Failures:
    """A sample of the `failures` that the second stage does not correct either."""
    noise, weights = failures.subsample(_RESCUED_FAILURES, rng, uniform_share=0.5)
    still_fails = fails(link, noise)
    return _Failures(noise.where(still_fails), weights[still_fails])


def _trace_to_sets(link: CodeLink, failures: _Failures, rng: Generator) -> KnownSets:
    """Find the sets of a sample of the `failures`, and share the error rate among them."""
    noise, weights = failures.subsample(_TRACED_FAILURES, rng, uniform_share=0.1)
    z, estimates = symmetry_order(link.code), []
    for batch in batches(link, len(noise)):
        frames = noise[batch]
        traced = zip(failure_sets(link, frames), frames, weights[batch].tolist(), strict=True)
        estimates += [
            (first_of_orbit(bits, z), SetEstimate(weight, strength_of(link, frame, bits)))
            for bits, frame, weight in traced
        ]
    return merge_sets(estimates)
