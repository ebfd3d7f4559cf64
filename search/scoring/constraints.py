"""Checking a candidate against the study's constraints, cheapest first."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...codes import Code, Design, QCLattice, base_of
from ...evaluate import certify_girth
from ...evaluate.distance.partial_word import Kind
from ...support.arrays import Ints
from ..study.pareto import to_loss
from ..study.rejection import Rejected, Rejection
from ..study.scores import Scores, distance_score
from ..study.settings import Constraints, Settings
from .evaluation import Evaluation
from .metrics import METRICS, ConstraintStage, limited_metrics
from .pruning.pruner import Pruner
from .structure import lowest_code, qc_code

# The proof of a required distance is stored under this prefix and the name of its constraint.
PROOF_PREFIX = "constraint "
# A design that has too light a word gets this long to count such words. The count tells the
# sampler how close the design came.
_COUNTING_SECONDS = 0.3


class RequiredDistance(NamedTuple):
    """The constraint `name` asks that no set of this `kind` in `code` be lighter than `least`."""

    name: str
    code: Code
    least: int | None
    kind: Kind = "codeword"


def required_distances(design: Design, limits: Constraints) -> Iterator[RequiredDistance]:
    """Each distance that a study can constrain. `least` is None where this study does not."""
    qc = qc_code(design)
    yield RequiredDistance("stopping_distance", qc, limits.stopping_distance, "stopping set")
    if isinstance(design, QCLattice) and limits.squared_distance:
        for level, code in reversed(list(enumerate(design.codes))):
            least = math.ceil(limits.squared_distance / 4**level)
            yield RequiredDistance(f"squared_distance at level {level}", code, least)
    yield RequiredDistance("distance_qc", qc, limits.distance_qc)
    yield RequiredDistance("distance", lowest_code(design), limits.distance)


def needs_proofs(design: Design, settings: Settings) -> bool:
    """Whether checking the constraints takes a proof, which costs more than a short simulation."""
    has_distances = any(each.least for each in required_distances(design, settings.constraints))
    return has_distances or any(METRICS[name].is_proven for name in limited_metrics(settings))


def broken_limit(name: str, value: float, settings: Settings) -> Rejection | None:
    """Why `value` breaks the study's limit on the metric `name`, or None if it does not."""
    if (limit := limited_metrics(settings).get(name)) is None:
        return None
    reason = f"{name} is {value:.4g}, and the constraint is {limit:g}"
    miss = to_loss(value - limit, METRICS[name].direction)
    return None if miss <= 0 else Rejection(name, reason, miss if math.isfinite(miss) else None)


def block_columns(design: Design, code: Code, bits: Sequence[int]) -> list[int]:
    """The columns of the design's base matrix that hold these `bits` of one of its codes.

    A code has no shortened bits, and the levels of a lattice have no hidden columns either.
    """
    base = base_of(design)
    columns = np.delete(np.arange(base.shape[1] * base.z), base.rate_matching.shortened) // base.z
    if code.n < len(columns):
        columns = columns[~np.isin(columns, base.punctured)]
    return sorted({*columns[list(bits)].tolist()})


class ConstraintCheck:
    """Checks one candidate, and adds what it measures on the way to `scores`.

    `searched` has the (row, column, shift) of the circulants that must meet the girth.
    `pruner_for` gives the pruner for measuring a metric.
    """

    def __init__(
        self,
        evaluation: Evaluation,
        searched: Ints,
        pruner_for: Callable[[str], Pruner],
        scores: Scores,
    ) -> None:
        self._evaluation, self._settings = evaluation, evaluation.settings
        self._searched, self._pruner_for, self._scores = searched, pruner_for, scores
        self._limits = limited_metrics(self._settings)

    def run(self) -> None:
        """Raise `Rejected` at the first constraint that the candidate breaks."""
        for passed, check in enumerate(self._checks()):
            try:
                check()
            except Rejected as stop:
                stop.rejection = stop.rejection.after(passed)
                raise

    def _checks(self) -> Iterator[Callable[[], None]]:
        yield self._check_ceilings
        yield from self._metric_checks("before proofs")
        for required in required_distances(self._evaluation.design, self._settings.constraints):
            yield partial(self._check_distance, required)
        yield from self._metric_checks("after proofs")
        yield self._check_girth

    def _metric_checks(self, stage: ConstraintStage) -> Iterator[Callable[[], None]]:
        for name, metric in METRICS.items():
            if metric.constraint_stage == stage:
                yield partial(self._check_metric, name)

    def _check_ceilings(self) -> None:
        for name in self._limits:
            if ceiling := METRICS[name].ceiling:
                self._check_value(name, ceiling(self._evaluation.design))

    def _check_metric(self, name: str) -> None:
        if name not in self._limits:
            return
        if name not in self._scores:
            evaluation = self._evaluation.of_metric(name)
            self._scores[name] = METRICS[name].measure(evaluation, self._pruner_for(name))
        self._check_value(name, self._scores[name]["value"])

    def _check_value(self, name: str, value: float) -> None:
        if rejection := broken_limit(name, value, self._settings):
            raise Rejected(rejection)

    def _check_distance(self, required: RequiredDistance) -> None:
        name, code, least, kind = required
        if least is None:
            return
        seconds = self._settings.constraints.proof_seconds
        found = self._evaluation.prove(code, seconds, kind, threshold=least, upper_bound=False)
        if found.lower >= least:
            self._scores[PROOF_PREFIX + name] = distance_score(found)
            return
        if found.witness is None or code.sent_weight(found.witness) >= least:
            reason = f"{name} {least} is not proven in constraints.proof_seconds: it is {found}"
            raise Rejected(Rejection(name, reason, least - found.lower))
        # Fewer and heavier words are nearer to feasible, which shows the sampler a way out.
        lightest = self._evaluation.prove(code, _COUNTING_SECONDS, kind)
        witness = lightest.witness or found.witness
        words = lightest.multiplicity or code.z
        weight = code.sent_weight(witness)
        miss = least - weight + 1 - code.z / (code.z + words)
        reason = f"{name} needs weight {least}, but there is a {kind} of weight {weight}"
        weak_columns = block_columns(self._evaluation.design, code, witness)
        raise Rejected(Rejection(name, reason, miss, weak_columns))

    def _check_girth(self) -> None:
        """By the cyclic symmetry, it is enough to check one edge of each searched circulant."""
        base, girth = base_of(self._evaluation.design), self._settings.constraints.girth
        z, circulants = base.z, self._searched.tolist()
        edges = [(row * z, column * z + shift) for row, column, shift in circulants]
        if girth > 4 and not certify_girth(base.sent_as().code, girth, edges):
            reason = f"a cycle shorter than {girth} passes through a searched circulant"
            raise Rejected(Rejection("girth", reason, 1))
