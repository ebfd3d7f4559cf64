"""The metrics that follow from a design's graph and its words, with no simulation."""

import math
from collections.abc import Callable

from ...codes import Code, Design, QCLattice, base_of
from ...evaluate import Distance, ace_spectrum, count_cycles, girth, spectrum, trapping_sets
from ...evaluate.distance.partial_word import Kind
from ..study.scores import SENT_WEIGHTS, Score, distance_score, gain_score, number_score
from .evaluation import Evaluation
from .pruning.pruner import Pruner

CodeOf = Callable[[Design], Code]
"""Picks one of a design's codes."""


def qc_code(design: Design) -> Code:
    """C_qc, the code of the base matrix."""
    return base_of(design).code


def lowest_code(design: Design) -> Code:
    """C0 of a lattice, or the code itself."""
    return design.codes[0] if isinstance(design, QCLattice) else design.code


def shortest_cycle(evaluation: Evaluation, pruner: Pruner) -> Score:
    """A graph without cycles gets a girth longer than any cycle could be."""
    code = qc_code(evaluation.design)
    return number_score(girth(code) or 2 * code.n + 2)


def threshold(evaluation: Evaluation, pruner: Pruner) -> Score:
    return number_score(evaluation.scenario.threshold(evaluation.design), " dB")


def short_cycles(evaluation: Evaluation, pruner: Pruner) -> Score:
    counts = count_cycles(qc_code(evaluation.design), _cycle_length(evaluation))
    return number_score(sum(counts.values()), by_length=counts)


def least_ace(evaluation: Evaluation, pruner: Pruner) -> Score:
    """A graph without short cycles gets its number of edges, which no ACE can exceed."""
    code = qc_code(evaluation.design)
    by_length = ace_spectrum(code, _cycle_length(evaluation))
    least = {length: min(aces) for length, aces in by_length.items()}
    return number_score(min(least.values(), default=len(code.graph.check_bits)), by_length=least)


def small_trapping_sets(evaluation: Evaluation, pruner: Pruner) -> Score:
    score = evaluation.settings.score
    counts = trapping_sets(qc_code(evaluation.design), score.trapping_size, score.trapping_odd)
    return number_score(sum(counts.values()), by_kind=[[*kind, n] for kind, n in counts.items()])


def light_sets(code_of: CodeOf, kind: Kind, evaluation: Evaluation, pruner: Pruner) -> Score:
    """The number of codewords or stopping sets up to the study's `spectrum_weight`."""
    code, weight = code_of(evaluation.design), evaluation.settings.score.spectrum_weight
    counts = spectrum(code, weight, kind=kind, jobs=evaluation.limits.jobs)
    return number_score(sum(counts.values()), by_weight=counts, weights=SENT_WEIGHTS)


def distance(code_of: CodeOf, kind: Kind, evaluation: Evaluation, pruner: Pruner) -> Score:
    """The least weight of a codeword or stopping set. Each lighter one found goes to the pruner."""

    def report(bounds: Distance, *_: int) -> None:
        pruner.report(math.inf if bounds.upper is None else bounds.upper)

    found = evaluation.prove(
        code_of(evaluation.design),
        evaluation.settings.score.distance_seconds,
        kind,
        count=evaluation.limits.is_confirmation,
        progress=report,
    )
    return distance_score(found, count_words=kind == "codeword")


def highest_coding_gain(design: Design) -> float:
    """The gain at the squared distance 4^L, which the uncoded level lets no lattice exceed."""
    assert isinstance(design, QCLattice)
    return design.coding_gain_db(4**design.levels)


def coding_gain(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The gain that follows from the bound min(4^l d_l, 4^L) on the squared distance."""
    lattice, seconds = evaluation.design, evaluation.settings.constraints.proof_seconds
    assert isinstance(lattice, QCLattice)
    lower = upper = 4**lattice.levels
    for level, code in reversed(list(enumerate(lattice.codes))):
        needed = math.ceil(lower / 4**level)
        found = evaluation.prove(code, seconds, threshold=needed)
        if found.lower < needed:
            found = evaluation.prove(code, seconds, count=False)
        lower = min(lower, 4**level * found.lower)
        upper = min(upper, 4**level * (found.upper or upper))
    return gain_score(lattice.coding_gain_db(lower), lattice.coding_gain_db(upper), lower)


def _cycle_length(evaluation: Evaluation) -> int:
    settings = evaluation.settings
    return settings.score.cycle_length or max(6, settings.constraints.girth)
