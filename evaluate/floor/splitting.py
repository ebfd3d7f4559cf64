"""Failures at ever lower noise, by splitting (subset simulation: Au and Beck, 2001).

A population of failed frames starts from plain simulation. The noise is turned down a step, and
the share that still fails is the ratio of the two rates. The survivors then wander, by Metropolis
steps that keep the Gaussian law and stay among the failures, until they are a population again.
A decoder is not monotone in the noise, so each ratio is divided by the share that fails the other
way round. No list of sets is needed, and failures that never settle count like any other.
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
from .frames import batches, fails

LinkAt = Callable[[float], CodeLink]

_START_RATES = 4e-3, 2e-2  # where counting failures costs about as much as a step
_SCOUT_FRAMES, _SCOUT_STEPS = 1024, 40
_BATCH_VALUES = 2**20
_MOST_FRAMES_A_FAILURE = 2000  # far more than any start needs
_SURVIVAL = 0.25  # aimed at in a step: near the least variance for the work
_FIRST_STEP_DB, _LONGEST_STEP_DB = 5.0, 0.6  # the first is over sqrt(n), as a waterfall's width is
_MOVES_A_SAMPLE = 8  # states closer than this are nearly the same
_ACCEPTANCE = 0.2  # of moves. The failures' edge is ragged, so more needs a far shorter stride
_FIRST_STRIDE = 0.25
_NEGLIGIBLE = 1e-17  # a hundredth of the lowest rate that is reported


class Population(NamedTuple):
    """`noise` has failed frames as they would occur, and `rate` is the chance of a failure."""

    rate: float
    noise: Floats


def starting_db(link_at: LinkAt, db: float, seed: int) -> float:
    """Where failures are common enough to count: by doubling steps from `db`, then by bisection."""
    too_noisy, too_clean, step = -math.inf, math.inf, 0.5
    for _ in range(_SCOUT_STEPS):
        rate = _pilot_rate(link_at(db), seed)
        if _START_RATES[0] <= rate <= _START_RATES[1]:
            break
        too_noisy, too_clean = (db, too_clean) if rate > _START_RATES[1] else (too_noisy, db)
        if too_clean - too_noisy < 1e-3 or step > 32:  # the rate jumps, or never gets there
            return db if math.isinf(too_noisy) else too_noisy
        db = min(max((too_noisy + too_clean) / 2, db - step), db + step)
        step *= 2 if math.isinf(too_clean - too_noisy) else 1
    return db


def _pilot_rate(link: CodeLink, seed: int) -> float:
    """The error rate of a few frames. Counting stops once it is too high for a start."""
    errors = 0
    for batch in batches(link, _SCOUT_FRAMES):
        noise = gaussian_noise(seed, batch.start, batch.stop - batch.start, link.n)
        errors += int(fails(link, noise).sum())
        if errors > _START_RATES[1] * _SCOUT_FRAMES:
            break
    return errors / _SCOUT_FRAMES


def expected_frames(n: int, chains: int, samples: int, span_db: float) -> float:
    """About how many frames a descent over `span_db` decodes. The span is NaN if not yet known."""
    most_steps = math.log(_NEGLIGIBLE / _START_RATES[1]) / math.log(_SURVIVAL)
    steps = most_steps / 2 if math.isnan(span_db) else span_db * math.sqrt(n) / _FIRST_STEP_DB
    frames_a_step = chains * (samples * (_MOVES_A_SAMPLE + 1) + 2)
    return 2 * chains / _START_RATES[1] + min(max(steps, 0), most_steps) * frames_a_step


class Splitter:
    """One descent, with `chains` that each give `samples` failures at every step."""

    def __init__(self, link_at: LinkAt, chains: int, samples: int, rng: Generator) -> None:
        self._link_at, self._chains, self._samples = link_at, chains, samples
        self._rng, self._stride = rng, _FIRST_STRIDE
        self.frames = 0
        self._seed = int(rng.integers(2**63))

    def descend(self, start_db: float, points: list[float]) -> Iterator[Population]:
        """The population at each of the rising `points`. One that has died out has rate 0."""
        yield from (self._counted(db) for db in points if db <= start_db)
        if points[-1] <= start_db:
            return
        db, population = start_db, self._counted(start_db)
        step = _FIRST_STEP_DB / math.sqrt(self._link_at(db).n)
        for point in (point for point in points if point > start_db):
            while db < point and population.rate:
                steps = math.ceil((point - db) / step)
                next_db = point if steps == 1 else db + (point - db) / steps
                population, survival = self._step(population, db, next_db)
                change = math.log(_SURVIVAL) / math.log(min(max(survival, 0.01), 0.99))
                step = min((next_db - db) * change, 1.5 * step, _LONGEST_STEP_DB)
                db = next_db
            yield population

    def _counted(self, db: float) -> Population:
        link, failures, frames = self._link_at(db), list[Floats](), 0
        wanted = 2 * self._chains
        while sum(map(len, failures)) < wanted and frames < _MOST_FRAMES_A_FAILURE * wanted:
            noise = self._fresh(max(wanted, _BATCH_VALUES // link.n), link.n)
            failures.append(noise[fails(link, noise)])
            frames += len(noise)
        return Population(sum(map(len, failures)) / frames, np.vstack(failures))

    def _step(self, population: Population, db: float, next_db: float) -> tuple[Population, float]:
        link = self._link_at(next_db)
        survivors = population.noise[fails(link, population.noise)]
        survival = len(survivors) / len(population.noise)
        if population.rate * survival < _NEGLIGIBLE:
            return Population(0.0, survivors[:0]), 0.0
        chosen = np.resize(self._rng.permutation(len(survivors)), self._chains)
        noise = self._wander(link, survivors[chosen])
        nested = fails(self._link_at(db), noise[-2 * self._chains :])
        share_nested = (nested.sum() + 1) / (len(nested) + 1)
        return Population(population.rate * survival / share_nested, noise), survival

    def _wander(self, link: CodeLink, state: Floats) -> Floats:
        samples = np.empty((self._samples, *state.shape), dtype=f32)
        for sample in samples:
            for _ in range(_MOVES_A_SAMPLE):
                moved = self._fresh(len(state), link.n, self._stride)
                moved += f32(math.sqrt(1 - self._stride**2)) * state
                accepted = fails(link, moved)
                state[accepted] = moved[accepted]
                self._stride = min(1, self._stride * math.exp((accepted.mean() - _ACCEPTANCE) / 2))
            sample[:] = state
        return samples.reshape(-1, link.n)

    def _fresh(self, frames: int, n: int, deviation: float = 1.0) -> Floats:
        self.frames += frames
        return gaussian_noise(self._seed, self.frames - frames, frames, n, deviation=deviation)
