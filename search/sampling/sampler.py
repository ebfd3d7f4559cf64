"""The sampler: it proposes whole designs that meet the girth and have not been tried.

"local" varies good earlier designs and favours shifts that close few cycles. "random"
draws uniformly, as the paper does. "tpe" is Optuna's, with its shifts repaired to meet the girth.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import Generator
from optuna import Study, Trial
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution
from optuna.samplers import BaseSampler, TPESampler
from optuna.trial import FrozenTrial

from ...codes import Design, InputError
from ...support.arrays import Floats
from ...support.errors import warn
from ..scoring.metrics import cost_objective
from ..storage.record import TrialRecord
from ..study.dense_rule import dense_rule_of
from ..study.pareto import Ranked
from ..study.plan import Plan
from ..study.scores import stored_sets
from ..study.settings import MAX_CELL, ProtographSettings
from .cells import CellSpace
from .draft import UNSET, Draft
from .equivalence import design_key
from .features import MOST_SHIFTS, shift_names, structure_of
from .history import History
from .mappings import MappingSearch
from .protographs import ProtographSpace
from .shifts import GirthNotReached, ShiftChooser, chooser_for
from .spaces import space_of
from .starts import starts_within, why_outside

# This many trials are drawn afresh before any is varied, so that there is a choice of parents.
_FIRST_DRAWS = 8
# This share of the later trials is drawn afresh too, as a way out of a local optimum.
_FRESH_SHARE = 0.08
# Protographs differ far more than shifts do, so trial t draws a new one with probability 16 / t.
_FRESH_STRUCTURES = 16
# This share of the parents broke a constraint, because the best designs lie along its edge.
_NEAR_MISS_SHARE = 0.3
# Each possible parent in turn, best first, is taken with this probability.
_PARENT_PROBABILITY = 0.35
# On a front, a parent is the nearest to a cost that is drawn from its range, widened by this share.
_FRONT_MARGIN = 0.05
# The final annealing temperature is 10 to a power in this range, since none suits every matrix.
_LOG_TEMPERATURES = -2, -0.5
# Each repeat of a known design multiplies it by this, so ten repeats make the choice about uniform.
_REHEATING = 1.5
# The number of a child's redrawn shifts is geometric with this parameter: most often it is one.
_REDRAW_PARAMETER = 0.4
# A circulant on the parent's light word gets these extra odds of being redrawn.
_LIGHT_WORD_ODDS = 9
# One on all of the parent's harmful sets gets these. They go with the square of its share of the
# failures, which favours circulants that several sets have in common.
_HARMFUL_SET_ODDS = 200
# This share of children gets a further circulant, if all the parent's failures are on its sets.
_REINFORCED_SHARE = 0.7
# After this many repeats of known designs in a row, the space counts as exhausted.
_ATTEMPTS = 400
# Only the first of those attempts are guided. Uniform draws then reach what guidance never would.
_GUIDED_ATTEMPTS = 40
# A trial is given up once this many structures have missed the girth.
_GIRTH_ATTEMPTS = 12
# A fixed structure has no alternative, so its girth gets this many operations: a few seconds.
_GIRTH_WORK = 1e9
# One long sieve beats many short ones, so its work grows by these factors until a trial succeeds.
_SIEVE_GROWTH = 2, 8, 30
# Shifts have no order, so Optuna gets them as categories. Each trial stores the whole list,
# so above this z it gets integers.
_MOST_CATEGORIES = 512


class Exhausted(Exception):
    """Every design that the sampler can find has been tried."""


class DesignSampler(BaseSampler):
    """Optuna samples one parameter at a time, but the girth binds them all together.

    So `propose` makes a whole design, and `record` then passes it through Optuna's interface.
    """

    def __init__(self, plan: Plan) -> None:
        self.space = space_of(plan)
        self._run, self._girth = plan.settings.run, plan.settings.constraints.girth
        self._dense = dense_rule_of(plan.settings)
        self._protograph, self._cost = plan.settings.protograph, cost_objective(plan.settings)
        self._is_fixed = isinstance(self.space, CellSpace)
        self._plan, self._mappings = plan, MappingSearch(plan)
        self._starts = {design_key(each): each for each in starts_within(plan, self.space)}
        self._parameters: dict[str, Any] = {}
        if self._run.sampler == "tpe" and not self._is_fixed:
            raise InputError("run.sampler: tpe searches shifts only, not groups or protographs")

    def check(self) -> Design:
        """Refuse a space that cannot hold a design, or else give one with arbitrary shifts."""
        for name, start in zip(self._run.starts, self._plan.starts, strict=True):
            if reason := why_outside(start, self._plan, self.space):
                warn(f"{name} lies outside the study's space, and is not varied: {reason}")
        rng = np.random.default_rng(0)
        draft = self.space.draw(rng, guided=False)
        chooser = chooser_for(draft, self.space.searched(draft), self._girth)
        if self._is_fixed and chooser.blocked(draft.edges[:, 2]):
            raise InputError(f"constraints.girth: the kept shifts rule out girth {self._girth}")
        with suppress(GirthNotReached):
            draft.edges[:, 2] = chooser.choose(draft.edges[:, 2], rng, None, 0)
        draft.edges = np.unique(draft.edges.clip(min=0), axis=0)
        return self._build(draft)

    def _build(self, draft: Draft) -> Design:
        if self._dense:
            draft.dense = self._dense.checks(draft.n, draft.protograph, draft.punctured)
        return draft.build()

    def propose(self, trial: Trial, history: History) -> tuple[Design, TrialRecord | None]:
        """Return a new design and its parent, or raise GirthNotReached or Exhausted."""
        for key, start in self._starts.items():
            if not history.has(key):
                return start, None
        rng = np.random.default_rng([self._run.seed, trial.number])
        failures = 0
        for attempt in range(_ATTEMPTS):
            draft, temperature, parent = self._draft(trial, history, rng, attempt)
            chooser = chooser_for(draft, self.space.searched(draft), self._girth)
            try:
                work = self._girth_work(chooser, history)
                draft.edges[:, 2] = chooser.choose(draft.edges[:, 2], rng, temperature, work)
            except GirthNotReached:
                failures += 1
                if self._is_fixed or failures == _GIRTH_ATTEMPTS:
                    raise
                continue
            if not history.has(design_key(design := self._build(draft))):
                return design, parent
        raise Exhausted

    def _girth_work(self, chooser: ShiftChooser, history: History) -> float:
        """A structure that was drawn gets no work, since drawing another is cheaper."""
        if not self._is_fixed:
            return 0
        is_stuck = chooser.can_sieve and not history.feasible
        growth = _SIEVE_GROWTH[min(history.rejected, len(_SIEVE_GROWTH) - 1)] if is_stuck else 1
        return _GIRTH_WORK * growth

    def record(self, trial: Trial, design: Design) -> None:
        """Give the trial the parameters of its design, for the dashboard and for TPE."""
        draft = Draft.of(design)
        if not self._is_fixed:
            self._parameters = structure_of(draft)
            for name, ends in _structure_ranges(draft, self._protograph).items():
                trial.suggest_int(name, *ends)
            return
        self._parameters = {
            name: int(draft.edges[e, 2]) for name, e in shift_names(draft, self.space).items()
        }
        if self._run.sampler == "tpe" or len(self._parameters) <= MOST_SHIFTS:
            for name in self._parameters:
                if draft.z <= _MOST_CATEGORIES:
                    trial.suggest_categorical(name, range(draft.z))
                else:
                    trial.suggest_int(name, 0, draft.z - 1)

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, Any]:
        return {}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: Any
    ) -> dict[str, Any]:
        return {}

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        return self._parameters[param_name]

    def _draft(
        self, trial: Trial, history: History, rng: Generator, attempt: int
    ) -> tuple[Draft, float | None, TrialRecord | None]:
        """A draft, the temperature to choose its unset shifts at, and its parent."""
        if self._run.sampler == "tpe" and not attempt:
            return self._mappings.draw(self._tpe_draft(trial, rng), rng, guided=True), None, None
        if self._run.sampler != "local" or attempt > _GUIDED_ATTEMPTS:
            return self._fresh(rng, guided=False), None, None
        temperature = 10 ** rng.uniform(*_LOG_TEMPERATURES) * _REHEATING**attempt
        parent = _pick_parent(history, rng, self._fresh_share(history.finished), self._cost)
        if parent is None:
            return self._fresh(rng, guided=True), temperature, None
        draft = self._varied(parent, rng)
        searched = self.space.searched(draft)
        if remapped := self._mappings.vary(draft, searched, rng):
            draft = remapped
        elif searched.any() and (draft.edges[:, 2] != UNSET).all():
            odds = searched * _redraw_odds(draft, parent)
            count = min(rng.geometric(_REDRAW_PARAMETER), searched.sum())
            draft.edges[rng.choice(len(odds), count, replace=False, p=odds / odds.sum()), 2] = UNSET
        return draft, temperature, parent

    def _fresh(self, rng: Generator, guided: bool) -> Draft:
        return self._mappings.draw(self.space.draw(rng, guided), rng, guided)

    def _fresh_share(self, finished: int) -> float | None:
        """The chance of a fresh draw, or None while there are too few trials to vary any."""
        if self._starts:
            return _FRESH_SHARE
        if finished < _FIRST_DRAWS:
            return None
        if self._protograph:
            return max(_FRESH_SHARE, _FRESH_STRUCTURES / max(finished, 1))
        return _FRESH_SHARE

    def _varied(self, parent: TrialRecord, rng: Generator) -> Draft:
        draft = Draft.of(parent.design)
        if isinstance(self.space, ProtographSpace):
            failures = _failures_by_column(draft, parent)
            if failures.any() and rng.random() < _REINFORCED_SHARE * failures.sum():
                return self.space.reinforce(draft, failures, rng)
        return self.space.vary(draft, rng)

    def _tpe_draft(self, trial: Trial, rng: Generator) -> Draft:
        draft = self.space.draw(rng, guided=False)
        names = shift_names(draft, self.space)
        listed = draft.z <= _MOST_CATEGORIES
        kind = (
            CategoricalDistribution(range(draft.z)) if listed else IntDistribution(0, draft.z - 1)
        )
        choices = dict.fromkeys(names, kind)
        tpe = TPESampler(seed=int(rng.integers(2**32)), multivariate=True)
        frozen = trial.study.get_trials(deepcopy=False)[trial.number]
        for name, shift in tpe.sample_relative(trial.study, frozen, {**choices}).items():
            draft.edges[names[name], 2] = shift
        return draft


def _structure_ranges(
    draft: Draft, limits: ProtographSettings | None
) -> dict[str, tuple[int, int]]:
    """The range that the space allows for each number of `structure_of`."""
    (rows, columns), sizes, weight = draft.shape, (draft.z, draft.z), MAX_CELL * draft.shape[0]
    if limits:
        columns, sizes, weight = (
            limits.n[1] // limits.z[0],
            limits.z,
            max(3, limits.column_weight[1]),
        )
        rows = math.ceil((1 - limits.rate[0]) * columns) + limits.hidden[1]
        columns += limits.hidden[1] * rows
    circulants = (limits and limits.max_edges) or max(columns * weight, len(draft.edges))
    return {"z": sizes, "rows": (1, rows), "circulants": (1, circulants), "grouped_rows": (0, rows)}


def _redraw_odds(draft: Draft, parent: TrialRecord) -> Floats:
    """The odds of redrawing each circulant. A word or a set goes only if one of its own changes."""
    weak_columns = parent.rejection.weak_columns if parent.rejection else ()
    failures = np.zeros(draft.shape)
    for each in stored_sets(parent.scores):
        for row, column in each["circulants"]:
            rows = draft.grouped_rows if each["level"] else [row]
            if column < draft.shape[1] and max(rows, default=0) < draft.shape[0]:
                failures[rows, column] += each["share"]
    by_sets = _HARMFUL_SET_ODDS * failures[draft.edges[:, 0], draft.edges[:, 1]] ** 2
    return np.asarray(1 + _LIGHT_WORD_ODDS * np.isin(draft.edges[:, 1], weak_columns) + by_sets)


def _failures_by_column(draft: Draft, parent: TrialRecord) -> Floats:
    """Each block column's share of the parent's failures. A set spreads its share over its bits."""
    failures = np.zeros(draft.shape[1])
    for each in stored_sets(parent.scores):
        if not each["level"]:
            np.add.at(failures, np.array(each["bits"]) // draft.z, each["share"] / each["a"])
    return failures


def _pick_parent(
    history: History, rng: Generator, fresh_share: float | None, cost: int | None
) -> TrialRecord | None:
    """`cost` is the place of the objective along which the front is to spread, if there is one."""
    if fresh_share is None or rng.random() < fresh_share:
        return None
    pool = [entry.item for entry in history.elite]
    if pool and cost is not None:
        pool = _near_a_random_cost(history.front, cost, rng)
    if history.near_misses and (not pool or rng.random() < _NEAR_MISS_SHARE):
        pool = history.near_misses
    return pool[(rng.geometric(_PARENT_PROBABILITY) - 1) % len(pool)] if pool else None


def _near_a_random_cost(
    front: list[Ranked[TrialRecord]], cost: int, rng: Generator
) -> list[TrialRecord]:
    """The front, nearest first. So each part gets the same effort, and a gap's edges get more."""
    costs = [entry.losses[cost] for entry in front]
    margin = _FRONT_MARGIN * (max(costs) - min(costs))
    aim = rng.uniform(min(costs) - margin, max(costs) + margin)
    return [entry.item for entry in sorted(front, key=lambda entry: abs(entry.losses[cost] - aim))]
