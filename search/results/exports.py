"""The files that a run leaves in its folder."""

import re
from pathlib import Path

from ...codes import InputError, QCLattice
from ...codes.formats.design_json import write_json
from ...codes.formats.writing import Format, render
from ...codes.loading import BEST_DESIGN
from ...support.atomic import write_atomically
from ...support.tables import as_csv_text
from ..storage.store import FINALISTS, TRIALS_TABLE
from .ranking import Finalist
from .results import Results

_BEST_FILES = re.compile(r"design\.json|base\.(txt|qc)|H(qc|\d+)\.(alist|mtx)")


def export_results(results: Results) -> None:
    write_atomically(results.folder / TRIALS_TABLE, _trials_csv(results))
    _remove_refuted(results)
    if results.best is None:
        return
    design = results.best.design
    wanted: dict[str, tuple[Format, str]] = {"base.txt": ("txt", "qc"), "base.qc": ("qc", "qc")}
    for level in ["qc", *map(str, range(design.levels if isinstance(design, QCLattice) else 0))]:
        wanted |= {f"H{level}.alist": ("alist", level), f"H{level}.mtx": ("mtx", level)}
    best = {BEST_DESIGN.name: _design_file(results, results.best)}
    for name, (format, level) in wanted.items():
        try:
            best[name] = str(render(design, format, level))
        except InputError:
            # The qc format cannot hold every design, and an earlier best's file must not stay.
            (results.folder / BEST_DESIGN.parent / name).unlink(missing_ok=True)
    _write_all(results.folder / BEST_DESIGN.parent, best)
    finalists = {f"trial-{f.trial}.json": _design_file(results, f) for f in results.finalists}
    _write_all(results.folder / FINALISTS, finalists)


def _remove_refuted(results: Results) -> None:
    """Remove the files of designs that were exported, and have since proved not to be feasible."""
    pruned = {f"trial-{trial.number}.json" for trial in results.ranking.pruned}
    stale = [path for path in (results.folder / FINALISTS).glob("*") if path.name in pruned]
    if results.best is None:
        best = results.folder / BEST_DESIGN.parent
        stale += [path for path in best.glob("*") if _BEST_FILES.fullmatch(path.name)]
    for path in stale:
        path.unlink(missing_ok=True)


def _write_all(folder: Path, files: dict[str, str]) -> None:
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        write_atomically(folder / name, text)


def _design_file(results: Results, finalist: Finalist) -> str:
    study = {
        "name": results.plan.name,
        "trial": finalist.trial,
        "trials": results.finished,
        "settings": results.plan.settings.to_json(exclude_none=True),
    }
    about = {"confirmed": finalist.confirmed, "scores": finalist.scores, "study": study}
    return write_json(
        finalist.design, results.ranking.as_designed(finalist.design).to_json() | about
    )


def _trials_csv(results: Results) -> str:
    table = results.trials.rename(columns=as_csv_text)
    for column in ("stage", "reason"):
        table[column] = table[column].map(as_csv_text)
    return table.to_csv(index=False, lineterminator="\n")
