"""What a release shows to its users, read from whichever qclattice is importable.

`record.py` stores these for a release, and `test_promises.py` holds today's code against them.
"""

import dataclasses
import hashlib
import importlib
import inspect
import json
from functools import cached_property

import numpy as np
import typer.main

from qclattice.cli.app import app
from qclattice.codes import QCLattice, base_of, load
from qclattice.evaluate import Decoder, simulate
from qclattice.search.settings import SECTIONS
from samples import answer

PACKAGES = "codes", "evaluate", "search"
ENCODED = "tanner-155", "802.11n-648-1/2", "802.16e-5/6", "chen2018-170", "record-1024"
COMMANDS = (
    "inspect chen2018-170",
    "distance chen2018-170",
    "spectrum chen2018-170 --up-to 16",
    "trapping-sets tanner-155",
    "simulate chen2018-170 --vnr 2 --errors 5",
    "simulate chen2018-170 --vnr 2 --errors 5 --method importance",
    "list",
)
SIMULATIONS = {
    "bpsk": ("tanner-155", "ebn0", 2.5, {}),
    "punctured": ("5g-bg2", "ebn0", 1.0, {"z": 6}),
    "lattice": ("chen2018-170", "vnr", 2.5, {}),
    "mod-2": ("802.11n-648-1/2", "snr", 10.0, {}),
}


def default_of(value):
    """As JSON holds it. A default that is an object is only known to exist."""
    if value is inspect.Parameter.empty:
        return "<required>"
    plain = isinstance(value, bool | int | float | str | tuple | None)
    return json.loads(json.dumps(value)) if plain else "<object>"


def parameters(function):
    """The name, kind and default of each parameter."""
    listed = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, default_of(each.default)] for each in listed]


def members(kind):
    found = {}
    for name in dir(kind):
        owner = next((base for base in kind.__mro__ if name in vars(base)), object)
        if name.startswith("_") or not owner.__module__.startswith("qclattice"):
            continue
        member = getattr(kind, name)
        is_method = callable(member) and not isinstance(member, property | cached_property)
        found[name] = parameters(member) if is_method else None
    if dataclasses.is_dataclass(kind):
        found |= {field.name: None for field in dataclasses.fields(kind)}
    return found


def public_names():
    names = {}
    for package in PACKAGES:
        module = importlib.import_module(f"qclattice.{package}")
        for name in module.__all__:
            value, facts = getattr(module, name), {}
            if inspect.isclass(value) and issubclass(value, BaseException):
                facts["bases"] = [base.__name__ for base in value.__mro__]
            elif inspect.isclass(value):
                facts = {"parameters": parameters(value), "members": members(value)}
                facts["unpacks_to"] = list(getattr(value, "_fields", ()))
            elif inspect.isfunction(value):
                facts["parameters"] = parameters(value)
            names[f"{package}.{name}"] = facts
    return names


def flags():
    """For each command, its arguments and options with their defaults."""
    return {
        name: {
            flag: "<required>" if option.required else default_of(option.default)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def study_keys():
    return {
        f"{section}.{key}": "<required>" if field.is_required() else default_of(field.default)
        for section, kind in SECTIONS.items()
        for key, field in kind.model_fields.items()
    }


def key_paths(value, path=""):
    """Every key of a JSON value, as `points.wer`. Keys that are numbers are data."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    paths = {f"{path}.{key}".lstrip("."): item for key, item in value.items() if not key.isdigit()}
    return {*paths, *(found for key, item in paths.items() for found in key_paths(item, key))}


def json_keys(command):
    return sorted(key_paths(answer(*command.split())))


def digest(*arrays):
    joined = b"".join(np.asarray(array, dtype="<i8").tobytes() for array in arrays)
    return hashlib.sha256(joined).hexdigest()[:16]


def catalogue_digest(name):
    design = load(name)
    base = base_of(design)
    levels = design.codes if isinstance(design, QCLattice) else ()
    ones = [index for code in levels for index in code.ones]
    return digest(base.shape, [base.z], base.edges, base.punctured, *ones)


def encoded_digest(name):
    design = load(name)
    encoder = design if isinstance(design, QCLattice) else design.code
    bits = int(np.sum(encoder.k))
    messages = (np.arange(4 * bits).reshape(4, bits) ** 2 // 7) % 2
    return digest(encoder.encode(messages))


def counts(case):
    """The errors in 2000 frames of seed 5, for each decoder of the release."""
    name, axis, db, options = SIMULATIONS[case]
    limits = {"errors": 2000, "frames": 2000, "seed": 5}
    decoders = [
        Decoder(20, schedule, algorithm)
        for schedule in ("flooding", "layered")
        for algorithm in ("sum-product", "min-sum")
    ]
    design = load(name, **options)
    return {
        str(decoder): simulate(design, axis, [db], decoder=decoder, **limits)[0].errors
        for decoder in decoders
    }
