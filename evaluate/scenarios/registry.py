"""The scenarios by the names of their axes, and the one that a design has unless told otherwise."""

from dataclasses import replace

from ...codes.design import Design
from ...codes.lattice import Lattice
from ...codes.protograph import Protograph
from ...support.errors import InputError, suggestion
from .binary import BecScenario, BpskScenario, BscScenario, Mod2Scenario
from .counting import Count
from .power_limited import PowerLimitedScenario
from .scenario import CodeOrLattice, Level, Scenario
from .unbounded_lattice import UnboundedLatticeScenario

SCENARIOS: dict[str, type[Scenario]] = {
    kind.axis.name: kind
    for kind in (
        UnboundedLatticeScenario,
        BpskScenario,
        Mod2Scenario,
        BscScenario,
        BecScenario,
        PowerLimitedScenario,
    )
}


def scenario_for(axis: str | Scenario, count: Count | None = None) -> Scenario:
    """The scenario whose axis has this name, or a given one. A `count` replaces its own."""
    if not isinstance(axis, Scenario) and axis not in SCENARIOS:
        raise InputError(f"unknown choice '{axis}'; {suggestion(str(axis), SCENARIOS)}")
    scenario = axis if isinstance(axis, Scenario) else SCENARIOS[axis]()
    return replace(scenario, count=count) if count else scenario


def usual_scenario(design: CodeOrLattice | Protograph) -> Scenario:
    """A lattice is used without a power limit, and anything else with BPSK."""
    return UnboundedLatticeScenario() if isinstance(design, Lattice) else BpskScenario()


def threshold_db(design: Design | Protograph, iterations: int = 1000) -> float:
    """`threshold_sigma` of `design` within `iterations`, in dB.

    For a code or a protograph it is an Eb/N0. For a lattice it is the VNR at which level 0
    decodes, with the staircase rows left out.
    """
    return usual_scenario(design).threshold(design, iterations)


def limit_wer(
    target: CodeOrLattice, axis: str | Scenario, point: float, level: Level = None
) -> float:
    """What the best design of this size could reach. The arguments are those of `simulate`.

    `target` and `level` pick a code or a lattice, and `axis` and `point` the channel. For a
    lattice it is the sphere bound. For a code it is the normal approximation of Polyanskiy, Poor
    and Verdu, an estimate.

    >>> from qclattice.codes import load
    >>> f"{limit_wer(load('ccsds-tc-128'), 'ebn0', 3.0):.0e}"
    '6e-05'
    """
    return scenario_for(axis).limit(target, point, level)
