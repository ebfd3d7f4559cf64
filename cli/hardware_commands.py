"""The commands that hand a design to other tools and to hardware."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from .decoder_options import DecoderOptions, takes_decoder
from .options import Jobs, Level, Seed, takes_code, whole_number
from .output import note, print_table, print_wrapped

if TYPE_CHECKING:
    from ..evaluate import AsDesigned, Vectors

_SECONDS = 60
_FORMATS = "json, txt, csv, qc, alist, mtx, npz, mat, latex, fplll, h, sv or vhd; or by its ending."


@takes_code
@takes_decoder
def export(
    design: Any,
    decoding: DecoderOptions,
    output: Annotated[Path, Option("--output", "-o", help="The file to write.")],
    format: Annotated[str | None, Option(help=_FORMATS)] = None,
    level: Level = "qc",
    generator: Annotated[
        bool, Option("--generator", help="G and the message's positions, in place of H.")
    ] = False,
    systematic: Annotated[
        bool, Option("--systematic", help="The G that has the message in the first k bits.")
    ] = False,
    name: Annotated[
        str | None, Option(help="Begins the identifiers of h, sv and vhd; by default the file's.")
    ] = None,
) -> None:
    """Write a design, a matrix, a lattice's basis, or a C, SystemVerilog or VHDL header.

    A header or a json file also gets the decoder that CODE keeps, with any options given here.
    """
    from .. import codes
    from ..codes.formats.hardware_writing import LANGUAGES
    from ..codes.formats.writing import FORMATS_WITH_DECODER, format_of
    from ..support.errors import warn
    from ..support.tables import wrapped

    chosen_format: Any = format or format_of(output)
    if name is not None and chosen_format not in LANGUAGES:
        warn("--name is ignored: only h, sv and vhd have identifiers")
    holds_decoder = chosen_format in FORMATS_WITH_DECODER
    designed = _own_decoder(decoding) if holds_decoder or decoding.given else None
    options: dict[str, Any] = {"generator": generator, "systematic": systematic, "name": name}
    if designed:
        from ..evaluate import decoder_data

        designed.decoder.layers_of(codes.base_of(design).code)  # The order must fit the code.
        options["decoder"] = decoder_data(designed)
    codes.export(design, output, chosen_format, level, **options)
    with_decoder = f", with {designed.decoder}" if designed and holds_decoder else ""
    note(wrapped(f"Wrote {output}{with_decoder}"))


@takes_code
@takes_decoder
def vectors(
    design: Any,
    decoding: DecoderOptions,
    ebn0: Annotated[float, Option(help="The channel's Eb/N0, in dB.")],
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    frames: Annotated[int, Option(parser=whole_number, metavar="N", help="How many.")] = 100,
    seed: Seed = 0,
    each_iteration: Annotated[
        bool, Option("--each-iteration", help="Add the posteriors after every iteration.")
    ] = False,
    hard: Annotated[
        bool,
        Option("--hard", help="Pick failures, late convergence, saturation and trapping sets."),
    ] = False,
    time: Annotated[
        float | None,
        Option(help=f"The most seconds to look for hard frames; {_SECONDS} unless given."),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Write bit-exact test vectors of a fixed-point decoder, with a model in C.

    The decoder is the one that CODE keeps, if it keeps one, with any options given here.
    """
    from .. import evaluate
    from ..evaluate.hardware.folder import check_folder
    from ..support.errors import warn

    check_folder(output)  # This comes before the search, which a mistyped name would waste.
    if time is not None and not hard:
        warn("--time is ignored without --hard")
    if decoding.count:
        warn("--count is ignored: the vectors hold every bit")
    made = evaluate.make_vectors(
        design,
        ebn0,
        (_own_decoder(decoding) or evaluate.AsDesigned()).decoder,
        frames=frames,
        seed=seed,
        each_iteration=each_iteration,
        hard=hard,
        seconds=_SECONDS if time is None else time,
        jobs=jobs,
    )
    made.write(output)
    print_wrapped(f"{made.decoder}; seed {seed}")
    print_table(_summary(made))
    note(f"Wrote {output}; its README.txt explains the files")


def _own_decoder(decoding: DecoderOptions) -> "AsDesigned | None":
    """The decoder that CODE keeps, with the given options, or None if there is neither.

    Both commands take it unasked, so that a header and its vectors cannot differ by a lost flag.
    """
    from ..evaluate import AsDesigned

    assert decoding.code is not None
    if decoding.as_designed:
        return decoding.for_code()
    stored = decoding.stored_with(decoding.code)
    if not (stored or decoding.given or decoding.count):
        return None
    return (stored or AsDesigned()).overridden(decoding.given, decoding.count)


def _summary(made: "Vectors") -> list[list[object]]:
    """A row for each kind of frame."""
    import numpy as np

    def span(values: Any) -> str:
        low, high = values.min(), values.max()
        return f"{low:g}" if low == high else f"{low:g} to {high:g}"

    kinds = np.array([frame.kind for frame in made.frames])
    points = np.array([frame.ebn0_db for frame in made.frames])
    is_wrong = (made.arrays["decoded"] != made.arrays["word"]).any(axis=1)
    rows: list[list[object]] = [["kind", "frames", "decoded wrongly", "iterations", "ebn0 dB"]]
    for kind in dict.fromkeys(kinds.tolist()):
        own = kinds == kind
        iterations = made.arrays["iterations"][own]
        rows.append([kind, own.sum(), is_wrong[own].sum(), span(iterations), span(points[own])])
    return rows
