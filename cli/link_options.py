"""The options that choose a scenario: an axis, and under a power limit the modulation."""

from collections.abc import Iterable
from typing import Annotated, Any

from typer import Option

from .options import taking

LinkOptions = dict[str, Any]
"""Those of --rate, --qam, --shaping and --peak that were given."""


def _link_options(
    rate: Annotated[
        float | None, Option(help="With --esn0: message bits per real dimension, by shaping.")
    ] = None,
    qam: Annotated[int | None, Option(help="With --esn0: a code's QAM, 4 to 4096.")] = None,
    shaping: Annotated[
        str | None, Option(help="With --esn0: a lattice's sphere (the default), cube or e8.")
    ] = None,
    peak: Annotated[
        float | None, Option(help="With --esn0: the largest amplitude, over the rms.")
    ] = None,
) -> LinkOptions:
    options = {"rate": rate, "qam": qam, "shaping": shaping, "peak": peak}
    return {name: value for name, value in options.items() if value is not None}


takes_link = taking("link", _link_options)


def one_axis(
    link: LinkOptions, designed: LinkOptions, **axes: str | None
) -> tuple[Any, list[float]]:
    """The scenario and the points of the one axis that was given.

    On an axis that has a link, the options in `link` replace those in `designed`.
    """
    from dataclasses import fields

    from ..codes import InputError
    from ..evaluate import parse_points
    from ..evaluate.scenarios.registry import SCENARIOS

    given = [(axis, text) for axis, text in axes.items() if text is not None]
    if len(given) != 1:
        *others, last = (f"--{axis}" for axis in axes)
        raise InputError(f"give exactly one of {', '.join(others)} and {last}")
    [(axis, text)] = given
    known = {field.name for field in fields(SCENARIOS[axis])}
    if idle := sorted(link.keys() - known):
        raise InputError(f"--{idle[0]} goes with --esn0, and not with --{axis}")
    kept = {name: value for name, value in designed.items() if name in known}
    return SCENARIOS[axis](**kept | link), parse_points(text)


def usual_axis(link: LinkOptions, designed: LinkOptions, designs: Iterable[Any]) -> Any:
    """The scenario that suits the designs, for a command that was given no axis."""
    from ..codes import InputError
    from ..evaluate import PowerLimitedScenario
    from ..evaluate.scenarios.registry import usual_scenario

    if link or designed:
        return PowerLimitedScenario(**designed | link)
    scenario, *others = {usual_scenario(design) for design in designs}
    if others:
        raise InputError("a lattice and a code share only the axis Es/N0: give --rate and --qam")
    return scenario


def check_link_suits(link: LinkOptions, designs: Iterable[Any]) -> None:
    """Refuse an option that none of the designs would use."""
    from ..codes import InputError, Lattice

    are_lattices = [isinstance(design, Lattice) for design in designs]
    if "qam" in link and all(are_lattices):
        raise InputError("--qam is for a code: a lattice takes --rate and --shaping")
    if "shaping" in link and not any(are_lattices):
        raise InputError("--shaping is for a lattice: a code is shaped by --qam with --rate")
