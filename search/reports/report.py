"""A study as one HTML file, with no script and nothing to fetch."""

from __future__ import annotations

import base64
import json
import math
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...codes import QCLattice, base_of, format_groups
from ...codes.formats.writing import render
from ...evaluate import Sweep, simulate, threshold_db
from ...evaluate.simulation.plots import (
    AXIS_LABELS,
    COLOURS,
    error_rate_axes,
    figure_bytes,
    new_figure,
    plot_rates,
)
from ...support.atomic import write_atomically
from ..ranking import Finalist
from ..results import Results
from ..storage.store import REPORT
from . import pictures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CURVES = 2  # finalists, beside the start
_CURVE_ERRORS, _CURVE_WORK, _MOST_POINTS = 100, 4e8, 12  # work is frames times edges, a point
_CURVE_SEED = 2


def write_report(results: Results, jobs: int | None = None) -> Path:
    """Write report.html into the folder of `results`, and return its path.

    Its curves take `jobs` threads a few seconds to simulate.
    """
    name, style = escape(results.plan.name), (files(__package__) / "report.css").read_text("utf-8")
    head = (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{name}</title>'
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<style>{style}</style><h1>{name}</h1>"
    )
    path = results.folder / REPORT
    write_atomically(path, "\n".join([head, *_sections(results, jobs), "</html>\n"]))
    return path


def _sections(results: Results, jobs: int | None) -> Iterator[str]:
    yield _paragraph(results.plan.settings.description) + _paragraph(results.verdict())
    if results.finalists:
        yield "<h2>Best designs</h2>" + _table(results.table(), "ranking")
        yield _paragraph(
            "Confirmed scores come from fresh noise. Brackets are 95% intervals, and parentheses "
            "give errors/frames and the method. Designs that are no worse than the start come "
            "first, and then the objectives decide, in the order listed."
        )
        yield "<h2>Error rates</h2>"
        yield from _curves(results, jobs)
        yield "<h2>Progress</h2>" + _image(pictures.progress_picture(results), "scores by trial")
        yield _paragraph(
            "These are the search's own short estimates: the best of them is optimistic."
        )
        if len(results.objectives) > 1:
            yield "<h2>Pareto front</h2>" + _image(pictures.pareto_picture(results), "Pareto front")
    yield "<h2>Where candidates were rejected</h2>"
    yield _image(pictures.rejections_picture(results), "trials by the stage that stopped them")
    yield _paragraph("A race stops a candidate once it can no longer be a finalist.")
    if results.finalists:
        yield "<h2>Base matrices, and how to export them</h2>"
        yield _paragraph("Run the commands in the study's folder. Letters mark the groups of H1.")
        for finalist in filter(None, [*results.finalists, results.start]):
            yield from _design(results, finalist)
    settings = results.plan.settings.model_dump(mode="json", exclude_none=True)
    rows = [
        [f"{s}.{k}", json.dumps(v)]
        for s, keys in settings.items()
        if s != "description"
        for k, v in keys.items()
    ]
    yield "<h2>Settings</h2>" + _folded(
        "Every key, defaults included", _table([["key", "value"], *rows])
    )


def _curves(results: Results, jobs: int | None) -> Iterator[str]:
    shown = list(filter(None, [*results.finalists[:_CURVES], results.start]))
    axis: Any = "vnr" if isinstance(shown[0].design, QCLattice) else "ebn0"
    decoder, code = results.plan.settings.score.decoder, base_of(shown[0].design).code
    step, frames = (
        max(0.05, round(5 / math.sqrt(code.n), 1)),
        int(_CURVE_WORK / len(code.graph.check_bits)),
    )
    first = round(min(threshold_db(shown[0].design), 20) + step, 1)
    figure, tables = new_figure(7, 4.5), []
    axes = error_rate_axes(figure.subplots(), AXIS_LABELS[axis])
    for finalist, colour, marker in zip(shown, COLOURS[::2], "osD", strict=False):
        if axis == "ebn0" and not base_of(finalist.design).code.k:
            continue
        rates = []
        for index in range(_MOST_POINTS):
            db = round(first + index * step, 2)
            limits = {"errors": _CURVE_ERRORS, "frames": frames, "seed": _CURVE_SEED}
            rates += simulate(finalist.design, axis, [db], decoder=decoder, jobs=jobs, **limits)  # type: ignore[arg-type]
            if rates[-1].errors < _CURVE_ERRORS / 2:
                break
        style = (
            {"color": COLOURS[1], "linestyle": "--"}
            if finalist.trial is None
            else {"color": colour}
        )
        plot_rates(axes, rates, finalist.label, marker=marker, **style)
        tables.append(f"<h4>{finalist.label}</h4>" + _table(Sweep(axis, decoder, rates).table()))
    axes.legend(fontsize=8)
    yield _image(figure, "word-error rates")
    yield _paragraph(
        f"Plain simulation of all levels: {decoder}; seed {_CURVE_SEED}; 95% intervals."
    )
    yield _folded("The counts behind the curves", "".join(tables))


def _design(results: Results, finalist: Finalist) -> Iterator[str]:
    design, is_start = finalist.design, finalist.trial is None
    searched = base_of(design).edges[:0] if is_start else results.searched(design)
    yield f"<h3>{finalist.label.capitalize()}{' (best)' * (finalist is results.best)}</h3>"
    formats = ["json", "alist"]
    if isinstance(design, QCLattice):
        formats.append("fplll")
        staircase = "with" if design.staircase else "without"
        yield _paragraph(f"Groups {format_groups(design)}, {staircase} the staircase row.")
    yield _image(pictures.base_matrix_picture(design, searched), f"base matrix of {finalist.label}")
    if not is_start:
        trial = finalist.trial
        commands = [
            f"qclattice export . --trial {trial} --format {f} -o trial-{trial}.{f}" for f in formats
        ]
        yield "<pre>" + escape("\n".join(commands)) + "</pre>"
    yield _folded("The shifts as text", f"<pre>{escape(str(render(design, 'txt')))}</pre>")


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>"


def _table(rows: Sequence[Sequence[object]], kind: str = "") -> str:
    def line(row: Sequence[object], tag: str) -> str:
        cells = (f"<{tag}>{escape('' if cell is None else str(cell))}</{tag}>" for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    body = line(rows[0], "th") + "".join(line(row, "td") for row in rows[1:])
    return f'<div class="scroll"><table class="{kind}">{body}</table></div>'


def _image(figure: Figure, description: str) -> str:
    data = base64.b64encode(figure_bytes(figure, "png")).decode()
    width = round(100 * figure.get_figwidth())
    return f'<img alt="{escape(description)}" width="{width}" src="data:image/png;base64,{data}">'
