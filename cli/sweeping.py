"""A sweep that prints each point as it ends."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from .output import progress_display

if TYPE_CHECKING:
    from ..evaluate.simulation.ranging import AutomaticPoints, GivenPoints

_ROW = "{:<8} {:<29}  {:<6}  {:<9} {:<8} {}"  # This fits 80 columns with under 1e9 frames.


def run_sweep(
    design: Any,
    scenario: Any,
    points: "GivenPoints | AutomaticPoints",
    options: dict[str, Any],
    say: Callable[[str], None],
) -> tuple[Any, bool]:
    """The sweep, and whether it is whole. After Ctrl-C it has what was counted so far."""
    from .. import evaluate
    from ..support.tables import wrapped

    @cache
    def limit_at(point: float) -> float:
        return evaluate.limit_wer(design, scenario, point, options["level"])

    for planned in points.planned:
        limit_at(planned)  # This refuses a point that is off the axis, before any is simulated.
    decoder, rates = options["decoder"], list[evaluate.ErrorRate]()
    axis, signal = scenario.axis.name, scenario.signal(design)
    under_way: list[evaluate.ErrorRate] = []

    def finish(rate: evaluate.ErrorRate) -> None:
        header, *rows = evaluate.Sweep(axis, decoder, [rate]).table()
        if signal and not rates:
            say(wrapped(str(signal)))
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
            if share and rate.method != "importance":
                minutes, seconds = divmod(round(rate.seconds * (1 - share) / share), 60)
                text += f", about {minutes}:{seconds:02} left"
            show(text, None if rate.method == "importance" else share)

        while (point := points.after(rates)) is not None:
            finish(*evaluate.simulate(design, scenario, [point], progress=report, **options))
    is_whole = points.after(rates) is None
    if under_way and options["method"] != "importance":  # It reports single levels.
        finish(*under_way)
    limits = [limit_at(rate.db or 0) for rate in rates]
    return evaluate.Sweep(axis, decoder, rates, limits, signal), is_whole


def automatic_points(
    design: Any, scenario: Any, target: float | None, options: dict[str, Any]
) -> "AutomaticPoints":
    """The points from the top of the design's waterfall down to the rate `target`."""
    from ..evaluate.scenarios.registry import scenario_for
    from ..evaluate.simulation.ranging import AutomaticPoints
    from ..support.errors import check_seed
    from ..support.workers import job_count

    assert target is not None
    check_seed(seed := options["seed"])
    counting, jobs = scenario_for(scenario, options["count"]), job_count(options["jobs"])
    return AutomaticPoints(
        design, counting, options["decoder"], options["level"], target, seed, jobs
    )


def tuned_for_sweep(
    design: Any,
    scenario: Any,
    points: Sequence[float],
    wer: float | None,
    seconds: float,
    options: dict[str, Any],
) -> Any:
    """The decoder of `options`, tuned at the rate `wer`, or else at the point of least noise.

    Tuning does not repeat exactly, so its result is saved beside any checkpoint of the sweep.
    """
    from dataclasses import asdict

    from ..evaluate import Decoder
    from ..evaluate.scenarios.registry import scenario_for
    from ..evaluate.tuning.tuner import tuned_decoder
    from ..support.checkpoint import Checkpoint

    scenario, given = scenario_for(scenario, options["count"]), options["decoder"]
    point = max(points) if scenario.axis.is_in_db else min(points)
    levels = scenario.link(design, point, given, options["level"]).coded_links
    settings = {"code": [each.code.fingerprint for each in levels], "decoder": str(given)}
    path = options["checkpoint"] and f"{options['checkpoint']}.decoder"
    checkpoint = Checkpoint(path, "tuning", settings)
    if saved := checkpoint.load():
        return Decoder(**saved)
    with progress_display() as show:
        tuned = tuned_decoder(
            design,
            scenario,
            point,
            given,
            wer=wer,
            seconds=seconds,
            progress=lambda text: show(f"tuning: {text}", None),
            **{name: options[name] for name in ("level", "seed", "jobs")},
        )
    checkpoint.save(asdict(tuned))
    return tuned
