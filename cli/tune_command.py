"""The tune command."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .decoder_options import DecoderOptions, takes_decoder
from .link_options import LinkOptions, check_link_suits, one_axis, takes_link
from .options import AsJson, Jobs, Seed, takes_code
from .output import note, print_json, progress_display
from .rate_commands import OneLevel

Point = Annotated[str | None, Option(metavar="DB", help="Where the decoder is to be best.")]
Chance = Annotated[str | None, Option(metavar="P", help="The same, as a probability.")]


@takes_code
@takes_decoder
@takes_link
def tune(
    design: Any,
    decoding: DecoderOptions,
    link: LinkOptions,
    vnr: Point = None,
    ebn0: Point = None,
    snr: Point = None,
    bsc: Chance = None,
    bec: Chance = None,
    esn0: Point = None,
    level: OneLevel = None,
    time: Annotated[float | None, Option(help="The most seconds; by default 40.")] = None,
    seed: Seed = 0,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write a design file that keeps the decoder.")
    ] = None,
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Find the offset or normalisation, the step and the order of layers that suit a code."""
    from .. import evaluate
    from ..codes import InputError
    from ..codes.formats.design_json import write_json
    from ..evaluate.tuning.tuner import USUAL_SECONDS
    from ..support.atomic import write_atomically

    axes = {"vnr": vnr, "ebn0": ebn0, "snr": snr, "bsc": bsc, "bec": bec, "esn0": esn0}
    chosen = decoding.for_code()
    scenario, [point, *others] = one_axis(link, decoding.link_of([chosen]), **axes)
    check_link_suits(link, [design])
    if others:
        raise InputError("a decoder is tuned at one point: give a single number")
    if output and (output.suffix.lower() != ".json" or not output.parent.is_dir()):
        raise InputError(f"{output} must end in .json, and be in a folder that exists")
    with progress_display() as show:
        found = evaluate.tune(
            design,
            scenario,
            point,
            chosen.decoder,
            level=level,
            count=chosen.count,
            seconds=USUAL_SECONDS if time is None else time,
            seed=seed,
            jobs=jobs,
            progress=lambda text: show(text, None),
        )
    if output:
        used_link = {} if esn0 is None else {**chosen.link, **link}
        kept = evaluate.AsDesigned(found.decoder, chosen.count, used_link)
        write_atomically(output, write_json(design, kept.to_json()))
        note(f"Wrote {output}")
    if as_json:
        print_json(found.to_json())
    else:
        print(found)
