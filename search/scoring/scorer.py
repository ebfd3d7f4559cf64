"""A candidate's way through the constraints and the objectives, and a finalist's confirmation."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...codes import Design
from ...support.arrays import Ints
from ..study.plan import Plan
from ..study.rejection import LINK, Rejected, Rejection
from ..study.scores import Score, Scores, simulated_points
from .constraints import ConstraintCheck, needs_proofs
from .evaluation import Candidate, Evaluation
from .limits import Limits
from .metrics import METRICS, Metric, Objective, confirmed_metrics
from .plan_checks import check_example, check_plan, link_misfit
from .pruning.pruner import NO_PRUNING, Pruner
from .pruning.race import Race, Standings, before_feasibility


class Scorer:
    """Scores the candidates of `plan`. `objectives` are the user's own, which the plan may name.

    Making one checks that the plan has all that its metrics need.
    """

    def __init__(self, plan: Plan, objectives: Sequence[Objective] = ()) -> None:
        self._plan, self._settings = plan, plan.settings
        self._names = plan.settings.score.objectives
        self._metrics = METRICS | {objective.name: Metric.of(objective) for objective in objectives}
        check_plan(plan, self._metrics)
        self.directions = [self._metrics[name].direction for name in self._names]
        self.uses_decoder = any(self._metrics[name].uses_decoder for name in self._names)

    def check(self, example: Design) -> None:
        """Refuse settings that do not fit an `example` of the study's designs."""
        check_example(self._plan, self._metrics, example)

    def score(
        self, candidate: Candidate, searched: Ints, seed: int, standings: Standings, scores: Scores
    ) -> list[float]:
        """Return the candidate's objective values, or raise `Rejected`.

        `searched` has the (row, column, shift) of the circulants that the search chose. `scores`
        receives each score as it is measured, so that a rejected candidate keeps its evidence.
        Any that it already holds are not measured again.
        """
        evaluation = Evaluation(self._plan, candidate, seed, Limits.for_search(self._settings))
        race = Race(dict(zip(self._names, self.directions, strict=True)), standings)
        if misfit := link_misfit(self._plan, candidate.design):
            raise Rejected(Rejection(LINK, misfit))
        with before_feasibility():
            self._establish_feasibility(evaluation, searched, race, scores)
        cheapest_first = [name for name in self._metrics if name in self._names]
        for name in cheapest_first:
            if name not in scores:
                scores[name] = self._measure(name, evaluation, race.objective_pruner(name))
            if not math.isfinite(value := scores[name]["value"]):
                del scores[name]
                raise Rejected(Rejection(name, f"{name} is {value}"))
            if name != cheapest_first[-1]:
                race.report(name, value)
        return [scores[name]["value"] for name in self._names]

    def score_unpruned(self, candidate: Candidate, seed: int, jobs: int) -> Scores:
        """Measure every objective as the search would, but with no constraints and no pruning."""
        limits = Limits.for_search(self._settings, jobs)
        evaluation = Evaluation(self._plan, candidate, seed, limits)
        return {name: self._measure(name, evaluation) for name in self._names}

    def confirm(
        self,
        candidate: Candidate,
        seed: int,
        jobs: int,
        seconds: float = math.inf,
        earlier: Scores | None = None,
    ) -> Scores:
        """Measure the `confirmed_metrics` in full, with an equal share of `seconds` for each.

        It goes on from an `earlier` confirmation that was cut short, and never falls behind that.
        """
        names, earlier = confirmed_metrics(self._settings), earlier or {}
        limits = Limits.for_confirmation(self._settings, jobs)
        evaluation = Evaluation(self._plan, candidate, seed, limits)
        for score in earlier.values():
            evaluation.measured.adopt(score)
        scores: Scores = {}
        for name in names:
            evaluation.measured.is_cut_short = False
            timed = replace(evaluation, limits=limits.within(seconds / len(names)))
            scores[name] = self._measure(name, timed)
            if evaluation.measured.is_cut_short:
                further = max(scores[name], earlier.get(name, scores[name]), key=_progress)
                scores[name] = further | {"cut_short": True}
        return scores

    def _measure(self, name: str, evaluation: Evaluation, pruner: Pruner = NO_PRUNING) -> Score:
        return self._metrics[name].measure(evaluation.of_metric(name), pruner)

    def _establish_feasibility(
        self, evaluation: Evaluation, searched: Ints, race: Race, scores: Scores
    ) -> None:
        """Check the constraints, unless something cheaper shows that the candidate cannot win."""
        for name in self._names:
            if ceiling := self._metrics[name].ceiling:
                race.report_ceiling(name, ceiling(evaluation.design))
        if self._settings.run.feasible:  # The study counts feasible designs, winning or not.
            return ConstraintCheck(evaluation, searched, lambda name: NO_PRUNING, scores).run()
        if needs_proofs(evaluation.design, self._settings):
            # The costs come first, because they decide which leader the candidate must beat.
            for name in sorted(self._names, key=lambda name: not self._metrics[name].is_cost):
                if self._metrics[name].is_cost:
                    scores[name] = self._measure(name, evaluation)
                    race.report(name, scores[name]["value"])
                else:
                    race.objective_pruner(name).compare_with_leader(
                        evaluation, cheap_points_only=True
                    )
        ConstraintCheck(evaluation, searched, race.constraint_pruner, scores).run()


def _progress(score: Score) -> float:
    """How far a measurement got, in frames, in rounds or as a proven bound."""
    if "members" in score:
        return sum(_progress(member["score"]) for member in score["members"])
    frames = sum(rate.frames for rate in simulated_points(score))
    return frames or score.get("rounds") or score.get("lower", 0)
