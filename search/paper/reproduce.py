"""Every number of Chen, Kurkoski and Rosnes (arXiv 1810.02163), computed beside the paper's own."""

import itertools
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...codes import Code, InputError, QCLattice, code_at
from ...codes.loading import load_design
from ...evaluate import (
    Decoder,
    ErrorRate,
    Sweep,
    count_cycles,
    find_light_word,
    minimum_distance,
    simulate,
    squared_distance,
)
from ...evaluate.simulation.curve import db_at, rate_between, share_at
from ...evaluate.simulation.plots import figure_bytes
from ...support.atomic import write_atomically
from .figures import comparison_figure, components_figure
from .published import GENERALIZED, POLAR

# A point runs to the first number of errors. The lowest would take hours, and get the second.
_ERRORS, _ERRORS_AT_DEPTH = 100, 30
# A curve ends within this factor of the depth, as a further point would cost more than all before.
_NEAR_ENOUGH = 1.3
# The curve of C1 starts at this SNR and has this step, as in the paper's figure.
_UPPER_FIRST_SNR, _UPPER_STEP = 12.5, 0.5


class Claim(NamedTuple):
    """A `quantity`: the value in the `paper`, `ours`, and the `method` that we got it by."""

    quantity: str
    paper: str
    ours: str
    method: str


class _Subject(NamedTuple):
    """A lattice of the paper, the grid of its curve, and what the paper says of it."""

    name: str
    first_vnr: float
    step: float
    d_qc: str
    d0: str
    k: tuple[int, int]
    rates: tuple[float, float]
    gain: float


_SUBJECTS = (
    _Subject("chen2018-170", 1.5, 0.25, "16", "16", (68, 132), (0.398, 0.772), 7.04),
    _Subject("chen2018-1152", 1.0, 0.125, "23", "at least 25", (564, 1034), (0.489, 0.897), 8.34),
)


def reproduce(
    out: str | Path,
    depth: float = 1e-5,
    jobs: int | None = None,
    progress: Callable[[str], None] = lambda text: None,
) -> list[Claim]:
    """Compute every number of the paper, and draw its two figures.

    Args:
        out: The folder for the table, the figures and their data. Running there again resumes.
        depth: The word-error rate that the curves go down to.
        jobs: The number of threads; by default one for each core.
        progress: It is called with a line on what is being done.
    """
    import pandas as pd

    run = _Run(Path(out), depth, jobs, progress)
    claims: list[Claim] = []
    lattices, upper_codes = {}, {}
    for subject in _SUBJECTS:
        lattice = load_design(subject.name)
        assert isinstance(lattice, QCLattice)
        claims += run.parameters(subject, lattice)
        label = f"$n$ = {lattice.n}"
        lattices[label] = run.curve(subject.name, lattice, "vnr", subject.first_vnr, subject.step)
        upper_codes[label] = run.curve(
            f"{subject.name}-c1", lattice.codes[1], "snr", _UPPER_FIRST_SNR, _UPPER_STEP
        )
    small, large = lattices.values()
    claims += run.wimax()
    claims += _curve_claims(small, large)
    figures = {
        "components": components_figure(lattices, upper_codes, depth),
        "comparison": comparison_figure(
            {"Chen et al., $n$ = 1152 (our simulation)": large}, 1152, depth
        ),
    }
    for (name, figure), format in itertools.product(figures.items(), ("png", "pdf")):
        write_atomically(run.folder / f"{name}.{format}", figure_bytes(figure, format))
    write_atomically(run.folder / "numbers.csv", pd.DataFrame(claims).to_csv(index=False))
    return claims


class _Run:
    def __init__(
        self, folder: Path, depth: float, jobs: int | None, progress: Callable[[str], None]
    ) -> None:
        self.folder, self._depth, self._jobs, self._progress = folder, depth, jobs, progress
        ours = "numbers.csv", "components.*", "comparison.*", "chen2018-*.csv"
        taken = [path.name for pattern in ours for path in folder.glob(pattern)]
        if taken and not (folder / "checkpoints").is_dir():
            raise InputError(f"this would replace {taken[0]} in {folder}: choose another --out")
        (folder / "checkpoints").mkdir(parents=True, exist_ok=True)

    def parameters(self, subject: _Subject, lattice: QCLattice) -> Iterator[Claim]:
        n, at = lattice.n, f"n={lattice.n}:"
        for level, (k, rate) in enumerate(zip(subject.k, subject.rates, strict=True)):
            ours = lattice.k[level]
            yield Claim(f"{at} k{level}", str(k), str(ours), "rank")
            yield Claim(
                f"{at} r{level}",
                str(rate),
                f"{ours / n:.3f}",
                f"over n; {ours / (n + 1):.3f} over n+1",
            )
        yield self._distance(f"{at} d_qc", subject.d_qc, lattice.base.code)
        yield self._distance(f"{at} d0", subject.d0, lattice.codes[0])
        yield self._distance(f"{at} d1", "4", lattice.codes[1])
        squared = squared_distance(lattice, jobs=self._jobs)
        yield Claim(f"{at} squared distance", "16", str(squared), "proven")
        theirs = 10 * math.log10(squared.lower / 4 ** (2 - sum(lattice.k) / (n + 1)))
        gain = lattice.coding_gain_db(squared.lower)
        yield Claim(
            f"{at} coding gain, dB",
            str(subject.gain),
            f"{gain:.3f}",
            f"over n; {theirs:.3f} over n+1",
        )

    def wimax(self) -> Iterator[Claim]:
        cycles = count_cycles(code_at(load_design("chen2018-1152")), 4).get(4, 0)
        yield Claim("n=1152: 4-cycles of H_qc", "0", str(cycles), "counted")
        for lifting, paper in (("modulo", "16"), ("floor", "")):
            code = code_at(load_design("802.16e-1/2", z=48, lifting=lifting))
            yield self._distance(f"802.16e 1/2, z=48, {lifting}: d", paper, code)

    def curve(
        self, name: str, target: Any, axis: Any, first: float, step: float
    ) -> list[ErrorRate]:
        rates: list[ErrorRate] = []
        while not rates or rates[-1].wer > _NEAR_ENOUGH * self._depth:
            rates += simulate(
                target,
                axis,
                [first + len(rates) * step],
                errors=_ERRORS,
                frames=round(_ERRORS_AT_DEPTH / self._depth),
                method="importance",
                jobs=self._jobs,
                checkpoint=self.folder / "checkpoints" / f"{name}.json",
                progress=lambda rate: self._progress(
                    f"{name} at {rate.db:g} dB: {rate.errors} errors"
                ),
            )
        Sweep(axis, Decoder(), rates).write(self.folder / f"{name}.csv")
        return rates

    def _distance(self, quantity: str, paper: str, code: Code) -> Claim:
        # Each further 2 of weight takes five times as long, and only C0 at n=1152 gets this far.
        furthest = 32 if self._depth < 1e-5 else 26
        is_far = len(find_light_word(code, seconds=0.2) or ()) >= furthest
        found = minimum_distance(
            code,
            threshold=furthest if is_far else None,
            jobs=self._jobs,
            checkpoint=self.folder / "checkpoints" / f"{code.fingerprint[:16]}.json",
            progress=lambda bounds, *_: self._progress(f"{quantity} is {bounds}"),
        )
        words = f"; {found.multiplicity} words" if found.multiplicity else ""
        return Claim(quantity, paper, str(found), f"proven{words}")


def _curve_claims(small: list[ErrorRate], large: list[ErrorRate]) -> Iterator[Claim]:
    method = "level 0 simulated, level 1 by importance sampling"
    dominates = all(rate.parts[0].wer_high > rate.parts[1].wer_high for rate in small)
    yield Claim("n=170: level 0 always errs more", "yes", "yes" if dominates else "no", method)
    crossing = _rate_where_levels_cross(large)
    ours = f"none down to {large[-1].wer:.0e}" if crossing is None else f"{crossing:.0e}"
    yield Claim("n=1152: WER where the levels cross", "4e-05", ours, method)
    curve = [(rate.db or 0, rate.wer) for rate in large]
    rivals = ("polar", POLAR, "about 0.1"), ("generalized D'", GENERALIZED, "comparable")
    for (name, rival, paper), wer in itertools.product(rivals, (1e-3, 1e-4, 1e-5)):
        if (own := db_at(curve, wer)) and (theirs := db_at(rival, wer)):
            how = f"interpolated: {own:.2f} against {theirs:.2f} published"
            yield Claim(f"n=1152: dB behind {name} at {wer:.0e}", paper, f"{own - theirs:.2f}", how)


def _rate_where_levels_cross(rates: list[ErrorRate]) -> float | None:
    """The error rate of each coded level where level 0 first falls below level 1."""
    for before, after in itertools.pairwise(rates):
        first, second = (rate.parts[0].wer / rate.parts[1].wer for rate in (before, after))
        if first >= 1 > second > 0:
            share = share_at(first, second, 1)
            return rate_between(before.parts[1].wer, after.parts[1].wer, share)
    return None
