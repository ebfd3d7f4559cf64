"""A study as JSON."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...codes.formats.design_json import design_to_json
from .conditions import start_name
from .ranking import Finalist, Ranking
from .verdict import verdict_of


def summarise(ranking: Ranking, folder: Path, ending: str | None) -> dict[str, Any]:
    verdict = verdict_of(ranking)
    return {
        "study": ranking.plan.name,
        "folder": str(folder),
        "trials": ranking.finished,
        "feasible": ranking.feasible,
        "rejected": dict(ranking.rejections),
        "unscored": len(ranking.unscored),
        "outdated": len(ranking.outdated),
        "ending": ending,
        "verdict": verdict.standing,
        "verdict_text": verdict.text,
        "start_name": ranking.start and start_name(ranking.plan),
        "count": ranking.plan.settings.score.count,
        "tuned": ranking.plan.settings.score.tune,
        "best": ranking.best and _describe(ranking, ranking.best),
        "start": ranking.start and _describe(ranking, ranking.start),
        "finalists": [_describe(ranking, finalist) for finalist in ranking.finalists],
        "pareto": [trial.number for trial in ranking.pareto],
    }


def _describe(ranking: Ranking, finalist: Finalist) -> dict[str, Any]:
    design, scores = design_to_json(finalist.design), finalist.scores
    searched = [] if finalist.trial is None else ranking.searched(finalist.design).tolist()
    return {
        **{name: scores[name]["value"] for name in ranking.objectives if name in scores},
        **{key: design[key] for key in ("z", "shifts", "lattice") if key in design},
        "trial": finalist.trial,
        "searched": searched,
        "confirmed": finalist.confirmed,
        "cut_short": finalist.cut_short,
        "outdated": finalist.is_outdated,
        "decoder": finalist.decoder and asdict(finalist.decoder),
        "scores": scores,
    }
