"""A design's error-rate curve, floor and limit, kept in the study's folder once they are known."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...codes import Design, InputError, base_of
from ...codes.formats.design_json import design_to_json
from ...evaluate import Decoder, ErrorRate, estimate_floor, simulate
from ...evaluate.floor.geometry import check_link
from ...support.atomic import write_atomically
from ..results.results import Results
from ..scoring.waterfall import db_of
from ..scoring.waterfall_sweep import NoWaterfall, find_waterfall
from ..storage.store import CURVES
from ..study.plan import Plan

Curves = dict[str, Any]
"""The curves of one design. `simulated` and `estimated` have points as `simulate` and `floor` print
them. `estimated` and `sets` are None until a floor has been tried. `limit` has (dB, rate) pairs."""

_HEADER = {"format": "qclattice-curves", "version": 1}
_SEED = 2
# A point runs to the first number of errors. One that ends with fewer than the second is dropped.
_ERRORS, _FEWEST_ERRORS = 60, 8
# A point takes at most this many frames times edges, which is under a second.
_WORK = 1e8
# A curve starts at or above this rate, and ends below it.
_TOP_RATE = 0.1
# It goes at most this many points in each direction from where the waterfall was found.
_MOST_POINTS = 12
# The points are this many dB over sqrt(n) apart, within the range that follows.
_STEP_DB, _STEP_RANGE_DB = 5.0, (0.05, 0.5)
# The floor is estimated so many steps past the last simulated point.
_FLOOR_STEPS = 1, 4, 8
_FLOOR_ROUNDS, _KEPT_SETS = 6, 5


class CurveStore:
    """Makes and keeps the curves of a study's designs. With `is_read_only`, they stay in memory."""

    def __init__(self, results: Results, is_read_only: bool = False) -> None:
        self._folder, self._plan = results.folder / CURVES, results.plan
        self._is_read_only, self._known = is_read_only, dict[Path, Curves]()
        self.follow(results)

    def follow(self, results: Results) -> None:
        """Take the decoders from these `results`, since a running study tunes further ones."""
        self._decoders = results.ranking.decoders

    def get(self, design: Design) -> Curves | None:
        if (path := self._path(design)) in self._known:
            return self._known[path]
        with suppress(OSError, ValueError, TypeError, KeyError):  # A damaged one is made again.
            saved = json.loads(path.read_bytes())
            if all(saved[key] == _HEADER[key] for key in _HEADER):
                return {key: saved[key] for key in ("simulated", "estimated", "sets", "limit")}
        return None

    def simulate(self, design: Design, jobs: int | None, announce: Callable[[], None]) -> None:
        """Simulate the design's curve, or complete a stored one that misses the waterfall."""
        stored = self.get(design)
        known = [ErrorRate.from_json(point) for point in stored["simulated"]] if stored else []
        if self._path(design) in self._known or _spans_the_top(known):
            return
        announce()
        rates = _waterfall(design, self._plan, self._decoders.final(design), jobs, known)
        limit = _limit(design, self._plan, rates)
        curves = {"simulated": [rate.to_json() for rate in rates], "limit": limit}
        # A floor below a curve that ended at the top was estimated too far up to be of use.
        keeps_floor = known and known[-1].wer < _TOP_RATE
        floor = stored if stored and keeps_floor else {"estimated": None, "sets": None}
        self._put(design, floor | curves)

    def estimate(
        self, design: Design, jobs: int | None, seconds: float, announce: Callable[[], None]
    ) -> None:
        """Estimate the floor below a simulated curve, as far as `seconds` allow."""
        curves = self.get(design)
        if (
            curves
            and curves["simulated"]
            and curves["estimated"] is None
            and self.has_floor(design)
        ):
            announce()
            points = [
                round(curves["simulated"][-1]["db"] + n * _step(design), 2) for n in _FLOOR_STEPS
            ]
            limits: dict[str, Any] = {"seconds": seconds, "rounds": _FLOOR_ROUNDS, "jobs": jobs}
            decoder = self._decoders.final(design)
            floor = estimate_floor(
                design, self._plan.scenario, points, decoder=decoder, seed=_SEED, **limits
            ).to_json()
            self._put(
                design, curves | {"estimated": floor["points"], "sets": floor["sets"][:_KEPT_SETS]}
            )

    def has_floor(self, design: Design) -> bool:
        """Whether the floor estimate has a model of the study's link."""
        try:
            check_link(self._plan.scenario.link(design, 0.0))
        except InputError:
            return False
        return True

    def _put(self, design: Design, curves: Curves) -> None:
        self._known[self._path(design)] = curves
        if not self._is_read_only:
            self._folder.mkdir(exist_ok=True)
            write_atomically(self._path(design), json.dumps(_HEADER | curves))

    def _path(self, design: Design) -> Path:
        subject = json.dumps([design_to_json(design), str(self._decoders.final(design))])
        return self._folder / f"{hashlib.sha256(subject.encode()).hexdigest()[:16]}.json"


def keep_curves(
    results: Results,
    store: CurveStore,
    jobs: int | None,
    floor_seconds: float,
    progress: Callable[[str], None] = lambda text: None,
) -> None:
    """Make the curves of the best and the start. Each floor gets `floor_seconds`, if any."""
    shown = [each for each in (results.best, results.start) if each]
    for each in shown:
        store.simulate(each.design, jobs, partial(progress, f"simulating {each.label}"))
    for each in shown if floor_seconds else []:
        store.estimate(
            each.design,
            jobs,
            floor_seconds,
            partial(progress, f"estimating the floor of {each.label}"),
        )


def _step(design: Design) -> float:
    return round(float(np.clip(_STEP_DB / math.sqrt(base_of(design).code.n), *_STEP_RANGE_DB)), 2)


def _spans_the_top(rates: list[ErrorRate]) -> bool:
    return bool(rates) and rates[0].wer >= _TOP_RATE > rates[-1].wer


def _waterfall(
    design: Design, plan: Plan, decoder: Decoder, jobs: int | None, known: list[ErrorRate]
) -> list[ErrorRate]:
    """Simulate evenly spaced points, from the top of the waterfall until errors are too rare.

    The threshold is only a first guess at the top. Bits of weight 1 can put it far past the
    waterfall, and a decoder with few iterations far before it.
    """
    code, step, scenario = base_of(design).code, _step(design), plan.scenario
    if not code.k:
        return []
    most_frames = max(_ERRORS, int(_WORK / max(len(code.graph.check_bits), 1000)))
    rates = {round(db_of(rate) / step): rate for rate in known}

    def measure(db: float, errors: int = _ERRORS, frames: int = most_frames) -> Iterator[ErrorRate]:
        limits: dict[str, Any] = {"errors": errors, "frames": frames, "seed": _SEED, "jobs": jobs}
        yield from simulate(design, scenario, [db], decoder=decoder, **limits)

    def rate_at(index: int) -> ErrorRate:
        if index not in rates:
            [rates[index]] = measure(round(index * step, 2))
        return rates[index]

    top_db = scenario.waterfall_guess(design) + step
    with suppress(NoWaterfall):
        top_db = find_waterfall(measure, top_db, step)
    top = math.ceil(top_db / step)
    for index in range(top, top - _MOST_POINTS, -1):
        if rate_at(index).wer >= _TOP_RATE:
            break
    for index in range(top, top + _MOST_POINTS):
        if rate_at(index).errors < _ERRORS:
            break
    curve = [rates[index] for index in sorted(rates)]
    return [rate for rate in curve if rate.errors >= _FEWEST_ERRORS] or curve[:1]


def _limit(design: Design, plan: Plan, rates: list[ErrorRate]) -> list[tuple[float, float]]:
    """The scenario's limit for a design of this size, from a little before the curve to its end."""
    if not rates:
        return []
    points = np.linspace(db_of(rates[0]) - 4 * _step(design), db_of(rates[-1]), 30).tolist()
    return [(db, plan.scenario.limit(design, db)) for db in points]
