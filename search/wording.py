"""How a study went, in words."""

import math

from .ranking import Ranking
from .storage.record import Rejection

_ENDINGS = {
    "interrupted": " The run was interrupted; the same command resumes it.",
    "exhausted": " The sampler found no design left to try.",
}


def closing_words(ranking: Ranking, ending: str | None) -> str:
    stages = ", ".join(f"{stage} {count}" for stage, count in ranking.rejections.most_common())
    text = f"{ranking.finished} trials, {len(ranking.complete)} fully scored"
    text += f"; stopped at {stages}." if stages else "."
    if ranking.pruned and not ranking.complete:
        closest = min((t.rejection for t in ranking.pruned if t.rejection), key=_shortfall)
        text += f" No candidate is feasible. In the closest, {closest.reason}."
    if unscored := ranking.unscored:
        cause = unscored[-1].rejection
        reason = cause.reason if cause else "its worker went silent"
        text += f" Designs that could not be scored: {len(unscored)}; the last because {reason}."
    return text + _ENDINGS.get(ending or "", "")


def _shortfall(rejection: Rejection) -> float:
    return math.inf if rejection.shortfall is None else rejection.shortfall
