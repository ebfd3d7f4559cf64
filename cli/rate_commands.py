"""simulate and compare."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from .decoder_options import DecoderOptions, takes_decoder
from .link_options import LinkOptions, check_link_suits, one_axis, takes_link, usual_axis
from .options import (
    AsJson,
    Checkpoint,
    Cluster,
    Jobs,
    Seed,
    takes_code,
    takes_code_options,
    whole_number,
)
from .output import note, print_json, print_now, print_table, print_wrapped
from .sweeping import automatic_points, run_sweep, tuned_for_sweep


def _points(meaning: str) -> Any:
    return Option(metavar="POINTS", help=meaning)


Vnr = Annotated[str | None, _points("A lattice's VNR in dB, as in 1.5 or 1,1.5,2 or 1:0.25:2.")]
Ebn0 = Annotated[str | None, _points("A code's Eb/N0 in dB, by BPSK.")]
Snr = Annotated[str | None, _points("A code's SNR in dB, on the mod-2 channel.")]
Bsc = Annotated[str | None, _points("The probability of a flipped bit, as in 0.02,0.03.")]
Bec = Annotated[str | None, _points("The probability of an erased bit.")]
Esn0 = Annotated[str | None, _points("Es/N0 in dB, under a power limit.")]
OneLevel = Annotated[str | None, Option(help="One code of a lattice alone: qc, 0, 1, ...")]
Errors = Annotated[
    int, Option(parser=whole_number, metavar="N", help="A point ends at this many errors,")
]
Frames = Annotated[int, Option(parser=whole_number, metavar="N", help="or at this many frames.")]
Method = Annotated[
    str, Option(help="plain (Monte Carlo), random-points (through the encoder) or importance.")
]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Also write a csv, json, png, pdf or svg."),
]


@takes_code
@takes_decoder
@takes_link
def simulate(
    design: Any,
    decoding: DecoderOptions,
    link: LinkOptions,
    vnr: Vnr = None,
    ebn0: Ebn0 = None,
    snr: Snr = None,
    bsc: Bsc = None,
    bec: Bec = None,
    esn0: Esn0 = None,
    level: OneLevel = None,
    errors: Errors = 100,
    frames: Frames = 10_000_000,
    seed: Seed = 0,
    method: Method = "plain",
    output: Outputs = None,
    jobs: Jobs = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a lattice (--vnr), or a code by BPSK (--ebn0), mod 2 (--snr), --bsc or --bec.

    With --esn0 the power is limited: a lattice is shaped to --rate, and a code is sent on --qam.
    """
    from .. import evaluate
    from ..evaluate.simulation.ranging import GivenPoints

    axes = {"vnr": vnr, "ebn0": ebn0, "snr": snr, "bsc": bsc, "bec": bec, "esn0": esn0}
    chosen = decoding.for_code()
    scenario, points = one_axis(link, decoding.link_of([chosen]), **axes)
    check_outputs(output)
    check_link_suits(link, [design])
    options: dict[str, Any] = {"decoder": chosen.decoder, "count": chosen.count, "level": level}
    options |= {"errors": errors, "frames": frames, "seed": seed, "method": method}
    options |= {"jobs": jobs, "checkpoint": checkpoint}
    with evaluate.cluster(cluster):
        sweep, is_done = run_sweep(
            design, scenario, GivenPoints(points), options, note if as_json else print_now
        )
    if sweep.points:
        with then_written(sweep, output):
            if as_json:
                print_json(sweep.to_json())
            else:
                for table in filter(None, [sweep.both_counts_table(), sweep.decoder_table()]):
                    print()
                    print_table(table)
    if not is_done:
        raise Exit(130)


@takes_code_options
@takes_decoder
@takes_link
def compare(
    codes: Annotated[
        list[str],
        Argument(metavar="CODE...", help="Codes, lattices, or sweeps that simulate saved."),
    ],
    read: Any,
    decoding: DecoderOptions,
    link: LinkOptions,
    vnr: Vnr = None,
    ebn0: Ebn0 = None,
    snr: Snr = None,
    bsc: Bsc = None,
    bec: Bec = None,
    esn0: Esn0 = None,
    target: Annotated[
        float | None, Option(help="The rate at which to give the dB between them.")
    ] = None,
    tune: Annotated[
        bool, Option("--tune", help="Tune the decoder for each design, before simulating it.")
    ] = False,
    tune_time: Annotated[float, Option(help="The most seconds of that, for each design.")] = 30,
    level: OneLevel = None,
    errors: Errors = 100,
    frames: Frames = 10_000_000,
    seed: Seed = 0,
    method: Method = "plain",
    output: Outputs = None,
    jobs: Jobs = None,
    checkpoint: Annotated[Path | None, Option(help="Saves progress in FILE.1, FILE.2, ...")] = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Put several designs or saved sweeps in one table and one figure, on the same noise.

    Without points, each curve goes from the top of its waterfall down to --target, or to 1e-4.
    """
    from .. import evaluate
    from ..codes import InputError
    from ..evaluate.simulation.comparison import check_counts
    from ..evaluate.simulation.ranging import USUAL_TARGET, GivenPoints
    from ..evaluate.simulation.saved import is_saved_sweep

    check_outputs(output)
    sweeps = {code: evaluate.read_sweep(code) for code in codes if is_saved_sweep(code)}
    designs, is_done = {code: read(code) for code in codes if code not in sweeps}, True
    chosen = decoding.for_codes(list(designs))
    if designs:
        axes = {"vnr": vnr, "ebn0": ebn0, "snr": snr, "bsc": bsc, "bec": bec, "esn0": esn0}
        designed, points = decoding.link_of(chosen.values()), list[float]()
        if any(text is not None for text in axes.values()):
            scenario, points = one_axis(link, designed, **axes)
        else:
            scenario = usual_axis(link, designed, designs.values())
            target = USUAL_TARGET if target is None else target
        # Whatever cannot be compared is refused before anything is simulated.
        to_come = evaluate.Sweep(scenario.axis.name, evaluate.Decoder(), [])
        evaluate.Comparison([*sweeps.items(), ("", to_come)], target)
        saved_counts = [sweep.count for sweep in sweeps.values()]
        check_counts([*saved_counts, *(each.count for each in chosen.values())])
        check_link_suits(link, designs.values())
        for design in designs.values():
            evaluate.limit_wer(design, scenario, points[0] if points else 0, level)
    elif tune:
        raise InputError("--tune needs codes: a saved sweep keeps the decoder that it had")
    options: dict[str, Any] = {"level": level, "errors": errors, "frames": frames}
    options |= {"seed": seed, "method": method, "jobs": jobs}
    with evaluate.cluster(cluster):
        for number, (code, design) in enumerate(designs.items(), start=1):
            note(code)
            options |= {"decoder": chosen[code].decoder, "count": chosen[code].count}
            options["checkpoint"] = checkpoint and f"{checkpoint}.{number}"
            own_points = (
                GivenPoints(points)
                if points
                else automatic_points(design, scenario, target, options)
            )
            if tune:
                options["decoder"] = tuned_for_sweep(
                    design, scenario, own_points.planned, target, tune_time, options
                )
            sweeps[code], is_done = run_sweep(design, scenario, own_points, options, note)
            if not is_done:
                break
    if curves := [(code, sweeps[code]) for code in codes if code in sweeps and sweeps[code].points]:
        comparison = evaluate.Comparison(curves, target)
        shared = {each.decoder.varied(layers=None) for each in chosen.values()}
        is_untuned = len(shared) == 1 and shared.pop().algorithm == "min-sum" and not tune
        if is_untuned and len(curves) > 1:
            note("note: min-sum was not tuned for each design, and may suit one better; see --tune")
        with then_written(comparison, output):
            if as_json:
                print_json(comparison.to_json())
            else:
                for line in comparison.conditions():
                    print_wrapped(line, indent=2)
                print(comparison)
    if not is_done:
        raise Exit(130)


@contextmanager
def then_written(result: Any, paths: list[Path] | None) -> Iterator[None]:
    """Around the printing: a closed pipe must not lose the files, nor a full disk the table."""
    try:
        yield
    finally:
        for path in paths or []:
            result.write(path)


def check_outputs(paths: list[Path] | None) -> None:
    """Before the run, which a mistyped name would waste."""
    from ..evaluate import Sweep

    for path in paths or []:
        Sweep.check_path(path)
