"""How a study went, in words."""

import math

from ..study.rejection import EARLY_RACE, LINK, RACE, Rejection
from .conditions import conditions_of
from .ranking import Ranking
from .verdict import verdict_of

_ENDINGS = {
    "interrupted": "The run was interrupted; the same command resumes it.",
    "exhausted": "The sampler found no design left to try.",
}


def closing_words(ranking: Ranking, ending: str | None) -> str:
    best = ranking.best
    finding = (
        conditions_of(ranking, best) if best and not ranking.start else verdict_of(ranking).text
    )
    sentences = finding, trials_in_words(ranking), _ENDINGS.get(ending or "")
    return " ".join(filter(None, sentences))


def trials_in_words(ranking: Ranking) -> str:
    outcomes = [f"{count} {outcome}" for outcome, count in _outcomes(ranking).items()]
    listed = " and ".join(filter(None, [", ".join(outcomes[:-1]), *outcomes[-1:]]))
    trials = f"{ranking.finished} trial{'s' * (ranking.finished != 1)}"
    text = f"Of {trials}, {listed}." if outcomes else "No trial has finished."
    if ranking.pruned and not ranking.complete:
        closest = min((t.rejection for t in ranking.pruned if t.rejection), key=_shortfall)
        text += f" No candidate is feasible. In the closest, {closest.reason}."
    if unscored := ranking.unscored:
        cause = unscored[-1].rejection
        reason = cause.reason if cause else "its worker went silent"
        text += f" Designs that could not be scored: {len(unscored)}; the last because {reason}."
    if outdated := ranking.outdated:
        text += (
            f" The scores of {len(outdated)} are outdated: an earlier release counted punctured "
            "and repeated bits once each. The next run scores those designs again."
        )
    if any(each and each.cut_short for each in [*ranking.finalists, ranking.start]):
        text += " The budget cut a confirmation short; the next run continues it."
    return text


def _outcomes(ranking: Ranking) -> dict[str, int]:
    """Count the finished trials by their outcome, in words that can follow the count."""
    outcomes = {"got a full score": len(ranking.complete)} if ranking.complete else {}
    return outcomes | {
        outcome_in_words(ranking, stage): n for stage, n in ranking.rejections.most_common()
    }


def outcome_in_words(ranking: Ranking, stage: str) -> str:
    if stage.startswith(RACE):
        return f"fell behind the leaders in {stage.removeprefix(RACE)}"
    if stage.startswith(EARLY_RACE):
        return f"fell behind in {stage.removeprefix(EARLY_RACE)} before the constraints were proven"
    if stage == LINK:
        return "did not fit the link"
    if getattr(ranking.plan.settings.constraints, stage.partition(" ")[0], None) is not None:
        return f"missed the constraint on {stage.replace('_', ' ')}"
    return f"had no value for {stage}"


def _shortfall(rejection: Rejection) -> float:
    return math.inf if rejection.shortfall is None else rejection.shortfall
