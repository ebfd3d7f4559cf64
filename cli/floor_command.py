"""The command that estimates error floors."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from typer import Exit, Option

from .decoder_options import DecoderOptions, takes_decoder
from .link_options import LinkOptions, check_link_suits, one_axis, takes_link
from .options import AsJson, Checkpoint, Cluster, Jobs, Seed, takes_code
from .output import print_json, print_wrapped, progress_display
from .rate_commands import Ebn0, Esn0, OneLevel, Outputs, Snr, Vnr, check_outputs, then_written

_USUAL_SECONDS = 50
_WATERFALL_SECONDS = 10  # A figure's plain simulation gets a fifth of the time, and at most this.


@takes_code
@takes_decoder
@takes_link
def floor(
    design: Any,
    decoding: DecoderOptions,
    link: LinkOptions,
    vnr: Vnr = None,
    ebn0: Ebn0 = None,
    snr: Snr = None,
    esn0: Esn0 = None,
    level: OneLevel = None,
    time: Annotated[float | None, Option(help="The most seconds; 50 without --rounds.")] = None,
    rounds: Annotated[int | None, Option(help="Average so many estimates, repeatably.")] = None,
    sets: Annotated[int, Option(min=0, help="How many of the worst sets to print.")] = 5,
    seed: Seed = 0,
    output: Outputs = None,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Estimate error rates below the reach of simulation, and list the sets that cause them."""
    from .. import evaluate
    from ..evaluate.floor.waterfall import with_waterfall
    from ..support.time_limit import time_limit

    chosen = decoding.for_code()
    designed = decoding.link_of([chosen])
    axis, points = one_axis(link, designed, vnr=vnr, ebn0=ebn0, snr=snr, esn0=esn0)
    check_outputs(output)
    check_link_suits(link, [design])
    so_far, is_done = list[evaluate.Floor](), False
    if time is None and rounds is None:
        time = _USUAL_SECONDS
    has_figure = any(path.suffix.lower() not in (".csv", ".json") for path in output or [])
    for_waterfall = min(time / 5, _WATERFALL_SECONDS) if time and has_figure else 0
    with (
        evaluate.cluster(cluster),
        progress_display() as show,
        suppress(KeyboardInterrupt),
        time_limit(time),
    ):

        def report(floor: evaluate.Floor) -> None:
            so_far[:] = [floor]
            show(f"{floor.rounds} rounds; at {floor.points[-1].db:g} dB {floor.points[-1]}", None)

        report(
            evaluate.estimate_floor(
                design,
                axis,
                points,
                level=level,
                decoder=chosen.decoder,
                count=chosen.count,
                seconds=time and time - for_waterfall,
                rounds=rounds,
                seed=seed,
                jobs=jobs,
                checkpoint=checkpoint,
                progress=report,
            )
        )
        if has_figure:
            show("simulating the waterfall", None)
            so_far[0] = with_waterfall(so_far[0], design, axis, level, jobs)
        is_done = True
    for found in so_far:
        with then_written(replace(found, name=decoding.code or ""), output):
            if as_json:
                print_json(found.to_json())
            else:
                _print_floor(found, sets)
    if not is_done:
        raise Exit(130)


def _print_floor(floor: Any, sets: int) -> None:
    from ..evaluate.floor.result import NOT_COVERED

    print(floor)
    print_wrapped(NOT_COVERED)
    if floor.sets[:sets]:
        print(f"\nThe worst sets at {floor.points[-1].db:g} dB:")
    for each in floor.sets[:sets]:
        level = "" if each.level is None else f" at level {each.level}"
        print(
            f"({each.a}, {each.b}){level}: {each.share:.1%} of the rate, {each.count} in its orbit"
        )
        print_wrapped("  bits: " + " ".join(map(str, each.bits)), indent=4)
        if each.circulants:
            print_wrapped(
                "  circulants: " + " ".join(f"{r},{c}" for r, c in each.circulants), indent=4
            )
