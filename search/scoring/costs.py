"""The metrics of what a design costs in hardware."""

from ...codes import base_of
from ...evaluate.simulation.work import decoding_work
from ..study.scores import Score, number_score, work_score
from .evaluation import Evaluation
from .pruning.pruner import Pruner

# The work is measured on so many bits, which at n=648 gives it to about 1% in the search.
_BITS_IN_SEARCH, _BITS_IN_CONFIRMATION = 2_000_000, 20_000_000
_FEWEST_FRAMES = 64


def circulants(evaluation: Evaluation, pruner: Pruner) -> Score:
    return number_score(len(base_of(evaluation.design).edges))


def work(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The edges times the mean iterations at the study's operating point, per message bit."""
    db, seed = evaluation.operating_point, evaluation.seed
    link = evaluation.link(db)
    bits = _BITS_IN_CONFIRMATION if evaluation.limits.is_confirmation else _BITS_IN_SEARCH
    frames = max(bits // link.n, _FEWEST_FRAMES)
    return work_score(decoding_work(link, seed, frames), evaluation.decoder, db, seed, frames)
