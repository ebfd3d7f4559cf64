"""simulate."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from .options import AsJson, Checkpoint, Cluster, Jobs, takes_code, takes_decoder
from .output import print_json, print_table, progress_display

Points = Annotated[str | None, Option(metavar="POINTS", help="In dB: 1.5, 1,1.5,2 or 1:0.25:2.")]
Chances = Annotated[str | None, Option(metavar="POINTS", help="Probabilities, as in 0.02,0.03.")]
OneLevel = Annotated[str | None, Option(help="One code of a lattice alone: qc, 0, 1, ...")]
Errors = Annotated[int, Option(help="A point ends at this many errors,")]
Frames = Annotated[int, Option(help="or at this many frames.")]
Method = Annotated[str, Option(help="plain, random-points or importance.")]
Outputs = Annotated[
    list[Path] | None, Option("--output", "-o", help="Also write a csv, json, png, pdf or svg.")
]


@takes_code
@takes_decoder
def simulate(
    design: Any,
    decoder: Any,
    vnr: Points = None,
    ebn0: Points = None,
    snr: Points = None,
    bsc: Chances = None,
    bec: Chances = None,
    level: OneLevel = None,
    errors: Errors = 100,
    frames: Frames = 10_000_000,
    seed: int = 0,
    method: Method = "plain",
    output: Outputs = None,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a lattice (--vnr), or a code by BPSK (--ebn0), mod 2 (--snr), --bsc or --bec."""
    from .. import evaluate

    axis, points = _one_axis(vnr=vnr, ebn0=ebn0, snr=snr, bsc=bsc, bec=bec)
    for path in output or []:
        evaluate.Sweep.check_path(path)
    rates, so_far = None, dict[Any, Any]()
    with evaluate.cluster(cluster), progress_display() as show, suppress(KeyboardInterrupt):
        rates = evaluate.simulate(
            design,
            axis,
            points,
            level=level,
            decoder=decoder,
            errors=errors,
            frames=frames,
            seed=seed,
            method=method,  # type: ignore[arg-type]
            jobs=jobs,
            checkpoint=checkpoint,
            progress=_reporter(show, so_far, errors, frames),
        )
    if rates is None and (method == "importance" or not so_far):  # those are of single levels
        raise Exit(130)
    done = rates or list(so_far.values())
    limits = [evaluate.limit_wer(design, axis, rate.db or 0, level) for rate in done]
    sweep = evaluate.Sweep(axis, decoder, done, limits)
    if as_json:
        print_json(sweep.to_json())
    else:
        print(f"{decoder}; seed {seed}; 95% intervals")
        print_table(sweep.table())
        print()
        print_table(sweep.decoder_table())
    for path in output or []:
        sweep.write(path)
    if rates is None:
        raise Exit(130)


def _one_axis(**axes: str | None) -> tuple[Any, list[float]]:
    from ..codes import InputError
    from ..evaluate import parse_points

    given = [(axis, text) for axis, text in axes.items() if text is not None]
    if len(given) != 1:
        *others, last = (f"--{axis}" for axis in axes)
        raise InputError(f"give exactly one of {', '.join(others)} and {last}")
    return given[0][0], parse_points(given[0][1])


def _reporter(
    show: Callable[[str, float | None], None], so_far: dict[Any, Any], errors: int, frames: int
) -> Callable[[Any], None]:
    def report(rate: Any) -> None:
        so_far[rate.db] = rate
        share = max(rate.errors / errors, rate.frames / frames)
        text = f"at {rate.db:g}: {rate.errors:,} errors in {rate.frames:,} frames"
        show(text, None if rate.method == "importance" else share)

    return report
