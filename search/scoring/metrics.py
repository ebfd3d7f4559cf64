"""What a study can measure, cheapest first. Each can be an objective, and most a constraint."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...codes import Code, Design, InputError, QCLattice, base_of
from ...evaluate import (
    ace_spectrum,
    count_cycles,
    girth,
    spectrum,
    threshold_db,
    trapping_sets,
    uncoded_error_rate,
)
from ...evaluate.distance.partial_word import Kind
from ...support.errors import check_choice
from ..study.scores import Score, distance_score, gain_score, number_score, union_score
from ..study.settings import Direction
from .crossing import crossing
from .deep import floor_wer
from .effort import Effort, operating_point, word_error_rate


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
        if self.name in METRICS:
            raise InputError(f"'{self.name}' is a built-in objective: choose another name")


class Metric(NamedTuple):
    """`ceiling` is a cheap bound on the value. `needs` is the kind of design that it is for.

    The value of a metric that `is_estimate` can change when it is measured again.
    """

    direction: Direction
    measure: Callable[[Design, Effort], Score]
    needs: Literal["lattice", "code"] | None = None
    ceiling: Callable[[Design], float] | None = None
    is_estimate: bool = False

    @classmethod
    def of(cls, objective: Objective) -> "Metric":
        return cls(
            objective.direction, lambda design, effort: number_score(objective.score(design))
        )


def lowest_code(design: Design) -> Code:
    """C0 of a lattice, or the code itself."""
    return design.codes[0] if isinstance(design, QCLattice) else design.code


def _cycle_length(effort: Effort) -> int:
    return effort.settings.score.cycle_length or max(6, effort.settings.constraints.girth)


def _girth(design: Design, effort: Effort) -> Score:
    code = base_of(design).code
    return number_score(girth(code) or 2 * code.n + 2)  # without cycles, longer than any could be


def _cycles(design: Design, effort: Effort) -> Score:
    counts = count_cycles(base_of(design).code, _cycle_length(effort))
    return number_score(sum(counts.values()), by_length=counts)


def _ace(design: Design, effort: Effort) -> Score:
    code = base_of(design).code
    least = {
        length: min(aces) for length, aces in ace_spectrum(code, _cycle_length(effort)).items()
    }
    return number_score(min(least.values(), default=len(code.graph.check_bits)), by_length=least)


def _trapping_sets(design: Design, effort: Effort) -> Score:
    score = effort.settings.score
    counts = trapping_sets(base_of(design).code, score.trapping_size, score.trapping_odd)
    return number_score(sum(counts.values()), by_kind=[[*kind, n] for kind, n in counts.items()])


def _distance(pick: Callable[[Design], Code], kind: Kind = "codeword") -> Metric:
    def measure(design: Design, effort: Effort) -> Score:
        found = effort.prove(
            pick(design),
            effort.settings.score.distance_seconds,
            kind,
            count=effort.plain,
            progress=lambda bounds, *_: effort.race(bounds.upper or math.inf),
        )
        return distance_score(found, count_words=kind == "codeword")

    return Metric("maximize", measure)


def _sets_up_to(kind: Kind) -> Metric:
    def measure(design: Design, effort: Effort) -> Score:
        code = lowest_code(design) if kind == "codeword" else base_of(design).code
        counts = spectrum(code, effort.settings.score.spectrum_weight, kind=kind, jobs=effort.jobs)
        return number_score(sum(counts.values()), by_weight=counts)

    return Metric("minimize", measure)


def _best_gain(design: Design) -> float:
    assert isinstance(design, QCLattice)
    return design.coding_gain_db(4**design.levels)


def _coding_gain(design: Design, effort: Effort) -> Score:
    """From the proven bound min(4^l d_l, 4^L) on the squared distance."""
    assert isinstance(design, QCLattice)
    squared, seconds = 4**design.levels, effort.settings.constraints.proof_seconds
    most_squared = squared
    for level, code in reversed(list(enumerate(design.codes))):
        needed = -(-squared // 4**level)
        found = effort.prove(code, seconds, threshold=needed)
        if found.lower < needed:
            found = effort.prove(code, seconds, count=False)
        squared = min(squared, 4**level * found.lower)
        most_squared = min(most_squared, 4**level * (found.upper or most_squared))
    return gain_score(design.coding_gain_db(squared), design.coding_gain_db(most_squared), squared)


def _floor(design: Design, effort: Effort) -> Score:
    """The union bound's first term at each level, and the uncoded level."""
    db = operating_point(design, effort.settings)
    total = uncoded_error_rate(design, design.sigma(db)) if isinstance(design, QCLattice) else 0.0
    is_counted = True
    for level in effort.coded_links(design, db):
        code, seconds = level.code, effort.settings.score.distance_seconds
        found = effort.prove(code, seconds)
        is_counted &= found.multiplicity is not None or not code.k
        if found.witness:
            weight = sum(bit // code.z not in code.punctured for bit in found.witness)
            total += (found.multiplicity or code.z) * level.channel.pairwise_error(weight)
    return union_score(total, is_counted)


METRICS = {
    "girth": Metric("maximize", _girth),
    "threshold": Metric("minimize", lambda design, _: number_score(threshold_db(design), " dB")),
    "cycles": Metric("minimize", _cycles),
    "ace": Metric("maximize", _ace),
    "trapping_sets": Metric("minimize", _trapping_sets),
    "stopping_sets": _sets_up_to("stopping set"),
    "light_words": _sets_up_to("codeword"),
    "stopping_distance": _distance(lambda design: base_of(design).code, "stopping set"),
    "coding_gain": Metric("maximize", _coding_gain, "lattice", _best_gain),
    "distance": _distance(lambda design: base_of(design).code),
    "distance_0": _distance(lowest_code)._replace(needs="lattice"),
    "floor": Metric("minimize", _floor, is_estimate=True),
    "wer": Metric("minimize", word_error_rate, is_estimate=True),
    "floor_wer": Metric("minimize", floor_wer, is_estimate=True),
    "vnr": Metric("minimize", crossing, "lattice", is_estimate=True),
    "ebn0": Metric("minimize", crossing, "code", is_estimate=True),
}
