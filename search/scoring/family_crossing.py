"""The mean dB at which the members of a family meet the study's target."""

from dataclasses import replace

from ...codes import base_of
from ...codes.family import member_of
from ...evaluate.scenarios.as_designed import decoder_of_member
from ..study.family import Case, cases_of
from ..study.scores import MemberScore, Score, family_score
from .crossing import crossing
from .evaluation import Candidate, Evaluation
from .pruning.members import MemberPruner
from .pruning.pruner import Pruner


def mean_crossing(evaluation: Evaluation, pruner: Pruner) -> Score:
    """It is just the `crossing` if the study has no family."""
    if not evaluation.settings.family:
        return crossing(evaluation, pruner)
    cases, members = cases_of(evaluation.settings), list[MemberScore]()
    for index, case in enumerate(cases):
        own = _evaluation_of(case, evaluation, len(cases) - index)
        score = crossing(own, MemberPruner(pruner, [each["score"] for each in members]))
        evaluation.measured.is_cut_short |= own.measured.is_cut_short
        circulants = len(base_of(own.design).edges)
        members.append(
            MemberScore(
                sent=case.sent,
                iterations=case.iterations,
                weight=case.weight,
                circulants=circulants,
                score=score,
            )
        )
    return family_score(members)


def _evaluation_of(case: Case, family: Evaluation, cases_left: int) -> Evaluation:
    member = member_of(base_of(family.design), case.sent)
    tuned = family.candidate.member_decoders or {}
    decoder = decoder_of_member(tuned.get(case.sent, family.decoder), member)
    measured = family.measured.of_member(case.sent, case.iterations)
    measured.is_cut_short = False
    return replace(
        family,
        candidate=Candidate(member, decoder.varied(iterations=case.iterations)),
        limits=family.limits.within(family.limits.seconds_left / cases_left),
        measured=measured,
    )
