"""One independent estimate of one code's error rate at each point.

Splitting sees every kind of failure, but seldom a set that matters only far down. Pushed noise
sees the known sets well, and nothing else. So each failure is shared between the two by how much
likelier the pushes make it (the balance heuristic of Veach and Guibas, 1995), and the two parts
add up to the whole rate whatever sets are known. The sets that a round meets are for later rounds.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Floats
from ..graph.orbits import Bitset, first_of_orbit
from ..scenarios.links import CodeLink
from .frames import LazyFrames, batches, fails
from .pushes import Pushes, Target, strength_of, symmetry_order
from .sets import settled_sets
from .splitting import LinkAt, Population, Splitter

Targets = Mapping[Bitset, Target]

_WORTH_OF_A_POPULATION = 16  # in independent failures, since its members share ancestors
_EXAMINED, _RESCUED = 256, 768  # failures a point whose set is looked for, or that get stage two


class Size(NamedTuple):
    """The work of a round: splitting's chains and samples a step, and pushed frames a point."""

    chains: int
    samples: int
    pushed: int


class Knowledge(NamedTuple):
    """What earlier rounds say of a point: the rate before any second stage, and the sets."""

    rate: float
    targets: Targets


class Finding(NamedTuple):
    """A round at one point.

    `targets` and `first_stage_rate` are before any second stage, and `harms` and `rate` after it.
    `frames` and `errors` count what was decoded, and say nothing of the rate.
    """

    rate: float
    first_stage_rate: float
    targets: Targets
    harms: Mapping[Bitset, float]
    frames: int
    errors: int


class Failures(NamedTuple):
    """The weights add up to the error rate."""

    noise: LazyFrames
    weights: Floats

    def sample(self, count: int, rng: Generator, evenness: float) -> "Failures":
        """About `count` of them, weighted up. With `evenness`, light ones keep a chance."""
        shares = self.weights / max(self.weights.sum(), 1e-300)
        chances = np.minimum(1, count * ((1 - evenness) * shares + evenness / max(len(shares), 1)))
        kept = rng.random(len(chances)) < chances
        return Failures(self.noise.where(kept), self.weights[kept] / chances[kept])


def run_round(
    link_at: LinkAt,
    start_db: float,
    points: Sequence[float],
    known: Sequence[Knowledge],
    size: Size,
    seed: Sequence[int],
) -> list[Finding]:
    """`points` must rise."""
    rng, findings, counted = np.random.default_rng(seed), [], 0
    splitter = Splitter(lambda db: first_stage(link_at(db)), size.chains, size.samples, rng)
    for db, knowledge, population in zip(
        points, known, splitter.descend(start_db, [*points]), strict=True
    ):
        finding = _examine(link_at(db), population, knowledge, size.pushed, rng)
        findings.append(finding._replace(frames=finding.frames + splitter.frames - counted))
        counted = splitter.frames
    return findings


def scout(link: CodeLink, targets: Targets, pushed: int, seed: Sequence[int]) -> Finding:
    """By pushes alone: a tenth of a round's work, and blind to failures far from `targets`."""
    nobody = Population(0.0, np.zeros((0, link.n), dtype=np.float32))
    return _examine(link, nobody, Knowledge(0.0, targets), pushed, np.random.default_rng(seed))


def first_stage(link: CodeLink) -> CodeLink:
    return replace(link, decoder=link.decoder.varied(rescue=False))


def merge_targets(sightings: Iterable[tuple[Bitset, Target]]) -> Targets:
    """A set's harms add up, and they weigh its strengths. One without harm is left out."""
    harms, pushes = defaultdict[Bitset, float](float), defaultdict[Bitset, float](float)
    for bits, (harm, strength) in sightings:
        harms[bits] += harm
        pushes[bits] += harm * strength
    return {bits: Target(harm, pushes[bits] / harm) for bits, harm in harms.items() if harm}


def pushed_failures(
    link: CodeLink, pushes: Pushes, frames: int, rng: Generator
) -> tuple[LazyFrames, Floats]:
    """The frames that fail, and their ratios."""
    drawn, failed, ratios = pushes.draw(frames, rng), list[int](), list[float]()
    for batch in batches(link, frames):
        noise = drawn.noise(batch.start, batch.stop)
        rows = np.flatnonzero(fails(link, noise))
        failed += (batch.start + rows).tolist()
        ratios += pushes.ratios(noise[rows]).tolist()
    return LazyFrames(partial(drawn.noise, row, row + 1) for row in failed), np.array(ratios)


def _examine(
    link: CodeLink, population: Population, known: Knowledge, pushed: int, rng: Generator
) -> Finding:
    first, rate = first_stage(link), known.rate or population.rate
    noise = LazyFrames.of(population.noise)
    weights = np.full(len(noise), population.rate / max(len(noise), 1))
    if pushed := pushed * bool(known.targets):
        pushes = Pushes(first, known.targets)
        even_ratio = _WORTH_OF_A_POPULATION / (pushed * rate) if rate else 0.0
        if len(noise):
            weights *= even_ratio / (pushes.ratios(population.noise) + even_ratio)
        failed, ratios = pushed_failures(first, pushes, pushed, rng)
        own = 1 / (ratios + even_ratio) / pushed
        noise, weights = noise + failed, np.append(weights, own)
    failures = left = Failures(noise, weights)
    targets = harmful = _targets(first, failures, rng)
    if link.decoder.rescue:
        left = _after_rescue(link, failures, rng)
        harmful = _targets(first, left, rng)
    harms = {bits: target.harm for bits, target in harmful.items()}
    rates = float(left.weights.sum()), float(weights.sum())
    return Finding(*rates, targets, harms, pushed, len(left.weights))


def _after_rescue(link: CodeLink, failures: Failures, rng: Generator) -> Failures:
    noise, weights = failures.sample(_RESCUED, rng, evenness=0.5)
    is_lost = fails(link, noise)
    return Failures(noise.where(is_lost), weights[is_lost])


def _targets(link: CodeLink, failures: Failures, rng: Generator) -> Targets:
    noise, weights = failures.sample(_EXAMINED, rng, evenness=0.1)
    z, sightings = symmetry_order(link.code), []
    for batch in batches(link, len(noise)):
        frames = noise[batch]
        settled = zip(settled_sets(link, frames), frames, weights[batch].tolist(), strict=True)
        sightings += [
            (first_of_orbit(bits, z), Target(weight, strength_of(link, frame, bits)))
            for bits, frame, weight in settled
        ]
    return merge_targets(sightings)


def examined_frames(size: Size) -> int:
    """About how many frames a round decodes at each point, after the splitting."""
    return size.pushed + 2 * _EXAMINED
