"""The notes and pictures that optuna-dashboard shows for a study and its finalists."""

import tempfile
import textwrap
from pathlib import Path
from typing import Any

from optuna import Trial
from optuna.artifacts import FileSystemArtifactStore, get_all_artifact_meta, upload_artifact

from ...codes import QCLattice, format_groups
from ...codes.formats.writing import render
from ...evaluate.simulation.plots import figure_bytes
from ...support.atomic import write_atomically
from ...support.tables import aligned, fitted
from ..results.ranking import Finalist
from ..results.results import Results
from .pictures import base_matrix_picture

_OVERVIEW = "[The verdict, the curves and the downloads](/overview)"
_RULE = "\n\n---\n"


def artifact_store(folder: Path) -> FileSystemArtifactStore:
    (folder / "artifacts").mkdir(exist_ok=True)
    return FileSystemArtifactStore(folder / "artifacts")


def publish_notes(results: Results) -> None:
    """Bring the notes up to date. What a user has written below ours stays."""
    for finalist in results.finalists:
        assert finalist.trial is not None
        trial = Trial(results.study, results.reader.rows[finalist.trial].trial_id)
        _save(trial, _note(finalist, _picture_url(results, finalist)))
    if results.finalists:
        _save(results.study, f"## Finalists\n\n{_verbatim(fitted(results.table()))}\n\n{_OVERVIEW}")


def _save(subject: Any, note: str) -> None:
    from optuna_dashboard import get_note, save_note

    old = get_note(subject)
    ours, rule, theirs = old.partition(_RULE)
    if (new := note + _RULE + (theirs if rule else ours)) != old:
        save_note(subject, new)


def _note(finalist: Finalist, picture: str) -> str:
    design = finalist.design
    scores = [[name, score["text"]] for name, score in finalist.scores.items()]
    if isinstance(design, QCLattice):
        scores += [["groups", format_groups(design)], ["staircase", str(design.staircase).lower()]]
    standing = "confirmed on fresh noise" if finalist.confirmed else "not yet confirmed"
    return (
        f"## Finalist, {standing}\n\n{_verbatim(aligned(scores))}\n\n![base matrix]({picture})\n\n"
        f"{_verbatim(str(render(design, 'txt')))}"
    )


def _verbatim(text: str) -> str:
    return textwrap.indent(text, "    ")


def _picture_url(results: Results, finalist: Finalist) -> str:
    """A finished trial takes no artifact, so the picture belongs to the study."""
    study, name = results.study, f"trial-{finalist.trial}.png"
    known = [meta.artifact_id for meta in get_all_artifact_meta(study) if meta.filename == name]
    store = artifact_store(results.folder)
    if not known or not (results.folder / "artifacts" / known[0]).exists():
        figure = base_matrix_picture(finalist.design, results.searched(finalist.design))
        picture = figure_bytes(figure, "png", dpi=90)
        if known:  # The picture was made on another host.
            write_atomically(results.folder / "artifacts" / known[0], picture)
        else:
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, name).write_bytes(picture)
                known = [
                    upload_artifact(
                        artifact_store=store,
                        file_path=str(Path(folder, name)),
                        study_or_trial=study,
                    )
                ]
    return f"/artifacts/{study._study_id}/{known[0]}"
