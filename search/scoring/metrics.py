"""What a study can measure. Each metric can be an objective, and most can be a constraint."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, Self

from ...codes import Design, InputError
from ...evaluate.distance.partial_word import Kind
from ...support.errors import check_choice
from ..study.scores import Score, number_score
from ..study.settings import Direction, ScoreSettings, Settings
from . import costs, structure
from .crossing import is_below_simulation
from .error_rates import found_words_estimate, simulated_rate, union_estimate
from .evaluation import Evaluation
from .family_crossing import mean_crossing
from .floor_estimates import estimated_rate
from .pruning.pruner import Pruner
from .structure import lowest_code, qc_code

ConstraintStage = Literal["before proofs", "after proofs"]
WeighedCode = Literal["C_qc", "C0"]
# Earlier releases left these names free, so a user's objective may have one, and replaces ours.
_REPLACEABLE = {"circulants", "work", "esn0", "word_floor"}


@dataclass(frozen=True)
class Objective:
    """An objective of your own. Give it to `run_study`, and list its name in score.objectives.

    Attributes:
        name: Any text but the name of a built-in objective.
        score: Maps a design to a number. It runs in the worker processes.
        direction: "minimize" or "maximize".
    """

    name: str
    score: Callable[[Design], float]
    direction: Direction = "minimize"

    def __post_init__(self) -> None:
        check_choice(self.direction, Direction)
        if self.name in METRICS.keys() - _REPLACEABLE:
            raise InputError(f"'{self.name}' is a built-in objective: choose another name")


@dataclass(frozen=True)
class Metric:
    """How to measure something, and all that the rest of the search needs to know about it.

    Attributes:
        direction: Whether lower or higher values are better.
        measure: Gives the score. A slow one reports to its pruner as it goes.
        only_for: The kind of design that it needs, if it does not suit both.
        axis: For the dB at which the error rate meets a target, the axis that it is on.
        needs_operating_point: Whether the study must give a dB to measure it at.
        constraint_stage: If the key of its name in [constraints] limits its value, this says
            whether that is checked before or after the proofs of distances.
        is_in_db: Whether a verdict gives its differences in dB.
        is_cost: Whether it is a cost in hardware, along which a Pareto front is to spread.
        is_proven: Whether its value comes from a proof, which is slow.
        is_estimate: Whether a second measurement can give another value. A constraint on such a
            metric is checked again in the confirmation.
        weighs_bits_of: The code whose words or stopping sets it weighs, if it does.
        ceiling: Gives, at no cost, a value that a design cannot exceed.
        uses_floor_estimate: Tells whether it runs the floor estimate under the given settings.
    """

    direction: Direction
    measure: Callable[[Evaluation, Pruner], Score]
    only_for: Literal["lattice", "code"] | None = None
    axis: str | None = None
    needs_operating_point: bool = False
    constraint_stage: ConstraintStage | None = None
    is_in_db: bool = False
    is_cost: bool = False
    is_proven: bool = False
    is_estimate: bool = False
    weighs_bits_of: WeighedCode | None = None
    ceiling: Callable[[Design], float] | None = None
    uses_floor_estimate: Callable[[ScoreSettings], bool] = lambda score: False

    @property
    def uses_decoder(self) -> bool:
        """Whether frames are decoded for it. A bound from the weights of words needs none."""
        is_in_a_channel = self.needs_operating_point or self.axis is not None
        return is_in_a_channel and not self.weighs_bits_of

    @classmethod
    def of(cls, objective: Objective) -> Self:
        def measure(evaluation: Evaluation, pruner: Pruner) -> Score:
            return number_score(objective.score(evaluation.design))

        return cls(objective.direction, measure)


_cheap = partial(Metric, constraint_stage="before proofs")
_proven = partial(Metric, "maximize", is_proven=True)
_error_rate = partial(Metric, "minimize", needs_operating_point=True, is_estimate=True)
_crossing = partial(
    Metric,
    "minimize",
    mean_crossing,
    is_in_db=True,
    is_estimate=True,
    uses_floor_estimate=is_below_simulation,
)
_CODES: dict[WeighedCode, structure.CodeOf] = {"C_qc": qc_code, "C0": lowest_code}


def _light_sets(code: WeighedCode, kind: Kind) -> Metric:
    return _cheap(
        "minimize", partial(structure.light_sets, _CODES[code], kind), weighs_bits_of=code
    )


def _distance(code: WeighedCode, kind: Kind) -> Metric:
    return _proven(partial(structure.distance, _CODES[code], kind), weighs_bits_of=code)


# The metrics are in order of cost, which is the order in which a candidate is measured.
METRICS: dict[str, Metric] = {
    "circulants": _cheap("minimize", costs.circulants, is_cost=True),
    "girth": Metric("maximize", structure.shortest_cycle),
    "threshold": _cheap("minimize", structure.threshold, is_in_db=True),
    "cycles": _cheap("minimize", structure.short_cycles),
    "ace": _cheap("maximize", structure.least_ace),
    "trapping_sets": _cheap("minimize", structure.small_trapping_sets),
    "work": _cheap(
        "minimize", costs.work, needs_operating_point=True, is_cost=True, is_estimate=True
    ),
    "word_floor": _cheap(
        "minimize", found_words_estimate, needs_operating_point=True, weighs_bits_of="C_qc"
    ),
    "stopping_sets": _light_sets("C_qc", "stopping set"),
    "light_words": _light_sets("C0", "codeword"),
    "stopping_distance": _distance("C_qc", "stopping set"),
    "coding_gain": _proven(
        structure.coding_gain,
        only_for="lattice",
        constraint_stage="after proofs",
        is_in_db=True,
        ceiling=structure.highest_coding_gain,
    ),
    "distance": _distance("C_qc", "codeword"),
    "distance_0": replace(_distance("C0", "codeword"), only_for="lattice"),
    "floor": _error_rate(union_estimate, constraint_stage="after proofs", weighs_bits_of="C_qc"),
    "wer": _error_rate(simulated_rate),
    "floor_wer": _error_rate(
        estimated_rate, constraint_stage="after proofs", uses_floor_estimate=lambda score: True
    ),
    "vnr": _crossing(only_for="lattice", axis="vnr"),
    "ebn0": _crossing(only_for="code", axis="ebn0"),
    "esn0": _crossing(axis="esn0"),
}


def limited_metrics(settings: Settings) -> dict[str, float]:
    """The metrics whose value the study constrains, each with its limit."""
    names = (name for name, metric in METRICS.items() if metric.constraint_stage)
    limits = {name: getattr(settings.constraints, name) for name in names}
    return {name: limit for name, limit in limits.items() if limit is not None}


def confirmed_metrics(settings: Settings) -> list[str]:
    """The objectives, and the constraints that a design may have met only by chance."""
    estimates = [name for name in limited_metrics(settings) if METRICS[name].is_estimate]
    return list(dict.fromkeys(settings.score.objectives + estimates))


def cost_objective(settings: Settings) -> int | None:
    """The place among the objectives of a cost that the study trades against another one."""
    names = settings.score.objectives
    places = [i for i, name in enumerate(names) if name in METRICS and METRICS[name].is_cost]
    return places[0] if places and len(names) > 1 else None


def optimises_floor(settings: Settings) -> bool:
    """Whether one of the study's objectives runs the floor estimate."""
    built_in = (METRICS[name] for name in settings.score.objectives if name in METRICS)
    return any(metric.uses_floor_estimate(settings.score) for metric in built_in)
