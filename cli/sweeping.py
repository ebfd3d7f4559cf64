"""A sweep that prints each point as it ends."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .output import progress_display

_ROW = "{:<8} {:<29}  {:<6} {:<10} {:<9} {}"  # 80 columns, up to 1e10 frames


def run_sweep(
    design: Any, axis: Any, points: list[float], options: dict[str, Any], say: Callable[[str], None]
) -> tuple[Any, bool]:
    """The sweep, and whether it is whole. After Ctrl-C it has what was counted so far."""
    from .. import evaluate
    from ..support.tables import wrapped

    limits = [evaluate.limit_wer(design, axis, point, options["level"]) for point in points]
    decoder, rates = options["decoder"], list[evaluate.ErrorRate]()
    under_way: list[evaluate.ErrorRate] = []

    def finish(rate: evaluate.ErrorRate) -> None:
        header, *rows = evaluate.Sweep(axis, decoder, [rate]).table()
        if not rates:
            say(
                wrapped(
                    f"{evaluate.AsDesigned(decoder, rate.count)}; seed {rate.seed}; 95% intervals"
                )
            )
        for row in rows if rates else [header, *rows]:
            *counts, _, method, _ = ("" if cell is None else str(cell) for cell in row)
            say(_ROW.format(*counts, method).rstrip())
        under_way.clear()
        rates.append(rate)

    with progress_display() as show, suppress(KeyboardInterrupt):

        def report(rate: evaluate.ErrorRate) -> None:
            under_way[:] = [rate]
            share = max(rate.errors / options["errors"], rate.frames / options["frames"])
            text = f"at {rate.db:g}: {rate.errors:,} errors in {rate.frames:,} frames"
            show(text, None if rate.method == "importance" else share)

        for point in points:
            finish(*evaluate.simulate(design, axis, [point], progress=report, **options))
    is_whole = len(rates) == len(points)
    if under_way and options["method"] != "importance":  # whose progress is of single levels
        finish(*under_way)
    return evaluate.Sweep(axis, decoder, rates, limits[: len(rates)]), is_whole
