"""Word-error rates over a sweep of signal-to-noise ratios."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Literal

from ...codes import BaseMatrix, Code, InputError, Lattice, code_at
from ...support.errors import check_choice, check_seed
from ...support.workers import job_count
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from .bounds import normal_approximation, sphere_bound, uncoded_error_rate
from .channels import Bec, Bpsk, Bsc, Channel, Mod2
from .error_rate import ErrorRate, over_levels
from .importance import can_sample, sample_level
from .links import CodeLink, LatticeLink, RandomPointLink, RandomWordLink
from .monte_carlo import count_errors
from .sweep import Rates, Sweep
from .sweep_checkpoint import SweepCheckpoint

Axis = Literal["vnr", "ebn0", "snr", "bsc", "bec"]
Method = Literal["plain", "random-points", "importance"]
Target = Code | BaseMatrix | Lattice
MAX_POINTS, MAX_DB = 1000, 200


def simulate(
    target: Target,
    axis: Axis,
    points: Iterable[float],
    *,
    level: int | str | None = None,
    decoder: Decoder = DEFAULT_DECODER,
    errors: int = 100,
    frames: int = 1_000_000,
    seed: int = 0,
    method: Method = "plain",
    jobs: int | None = None,
    checkpoint: str | Path | None = None,
    progress: Callable[[ErrorRate], None] | None = None,
) -> list[ErrorRate]:
    """The word-error rate at each point. Counts depend on the seed alone, and not on the jobs.

    Args:
        target: A code, a base matrix or a lattice.
        axis: Picks the channel. "vnr" sends a lattice through Gaussian noise. "ebn0" sends a code
            by BPSK, with sigma^2 = 1 / (2 R Eb/N0). "snr" sends a code over the mod-2 channel,
            with sigma^2 = 1 / SNR. "bsc" flips its bits, and "bec" erases them.
        points: In dB, or for "bsc" and "bec" probabilities.
        level: One code of a lattice alone: "qc", 0, 1, ... With "vnr", level l sees sigma / 2^l.
        decoder: For every level.
        errors: A point ends at this many errors,
        frames: or at this many frames.
        seed: Of the noise. Every point has the same noise, scaled.
        method: "plain" sends the all-zero word, and "random-points" real codewords or points.
            "importance" samples the upper levels near their light words.
        jobs: Threads; by default one for each core.
        checkpoint: A file to save the counts in, and resume from, with higher limits too.
        progress: Called with the estimate so far, about once a second.

    >>> from qclattice.codes import load
    >>> [rate] = simulate(load("tanner-155"), "ebn0", [2.0], errors=200)
    >>> rate.errors, 0.08 < rate.wer < 0.16
    (200, True)
    """
    if errors < 1 or frames < 1:
        raise InputError(f"errors and frames must be at least 1, not {errors} and {frames}")
    check_seed(seed)
    workers = job_count(jobs)
    links = [(float(db), make_link(target, axis, db, level, decoder, method)) for db in points]
    if not links:
        raise InputError("there are no points to simulate")
    store = SweepCheckpoint(checkpoint, links[0][1], axis, seed, method)

    def count(link: CodeLink | LatticeLink, db: float, level: int = 0) -> ErrorRate:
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

    def estimate(link: CodeLink | LatticeLink, db: float) -> ErrorRate:
        if method != "importance":
            return count(link, db)
        if isinstance(link, CodeLink):
            return sample(link, db)
        parts = []
        for index in range(link.lattice.levels):
            part = link.level_link(index)
            parts.append(sample(part, db) if index and can_sample(part) else count(part, db, index))
        return over_levels(parts, uncoded_error_rate(link.lattice, link.sigma))

    return Rates(Sweep(axis, decoder, [replace(estimate(link, db), db=db) for db, link in links]))


def make_link(
    target: Target,
    axis: Axis,
    db: float,
    level: int | str | None = None,
    decoder: Decoder = DEFAULT_DECODER,
    method: Method = "plain",
) -> CodeLink | LatticeLink:
    check_choice(axis, Axis)
    check_choice(method, Method)
    _check_point(axis, db)
    if method == "random-points" and axis == "vnr" and level is not None:
        raise InputError("random points go through a whole lattice: use --vnr without --level")
    if axis == "vnr":
        if not isinstance(target, Lattice):
            raise InputError(
                "VNR needs a lattice: give --groups, or use --ebn0 or --snr for a code"
            )
        kind = RandomPointLink if method == "random-points" else LatticeLink
        link = kind(target, target.sigma(db), decoder)
        if level is None:
            return link
        if level == "qc":
            raise InputError("H_qc is not a level of the lattice: use --ebn0 or --snr for it")
        return link.level_link(target.codes.index(code_at(target, level)))
    code = code_at(target, "qc" if level is None else level)
    if isinstance(target, Lattice) and code is target.codes[0]:
        code = target.graphs[0]
    if method == "importance" and axis != "snr":
        raise InputError("importance sampling is for the mod-2 channel: use --vnr or --snr")
    sender = RandomWordLink if method == "random-points" else CodeLink
    return sender(code, _channel(axis, db, code), decoder)


def _check_point(axis: Axis, point: float) -> None:
    if most := {"bsc": 0.5, "bec": 1.0}.get(axis):
        if not 0 <= point <= most:
            raise InputError(f"a point of --{axis} is a probability up to {most:g}, not {point}")
    elif not abs(point) <= MAX_DB:
        raise InputError(f"a point must be between -{MAX_DB} and {MAX_DB} dB, not {point}")


def _channel(axis: Axis, point: float, code: Code) -> Channel:
    if axis in ("bsc", "bec"):
        return Bsc(point) if axis == "bsc" else Bec(point)
    if axis == "snr":
        return Mod2(10 ** (-point / 20))
    if not code.k:
        raise InputError("the code has no information bits, so Eb/N0 is undefined")
    return Bpsk(10 ** (-point / 20) / math.sqrt(2 * code.rate))


def limit_wer(target: Target, axis: Axis, point: float, level: int | str | None = None) -> float:
    """What the best design of this size could reach. The arguments are those of `simulate`.

    `target` and `level` pick a code or a lattice, and `axis` and `point` the channel. For a
    lattice it is the sphere bound. For a code it is the normal approximation of Polyanskiy, Poor
    and Verdu, an estimate.

    >>> from qclattice.codes import load
    >>> f"{limit_wer(load('ccsds-tc-128'), 'ebn0', 3.0):.0e}"
    '6e-05'
    """
    link = make_link(target, axis, point, level)
    if isinstance(link, LatticeLink):
        return sphere_bound(link.n, point)
    return normal_approximation(len(link.code.transmitted_bits), link.code.k, link.channel)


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
