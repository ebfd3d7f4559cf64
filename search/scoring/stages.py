"""A design's way through the constraints and then the objectives. It stops once it cannot win."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...codes import Code, Design, InputError, QCLattice, base_of
from ...evaluate import certify_girth
from ...evaluate.distance.partial_word import Kind
from ...support.arrays import Ints
from ...support.errors import suggestion
from ..storage.record import FIRST_LOOK, RACE, Rejection, TrialRecord
from ..study.pareto import Losses, to_loss
from ..study.scores import Score, Scores, distance_score
from ..study.settings import Settings
from .effort import Effort, Rejected
from .ladder import climb_down
from .metrics import METRICS, Metric, Objective, lowest_code

_BOUNDED = "threshold", "cycles", "ace", "trapping_sets", "stopping_sets", "light_words"
_BOUNDED_AFTER_PROOFS = "coding_gain", "floor", "floor_wer"
_PROVEN = "distance", "distance_qc", "squared_distance", "stopping_distance", "coding_gain"
_COUNTING_SECONDS = 0.3  # spent on a rejected design, to tell the sampler how close it came


class Scorer:
    def __init__(self, settings: Settings, objectives: Sequence[Objective] = ()) -> None:
        self._settings, self._names = settings, settings.score.objectives
        self._metrics = METRICS | {objective.name: Metric.of(objective) for objective in objectives}
        self._check()
        self.directions = [self._metrics[name].direction for name in self._names]

    def score(
        self,
        design: Design,
        searched: Ints,
        seed: int,
        cannot_win: Callable[[Losses], bool],
        scores: Scores,
        parent: TrialRecord | None = None,
        leader: TrialRecord | None = None,
        trials_since_score: int = 0,
    ) -> list[float]:
        """The objective values, or Rejected. `searched` holds edges; `scores` gets the evidence."""
        settings = self._settings
        effort = Effort(settings, seed, settings.score.errors, settings.score.frames, parent=parent)
        if leader and len(self._names) == 1:  # with several objectives, no one trial leads
            effort = replace(effort, leader=leader.scores, trials_since_score=trials_since_score)
        hopes = dict.fromkeys(self._names, -math.inf)

        def race(name: str, hope: float) -> None:
            hopes[name] = self._loss(name, hope)
            if cannot_win(tuple(hopes.values())):
                raise Rejected(
                    Rejection(RACE + name, f"unlikely to win: {name} is at best {hope:.4g}")
                )

        try:
            for name in self._names:
                if ceiling := self._metrics[name].ceiling:
                    race(name, ceiling(design) - 1e-9)  # a mere tie is not worth a proof
            if self._has_proofs and not settings.run.feasible:
                racing = replace(effort, race=partial(race, self._names[0]))
                climb_down(design, racing, cheaply=True)
            self._check_constraints(design, searched, effort, scores)
        except Rejected as stop:
            if stop.rejection.stage.startswith(RACE):  # it is not known to be feasible
                stage = FIRST_LOOK + stop.rejection.stage.removeprefix(RACE)
                stop.rejection = stop.rejection._replace(stage=stage)
            raise
        in_order = [name for name in self._metrics if name in self._names]
        for name in in_order:
            if name not in scores:
                scores[name] = self._metrics[name].measure(
                    design, replace(effort, race=partial(race, name))
                )
            if not math.isfinite(value := scores[name]["value"]):
                del scores[name]
                raise Rejected(Rejection(name, f"{name} is {value}"))
            if name != in_order[-1]:
                race(name, value)
        return [scores[name]["value"] for name in self._names]

    def confirm(
        self,
        design: Design,
        seed: int,
        jobs: int,
        seconds: float = math.inf,
        earlier: Scores | None = None,
    ) -> Scores:
        """The `confirmed_names` again, by plain simulation on other noise, and with no race.

        It goes on from an `earlier` confirmation that was cut short, and never falls behind that.
        """
        run, names, earlier = self._settings.run, confirmed_names(self._settings), earlier or {}
        effort = Effort(
            self._settings, seed, run.confirm_errors, run.confirm_frames, jobs, plain=True
        )
        for score in earlier.values():
            effort.resume(design, score)
        scores: Scores = {}
        for name in names:
            effort.hurried.clear()
            timed = replace(effort, deadline=time.monotonic() + seconds / len(names))
            scores[name] = self._metrics[name].measure(design, timed)
            if effort.hurried.is_set():
                scores[name] = max(scores[name], earlier.get(name, scores[name]), key=_progress)
                scores[name]["cut_short"] = True
        return scores

    def glance(self, design: Design, seed: int, jobs: int) -> Scores:
        """Every objective as the search would see it, but with no constraint and no race."""
        score = self._settings.score
        effort = Effort(self._settings, seed, score.errors, score.frames, jobs)
        return {name: self._metrics[name].measure(design, effort) for name in self._names}

    def _check_constraints(
        self, design: Design, searched: Ints, effort: Effort, scores: Scores
    ) -> None:
        if self._settings.run.feasible:  # every feasible design counts, even one that cannot win
            effort = replace(effort, parent=None)
        for passed, stage in enumerate(self._constraints(design, searched, effort, scores)):
            try:
                stage()
            except Rejected as stop:
                stop.rejection = stop.rejection.after(passed)
                raise

    @property
    def _has_proofs(self) -> bool:
        return any(getattr(self._settings.constraints, name) for name in _PROVEN)

    def _loss(self, name: str, value: float) -> float:
        return to_loss(value, self._metrics[name].direction)

    def _constraints(
        self, design: Design, searched: Ints, effort: Effort, scores: Scores
    ) -> Iterator[Callable[[], None]]:
        limits, qc = self._settings.constraints, base_of(design).code

        def bound(name: str, cheaply: bool = False) -> None:
            metric, limit = self._metrics[name], getattr(limits, name)
            if limit is None:
                return
            if cheaply and metric.ceiling:
                value = metric.ceiling(design)
            else:
                scores[name] = metric.measure(design, effort)
                value = scores[name]["value"]
            if rejection := broken_limit(name, value, self._settings):
                raise Rejected(rejection)

        def prove(name: str, code: Code, least: int | None, kind: Kind = "codeword") -> None:
            if least is not None:
                scores[f"constraint {name}"] = _prove(name, code, least, kind, effort)

        yield partial(bound, "coding_gain", cheaply=True)
        yield from (partial(bound, name) for name in _BOUNDED)
        yield partial(prove, "stopping_distance", qc, limits.stopping_distance, "stopping set")
        if isinstance(design, QCLattice) and limits.squared_distance:
            for level, code in reversed(list(enumerate(design.codes))):
                least = -(-limits.squared_distance // 4**level)
                yield partial(prove, f"squared_distance at level {level}", code, least)
        yield partial(prove, "distance_qc", qc, limits.distance_qc)
        yield partial(prove, "distance", lowest_code(design), limits.distance)
        yield from (partial(bound, name) for name in _BOUNDED_AFTER_PROOFS)
        yield partial(_certify, design, searched, limits.girth)

    def _check(self) -> None:
        settings, limits = self._settings, self._settings.constraints
        kind = "lattice" if settings.lattice else "code"
        if len(set(self._names)) < len(self._names):
            raise InputError("score.objectives names an objective twice")
        for name in self._names:
            if name not in self._metrics:
                hint = suggestion(name, self._metrics)
                raise InputError(f"score.objectives: unknown objective '{name}'; {hint}")
        bounded = [
            name for name in _BOUNDED + _BOUNDED_AFTER_PROOFS if getattr(limits, name) is not None
        ]
        for name in self._names + bounded:
            if (needs := self._metrics[name].needs) not in (None, kind):
                raise InputError(f"'{name}' is for a {needs}, and this study designs a {kind}")
            point = "vnr_db" if settings.lattice else "ebn0_db"
            if name in ("wer", "floor", "floor_wer") and getattr(settings.score, point) is None:
                raise InputError(f"'{name}' of a {kind} needs score.{point}")
        most = 0 if not settings.lattice else 16 if settings.lattice.groups else 4
        if (limits.squared_distance or 0) > most:
            raise InputError(
                f"constraints.squared_distance: this {kind} cannot have more than {most}"
            )


def confirmed_names(settings: Settings) -> list[str]:
    """The objectives, and the constraints that a design may have met by a lucky estimate."""
    estimates = (name for name, metric in METRICS.items() if metric.is_estimate)
    limited = [name for name in estimates if getattr(settings.constraints, name, None) is not None]
    return list(dict.fromkeys(settings.score.objectives + limited))


def broken_limit(name: str, value: float, settings: Settings) -> Rejection | None:
    """Why `value` breaks the study's constraint on the metric `name`, if it does."""
    if (limit := getattr(settings.constraints, name, None)) is None:
        return None
    reason = f"{name} is {value:.4g}, and the constraint is {limit:g}"
    miss = to_loss(value - limit, METRICS[name].direction)
    return None if miss <= 0 else Rejection(name, reason, miss if math.isfinite(miss) else None)


def _progress(score: Score) -> float:
    """How far a measurement got: its frames, its rounds or its proven bound."""
    frames = score.get("frames", sum(point["frames"] for point in score.get("points", [])))
    return float(frames or score.get("rounds") or score.get("lower", 0))


def _prove(name: str, code: Code, least: int, kind: Kind, effort: Effort) -> Score:
    seconds = effort.settings.constraints.proof_seconds
    found = effort.prove(code, seconds, kind, threshold=least)
    if found.lower >= least:
        return distance_score(found)
    if found.witness is None or len(found.witness) >= least:
        reason = f"{name} {least} is not proven in constraints.proof_seconds: it is {found}"
        raise Rejected(Rejection(name, reason, least - found.lower))
    # Fewer and heavier words are nearer to feasible, which shows the sampler a way out.
    lightest = effort.prove(code, _COUNTING_SECONDS, kind)
    witness = lightest.witness or found.witness
    words = lightest.multiplicity or code.z
    miss = least - len(witness) + 1 - code.z / (code.z + words)
    reason = f"{name} needs weight {least}, but there is a {kind} of weight {len(witness)}"
    raise Rejected(Rejection(name, reason, miss, np.unique(np.array(witness) // code.z).tolist()))


def _certify(design: Design, searched: Ints, girth: int) -> None:
    """By the cyclic symmetry, one edge of each searched circulant is enough."""
    base = base_of(design)
    edges = [(row * base.z, column * base.z + shift) for row, column, shift in searched.tolist()]
    if girth > 4 and not certify_girth(base.sent_as().code, girth, edges):
        raise Rejected(
            Rejection(
                "girth", f"a cycle shorter than {girth} passes through a searched circulant", 1
            )
        )
