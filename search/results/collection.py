"""A folder of studies, each in a few words."""

from pathlib import Path
from typing import NamedTuple

from ...codes import InputError
from ...codes.loading import is_study_folder
from ..study.scores import in_brief
from .conditions import start_name
from .results import Results, open_study
from .verdict import verdict_of


class StudyLine(NamedTuple):
    """One study of a folder.

    Attributes:
        name: That of its own folder.
        best: The best design's objectives, as text, and `start` the start's name and objectives.
        verdict: "better", "worse" or "indistinguishable". It is empty without a confirmed start.
        problem: Why the study cannot be read, if it cannot.
    """

    name: str
    trials: int | None = None
    best: str = ""
    start: str = ""
    verdict: str = ""
    problem: str = ""


def study_folders(folder: str | Path) -> list[Path]:
    """The studies directly in `folder`, or else the folder itself if that is a study's."""
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder")
    found = [Path(folder)] if is_study_folder(folder) else sorted(Path(folder).iterdir())
    if not (studies := [path for path in found if is_study_folder(path)]):
        raise InputError(f"{folder} is not a study's folder, and holds none")
    return studies


def study_line(folder: Path, storage: str | None = None) -> StudyLine:
    name = folder.resolve().name if folder.name in ("", "..") else folder.name
    try:
        return line_of(name, open_study(folder, storage))
    except InputError as error:
        return StudyLine(name, problem=str(error))


def line_of(name: str, results: Results) -> StudyLine:
    best, start = (
        in_brief(each.scores if each else {}, results.objectives)
        for each in (results.best, results.start)
    )
    start = ": ".join(filter(None, [start_name(results.plan), start]))
    if results.best and not results.best.confirmed:
        best += " (unconfirmed)"
    verdict = verdict_of(results.ranking).standing or ""
    return StudyLine(name, results.finished, best, start if results.start else "", verdict)
