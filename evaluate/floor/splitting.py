"""Failures at ever lower noise, by splitting (subset simulation: Au and Beck, 2001).

A population of failed frames starts from plain simulation. The noise is then lowered by a step, and
the share that still fails is the ratio of the two error rates. Markov chains that start from the
survivors fill the population again. Their Metropolis moves keep the Gaussian distribution, and are
accepted only if the frame still fails.

A frame can fail at the lower noise and not at the higher. So each ratio is divided by the share of
the new population that also fails at the previous noise. The method needs no list of trapping sets,
and counts a failure that is on none like any other.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Floats
from ..decoding.float_math import f32
from ..scenarios.links import CodeLink
from ..scenarios.noise import gaussian_noise
from ..simulation.curve import bisect_db
from .frames import batches, fails

LinkAt = Callable[[float], CodeLink]
"""Gives the link of one code or level at a point in dB."""

# Splitting starts between these error rates, where counting failures costs about one step.
_LOWEST_START_RATE, _HIGHEST_START_RATE = 4e-3, 2e-2
# The search for that start simulates so many frames at each of at most so many points.
_PILOT_FRAMES, _MOST_PILOT_POINTS = 1024, 40
# Plain simulation draws so many values of noise before it checks its count again.
_PLAIN_VALUES = 2**20
# Plain simulation gives up after so many frames for each failure, far more than any start needs.
_MOST_FRAMES_A_FAILURE = 2000
# Steps are sized so that this share survives, which is near the least variance for the work.
_WANTED_SURVIVAL = 0.25
# The first step is divided by sqrt(n), because a waterfall narrows in that proportion.
_FIRST_STEP_DB, _LONGEST_STEP_DB = 5.0, 0.6
# States of a chain that are fewer moves apart than this are nearly the same.
_MOVES_A_SAMPLE = 8
# The boundary of the failures is ragged, so a higher acceptance would need far shorter moves.
_WANTED_ACCEPTANCE = 0.2
# A move adds fresh noise of this deviation at first, which then adapts to the acceptance.
_FIRST_MOVE_SIZE = 0.25
# A population is dropped below this rate, a hundredth of the lowest that is reported.
_NEGLIGIBLE_RATE = 1e-17


class Population(NamedTuple):
    """`rate` is the probability of a failure, and `noise` is a sample of the failed frames."""

    rate: float
    noise: Floats


def starting_db(link_at: LinkAt, db: float, seed: int) -> float:
    """Find where about one frame in a hundred fails, by doubling steps from `db` and bisection."""
    too_noisy, too_clean, step = -math.inf, math.inf, 0.5
    for _ in range(_MOST_PILOT_POINTS):
        rate = _pilot_rate(link_at(db), seed)
        if _LOWEST_START_RATE <= rate <= _HIGHEST_START_RATE:
            break
        too_noisy, too_clean = (db, too_clean) if rate > _HIGHEST_START_RATE else (too_noisy, db)
        if too_clean - too_noisy < 1e-3 or step > 32:
            # The rate jumps over the wanted range, or never reaches it.
            return db if math.isinf(too_noisy) else too_noisy
        db = bisect_db(too_noisy, too_clean, step)
        step *= 2 if math.isinf(too_clean - too_noisy) else 1
    return db


def _pilot_rate(link: CodeLink, seed: int) -> float:
    """The error rate of a few frames. Counting stops once it is too high for a start."""
    errors = 0
    for batch in batches(link, _PILOT_FRAMES):
        noise = gaussian_noise(seed, batch.start, batch.stop - batch.start, link.n)
        errors += int(fails(link, noise).sum())
        if errors > _HIGHEST_START_RATE * _PILOT_FRAMES:
            break
    return errors / _PILOT_FRAMES


def expected_splitting_frames(n: int, chains: int, samples: int, span_db: float) -> float:
    """About how many frames splitting decodes over `span_db`, which is NaN if not yet known."""
    most_steps = math.log(_NEGLIGIBLE_RATE / _HIGHEST_START_RATE) / math.log(_WANTED_SURVIVAL)
    steps = most_steps / 2 if math.isnan(span_db) else span_db * math.sqrt(n) / _FIRST_STEP_DB
    frames_a_step = chains * (samples * (_MOVES_A_SAMPLE + 1) + 2)
    return 2 * chains / _HIGHEST_START_RATE + min(max(steps, 0), most_steps) * frames_a_step


class Splitter:
    """One run of splitting, whose Markov `chains` each give `samples` failures at every step.

    Attributes:
        frames: How many frames of noise it has drawn.
    """

    def __init__(self, link_at: LinkAt, chains: int, samples: int, rng: Generator) -> None:
        self._link_at, self._chains, self._samples = link_at, chains, samples
        self._rng, self._move_size = rng, _FIRST_MOVE_SIZE
        self._seed = int(rng.integers(2**63))
        self.frames = 0

    def populations(self, start_db: float, points: list[float]) -> Iterator[Population]:
        """Yield the population at each of the rising `points`. One that died out has rate 0."""
        yield from (self._simulate_plainly(db) for db in points if db <= start_db)
        if points[-1] <= start_db:
            return
        db, population = start_db, self._simulate_plainly(start_db)
        step = _FIRST_STEP_DB / math.sqrt(self._link_at(db).n)
        for point in (point for point in points if point > start_db):
            while db < point and population.rate:
                steps = math.ceil((point - db) / step)
                next_db = point if steps == 1 else db + (point - db) / steps
                population, survival = self._lower_noise(population, db, next_db)
                change = math.log(_WANTED_SURVIVAL) / math.log(min(max(survival, 0.01), 0.99))
                step = min((next_db - db) * change, 1.5 * step, _LONGEST_STEP_DB)
                db = next_db
            yield population

    def _simulate_plainly(self, db: float) -> Population:
        link, failures, frames = self._link_at(db), list[Floats](), 0
        wanted = 2 * self._chains
        while sum(map(len, failures)) < wanted and frames < _MOST_FRAMES_A_FAILURE * wanted:
            noise = self._fresh_noise(max(wanted, _PLAIN_VALUES // link.n), link.n)
            failures.append(noise[fails(link, noise)])
            frames += len(noise)
        return Population(sum(map(len, failures)) / frames, np.vstack(failures))

    def _lower_noise(
        self, population: Population, db: float, next_db: float
    ) -> tuple[Population, float]:
        """Return the population at `next_db`, and the share of the one at `db` that survived."""
        link = self._link_at(next_db)
        survivors = population.noise[fails(link, population.noise)]
        survival = len(survivors) / len(population.noise)
        if population.rate * survival < _NEGLIGIBLE_RATE:
            return Population(0.0, survivors[:0]), 0.0
        chosen = np.resize(self._rng.permutation(len(survivors)), self._chains)
        noise = self._run_chains(link, survivors[chosen])
        failed_before = fails(self._link_at(db), noise[-2 * self._chains :])
        share_failed_before = (failed_before.sum() + 1) / (len(failed_before) + 1)
        return Population(population.rate * survival / share_failed_before, noise), survival

    def _run_chains(self, link: CodeLink, states: Floats) -> Floats:
        """Run a Markov chain from each of the failed frames `states`, and return its samples."""
        samples = np.empty((self._samples, *states.shape), dtype=f32)
        for sample in samples:
            for _ in range(_MOVES_A_SAMPLE):
                proposals = self._fresh_noise(len(states), link.n, self._move_size)
                proposals += f32(math.sqrt(1 - self._move_size**2)) * states
                accepted = fails(link, proposals)
                states[accepted] = proposals[accepted]
                growth = math.exp((accepted.mean() - _WANTED_ACCEPTANCE) / 2)
                self._move_size = min(1, self._move_size * growth)
            sample[:] = states
        return samples.reshape(-1, link.n)

    def _fresh_noise(self, frames: int, n: int, deviation: float = 1.0) -> Floats:
        self.frames += frames
        return gaussian_noise(self._seed, self.frames - frames, frames, n, deviation=deviation)
