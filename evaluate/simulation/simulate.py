"""Word-error rates over a sweep of signal-to-noise ratios."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Literal

from ...support.errors import InputError, check_choice, check_seed
from ...support.workers import job_count
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from ..scenarios.bounds import uncoded_error_rate
from ..scenarios.channels import Mod2
from ..scenarios.counting import Count
from ..scenarios.links import CodeLink, Link
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice, Level, Scenario
from .error_rate import ErrorRate, over_levels
from .importance import can_sample, sample_level
from .monte_carlo import count_errors
from .sweep import Rates, Sweep
from .sweep_checkpoint import SweepCheckpoint

Method = Literal["plain", "random-points", "importance"]
MAX_POINTS = 1000


def simulate(
    target: CodeOrLattice,
    axis: str | Scenario,
    points: Iterable[float],
    *,
    level: Level = None,
    decoder: Decoder = DEFAULT_DECODER,
    errors: int = 100,
    frames: int = 1_000_000,
    seed: int = 0,
    method: Method = "plain",
    jobs: int | None = None,
    checkpoint: str | Path | None = None,
    progress: Callable[[ErrorRate], None] | None = None,
    count: Count | None = None,
) -> list[ErrorRate]:
    """The word-error rate at each point. Counts depend on the seed alone, and not on the jobs.

    Args:
        target: A code, a base matrix or a lattice.
        axis: Picks the channel. "vnr" sends a lattice through Gaussian noise. "ebn0" sends a code
            by BPSK, with sigma^2 = 1 / (2 R Eb/N0). "snr" sends a code over the mod-2 channel,
            with sigma^2 = 1 / SNR. "bsc" flips its bits, and "bec" erases them. A
            `PowerLimitedScenario` sends a shaped lattice, or a code on QAM, at an Es/N0.
        points: In dB, or for "bsc" and "bec" probabilities.
        level: One code of a lattice alone: "qc", 0, 1, ... With "vnr", level l sees sigma / 2^l.
        decoder: For every level.
        errors: A point ends at this many errors,
        frames: or at this many frames.
        seed: Of the noise. Every point has the same noise, scaled.
        method: "random-points" sends real codewords or points, and "plain" the all-zero word
            wherever that gives the same rates.
            "importance" samples the upper levels near their light words.
        jobs: Threads; by default one for each core.
        checkpoint: A file to save the counts in, and resume from, with higher limits too.
        progress: Called with the estimate so far, about once a second.
        count: "word", the default, counts a frame with any wrong bit as an error, and "message"
            only one with a wrong message bit.

    >>> from qclattice.codes import load
    >>> [rate] = simulate(load("tanner-155"), "ebn0", [2.0], errors=200)
    >>> rate.errors, 0.08 < rate.wer < 0.16
    (200, True)
    """
    if errors < 1 or frames < 1:
        raise InputError(f"errors and frames must be at least 1, not {errors} and {frames}")
    check_seed(seed)
    workers, scenario = job_count(jobs), scenario_for(axis, count)
    links = [(float(db), _link_for(method, scenario, target, db, decoder, level)) for db in points]
    if not links:
        raise InputError("there are no points to simulate")
    store = SweepCheckpoint(checkpoint, links[0][1], scenario, seed, method)

    def counted(link: Link, db: float, level: int = 0) -> ErrorRate:
        start = store.get(link.sigma, level)
        try:
            for rate in count_errors(link, seed, errors, frames, workers, start):
                store.put(rate, level)
                if progress:
                    progress(replace(rate, db=db))
        finally:
            store.save()
        return rate

    def sample(link: CodeLink, db: float) -> ErrorRate:
        for rate in sample_level(link, seed, errors, frames, workers):
            if progress:
                progress(replace(rate, db=db))
        return rate

    def estimate(link: Link, db: float) -> ErrorRate:
        if method != "importance":
            return counted(link, db)
        if isinstance(link, CodeLink):
            return sample(link, db)
        parts = []
        for index, part in enumerate(link.coded_links):
            parts.append(
                sample(part, db) if index and can_sample(part) else counted(part, db, index)
            )
        return over_levels(parts, uncoded_error_rate(link.lattice, link.lattice_sigma))

    rates = [replace(estimate(link, db), db=db) for db, link in links]
    return Rates(Sweep(scenario.axis.name, decoder, rates, signal=scenario.signal(target)))


def _link_for(
    method: Method,
    scenario: Scenario,
    target: CodeOrLattice,
    point: float,
    decoder: Decoder,
    level: Level,
) -> Link:
    check_choice(method, Method)
    link = scenario.link(target, point, decoder, level, random_messages=method == "random-points")
    if method == "importance" and not all(type(x.channel) is Mod2 for x in link.coded_links):
        raise InputError(
            "importance sampling is for the mod-2 channel: use --vnr or --snr, or sphere shaping"
        )
    return link


def parse_points(text: str) -> list[float]:
    """The points in `text`, as the command line takes them: a list, with ranges as start:step:stop.

    >>> parse_points("0.5,1:0.25:1.5")
    [0.5, 1.0, 1.25, 1.5]
    """
    points: list[float] = []
    for item in text.split(","):
        try:
            numbers = [Decimal(number) for number in item.split(":")]
            start, step, stop = numbers if len(numbers) > 1 else (*numbers, Decimal(1), *numbers)
            count = math.floor((stop - start) / step) + 1
        except (ArithmeticError, ValueError):
            count = 0
        if count < 1:
            raise InputError(f"points are written 1.5, 1,1.5,2 or start:step:stop, not '{text}'")
        if len(points) + count > MAX_POINTS:
            raise InputError(f"a sweep is limited to {MAX_POINTS} points")
        points += [float(start + i * step) for i in range(count)]
    return points
