"""A study's plan: its settings, with the designs that they name read in."""

import re
import tomllib
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self, cast

import numpy as np
from pydantic import ValidationError

from ...codes import (
    BaseMatrix,
    Design,
    InputError,
    InputWarning,
    Protograph,
    QCLattice,
    base_of,
    load,
)
from ...codes.catalogue import entry_for
from ...codes.formats.contents import Loaded
from ...codes.formats.design_json import design_from_json, design_to_json
from ...codes.formats.text import decode, plain, read_bytes
from ...codes.nesting import covering_rows
from ...evaluate.decoding.decoder import decoder_from
from ...evaluate.scenarios.binary import BpskScenario
from ...evaluate.scenarios.power_limited import PowerLimitedScenario
from ...evaluate.scenarios.scenario import Scenario
from ...evaluate.scenarios.unbounded_lattice import UnboundedLatticeScenario
from ...support.errors import warn
from .bundled import bundled_text, hint_for
from .defaults import with_defaults
from .dense_rule import dense_rule_of
from .family import as_rival
from .settings import DECODER_KEYS, LatticeSettings, Settings

DEFAULT_TRIALS = 100
_MAX_STUDY_BYTES = 2**20
_SENDING = {"punctured", "punctured_bits", "shortened_bits"}
_READING = {"lifting", "table_z", "cells", "labels", "variable", "transpose", "lines"}


@dataclass(frozen=True, repr=False)
class Plan:
    """All that a study needs, with no file left to read. `read_plan` and `from_settings` make one.

    Attributes:
        name: The name of the study, and of its folder under runs/.
        settings: The keys of the study file, checked and with their defaults.
        base: The matrix that the search changes, if the study names one.
        start: The design to show beside the results.
        protograph: It takes the place of `base` if that has edge counts and no shifts.
        starts: The designs of `run.from`, which the search scores first and then varies.

    >>> Plan.from_settings({"code": {"base": "tanner-155"}}).base.z
    31
    """

    name: str
    settings: Settings
    base: BaseMatrix | None
    start: Design | None
    protograph: Protograph | None = None
    starts: tuple[Design, ...] = ()

    def __repr__(self) -> str:
        return f"<Plan {self.name!r} for {', '.join(self.settings.score.objectives)}>"

    @cached_property
    def scenario(self) -> Scenario:
        """How the study's designs are used. Whatever needs a channel or an axis gets it here."""
        link, count = self.settings.link, self.settings.score.count
        if link:
            return PowerLimitedScenario(count, **link.modem_options)
        return UnboundedLatticeScenario(count) if self.settings.lattice else BpskScenario(count)

    @property
    def searches_mapping(self) -> bool:
        """Whether the study also searches which block columns get which bits of a symbol."""
        return bool(self.settings.link and self.settings.link.mapping == "search")

    @property
    def operating_point_key(self) -> str:
        """The key in [score] that holds a point on the scenario's axis."""
        return f"{self.scenario.axis.name}_db"

    @property
    def operating_point(self) -> float | None:
        """The dB at which the study measures error rates, if it gives one."""
        return cast(float | None, getattr(self.settings.score, self.operating_point_key))

    @classmethod
    def from_settings(
        cls, values: dict[str, Any], name: str = "study", folder: Path = Path()
    ) -> Self:
        """Make the plan `name` from a study file's tables, `values`. Paths start at `folder`."""
        settings = _validate(with_defaults(values))
        decoder_from(settings.score.model_dump(include=DECODER_KEYS, exclude_unset=True))
        code, lattice = settings.code, settings.lattice
        base: BaseMatrix | None = None
        start: Design | None = None
        protograph: Protograph | None = None
        if code.base is not None:
            options = code.model_dump(include={"z", "shape", *_READING, *_SENDING})
            options["variable"] = None if code.variable is None else str(code.variable)
            loaded = _load(code.base, folder, options)
            if not isinstance(loaded, Protograph):
                start, base = loaded, base_of(loaded)
            elif code.z is None:
                raise InputError("code.base is a protograph: give code.z, the size to lift it to")
            else:
                protograph = loaded
        plan = cls(name, settings, base, None, protograph)
        if lattice and not settings.protograph and (base or protograph_of(plan)).punctured:
            _check_hidden_columns_fit(lattice)
        if settings.run.compare is not None:
            start = _named_design("run.compare", settings.run.compare, folder, settings)
        elif start:
            start = _starting_lattice(start, lattice, settings) if lattice else base
        return replace(plan, start=start).starting_from(settings.run.starts, folder)

    def starting_from(self, sources: Sequence[str | Path], folder: Path = Path()) -> Self:
        """This plan with `sources` as its `run.from`, if there are any. Paths start at `folder`.

        The first of them becomes the start, in place of `run.compare` or the base.
        """
        if not sources:
            return self
        values = self.settings.model_dump()
        values["run"]["starts"] = names = [str(source) for source in sources]
        settings = _validate(values)
        starts = tuple(_named_design("run.from", name, folder, settings) for name in names)
        return replace(self, settings=settings, start=starts[0], starts=starts)

    def with_limits(
        self,
        trials: int | None,
        seconds: float | None,
        seed: int | None,
        budget: float | None = None,
    ) -> Self:
        """This plan with other limits, or with another `seed`. None keeps what the file has.

        Giving any of `trials`, `seconds` and `budget` replaces all of the file's limits.
        """
        values = self.settings.model_dump()
        run = values["run"]
        limits = {"trials": trials, "seconds": seconds, "budget": budget}
        if any(limit is not None for limit in limits.values()):
            run |= limits | {"feasible": None}
        if all(run[name] is None for name in limits):
            run["trials"] = DEFAULT_TRIALS
        if seed is not None:
            run["seed"] = seed
        return replace(self, settings=_validate(values))

    def to_json(self) -> dict[str, Any]:
        """The plan as a study stores it, with its designs."""
        return {
            "name": self.name,
            "settings": self.settings.to_json(),
            "base": self.base and design_to_json(self.base),
            "start": self.start and design_to_json(self.start),
            "protograph": self.protograph
            and [self.protograph.counts.tolist(), self.protograph.punctured],
            "starts": [design_to_json(design) for design in self.starts],
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> Self:
        """The plan that `to_json` gave `saved` for."""
        base = saved["base"] and base_of(design_from_json(saved["base"]))
        start = saved["start"] and design_from_json(saved["start"])
        protograph = Protograph(*saved["protograph"]) if saved.get("protograph") else None
        starts = tuple(map(design_from_json, saved.get("starts", [])))
        return cls(saved["name"], _validate(saved["settings"]), base, start, protograph, starts)

    def differences(self, stored: "Plan") -> list[str]:
        """How the design space or the scoring differs from that of `stored`."""
        ignored: Any = {"run": True, "description": True, "code": {"base", *_READING}}
        old, new = (
            plan.settings.model_dump(mode="json", exclude=ignored) for plan in (stored, self)
        )
        found = list(_differences(old, new, ""))
        if (self.base, self.protograph) != (stored.base, stored.protograph):
            found.append("the base matrix (code.base, code.z, code.lifting) is another")
        return found


def read_plan(source: str | Path) -> Plan:
    """The plan of `source`: the path of a study file, or the name of a bundled study."""
    path = Path(source)
    bundled = None if path.is_file() else bundled_text(str(source))
    if not path.is_file() and bundled is None:
        raise InputError(
            f"'{source}' is neither a study file nor a bundled study; {hint_for(str(source))}"
        )
    try:
        if bundled is not None:
            return Plan.from_settings(_parse(bundled), str(source))
        data = read_bytes(path, _MAX_STUDY_BYTES)
        values = _parse(text := decode(data))
        if not str(values).isascii() and text.encode("cp1252", errors="replace") == data.replace(
            b"\r\n", b"\n"
        ):
            warn(f"{source} is not UTF-8; its letters are read as Western European (cp1252)")
        return Plan.from_settings(values, path.stem, path.parent)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def protograph_of(plan: Plan) -> Protograph:
    """The protograph that a study without a base matrix lifts: its own, or its full shape."""
    code = plan.settings.code
    if plan.protograph:
        return plan.protograph
    assert code.shape
    full = Protograph(np.ones(code.shape, dtype=np.int64))
    return cast(Protograph, load(full, **code.model_dump(include=_SENDING)))


def _check_hidden_columns_fit(lattice: LatticeSettings) -> None:
    """Eliminating a hidden column adds block rows together, which the search of groups ignores."""
    if lattice.groups == "search":
        raise InputError(
            "lattice.groups: groups cannot be searched on a matrix with hidden (punctured) "
            'columns. Use groups = "dense", or send every column with code.punctured = "none"'
        )
    if lattice.staircase:
        raise InputError(
            "lattice.staircase: a matrix with hidden (punctured) columns takes no staircase. "
            'Use staircase = false, or send every column with code.punctured = "none"'
        )


def _starting_lattice(
    given: Design, lattice: LatticeSettings, settings: Settings
) -> QCLattice | None:
    """The lattice that the study's results are compared with, made from the `given` design.

    If the study searches the groups, this has the design's own. Failing that, it gets rows that
    already cover every column, so that no circulant has to be added.
    """
    base, own = base_of(given), given if isinstance(given, QCLattice) else None
    if own and "search" in (lattice.groups, lattice.staircase):
        return own
    staircase = bool(lattice.staircase)
    if rule := dense_rule_of(settings):
        checks = rule.checks(len(base.code.transmitted_bits), base.protograph, base.punctured)
        return own or QCLattice(base, staircase=staircase, dense=checks)
    if lattice.groups != "search":
        return QCLattice(base, *[lattice.given_groups] * bool(lattice.groups), staircase=staircase)
    group = covering_rows(base, 2 - staircase)
    return QCLattice(base, [group], staircase=staircase) if group else None


def _parse(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # A word processor may have curled its quotes.
            return tomllib.loads(
                re.sub("[\u2018\u2019]", "'", re.sub("[\u201c-\u201e]", '"', plain(text)))
            )
    except (ValueError, RecursionError) as error:
        slashes = "; write a Windows path in 'single quotes'" if "\\" in text else ""
        raise InputError(f"not valid TOML: {error}{slashes}") from None


def _load(source: str | list[Any], folder: Path, options: dict[str, Any]) -> Loaded:
    """Load a design. Errors and notes then name a study file's keys, and not options."""
    is_file = isinstance(source, str) and not entry_for(source)
    try:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as notes:
            loaded = load(str(folder / str(source)) if is_file else source, **options)
    except InputError as error:
        raise InputError(_with_keys(str(error))) from None
    for note in notes or []:
        warn(_with_keys(str(note.message)))
    return loaded


def _named_design(key: str, source: str, folder: Path, settings: Settings) -> Design:
    """The design that `key` names. A study of codes takes a lattice's base matrix."""
    family, has_any_z = settings.family, source in ("5g-bg1", "5g-bg2")
    design = _load(source, folder, {"z": family.circulant_size} if family and has_any_z else {})
    if isinstance(design, Protograph):
        raise InputError(f"{key} must be a code or a lattice, and not a protograph")
    if settings.lattice and not isinstance(design, QCLattice):
        raise InputError(f"{key} must be a lattice, as the study has [lattice]")
    if family:
        return as_rival(key, design, family)
    return design if settings.lattice else base_of(design)


def _with_keys(message: str) -> str:
    for flag, setting in ("--no-transpose", "false"), ("--transpose", "true"):
        message = message.replace(flag, f"code.transpose = {setting}")
    return re.sub(r"--([a-z-]+)", lambda flag: f"code.{flag[1].replace('-', '_')}", message)


def _validate(values: dict[str, Any]) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        problems: dict[str, list[str]] = {}
        for problem in error.errors():
            key = ".".join(map(str, problem["loc"][:2]))
            problems.setdefault(key, []).append(problem["msg"].removeprefix("Value error, "))
        texts = {key: ", or ".join(dict.fromkeys(messages)) for key, messages in problems.items()}
        raise InputError("; ".join(f"{k}: {t}" if k else t for k, t in texts.items())) from None


def _differences(old: Any, new: Any, key: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old:
            yield from _differences(old[name], new[name], f"{key}.{name}".lstrip("."))
    elif old != new:
        was, now = ("unset" if value is None else value for value in (old, new))
        yield f"{key} was {was}, and is {now}"
