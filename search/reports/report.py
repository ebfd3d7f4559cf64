"""A study's page as one HTML file, with nothing to fetch."""

from collections.abc import Callable
from pathlib import Path

from ...support.atomic import write_atomically
from ..results.results import Results
from ..storage.store import REPORT
from .cards import card, embedded_links, find_design
from .curves import CurveStore, keep_curves
from .overview import openable, render_page

# Each floor that the run left out gets this long, which is enough for a short code.
_FLOOR_SECONDS = 4


def write_report(
    results: Results, jobs: int | None = None, progress: Callable[[str], None] = lambda text: None
) -> Path:
    """Write report.html into the folder of `results`, and return its path.

    Curves that the study lacks are simulated with `jobs` threads, and kept. `progress` is told so.
    """
    curves, cards = CurveStore(results), {}
    keep_curves(results, curves, jobs, _FLOOR_SECONDS, progress)
    for key, label in openable(results).items():
        progress(f"describing {label}")
        each = find_design(results, key)
        designed = results.ranking.as_designed(each.design)
        links = embedded_links(each, designed, is_whole=each is results.best)
        cards[key] = card(each, designed, curves, links)
    write_atomically(results.folder / REPORT, render_page(results, curves, cards))
    return results.folder / REPORT
