"""What a release shows to its users, read from whichever qclattice is importable.

`record.py` stores these for a release, and `test_promises.py` holds today's code against them.
"""

import dataclasses
import hashlib
import importlib
import inspect
import itertools
import json
from functools import cached_property

import numpy as np
import typer.main

from qclattice.cli.app import app
from qclattice.codes import QCLattice, base_of, load
from qclattice.evaluate import Decoder, simulate
from qclattice.search.study.settings import SECTIONS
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
    "inspect 5g-128-64",
    "inspect lattice-128",
    "inspect tanner-155 --cells edges",
    "trapping-sets tanner-155 --members 1",
    "simulate tanner-155 --ebn0 2 --errors 5 --bits 6",
    "simulate tanner-155 --bsc 0.08 --errors 5",
    "simulate tanner-155 --bec 0.45 --errors 5",
    "compare tanner-155 ccsds-tc-128 --ebn0 1,3 --errors 20 --target 0.1",
    "floor tanner-155 --ebn0 5 --rounds 2",
)
# The last four lie at the limits of TS 38.212's choice of graph, whether or not K counts a CRC.
RATE_MATCHED = (
    *("5g-100-64", "5g-128-64", "5g-2000-1000", "5g-3000-2100", "5g-1000-100"),
    *("5g-400-292", "5g-430-309", "5g-7648-3824", "5g-7700-3841"),
)
FIXED_POINT = [
    {"bits": 3},
    {"bits": 4, "posterior_bits": 4},
    {"bits": 5, "offset": 0.75},
    {"bits": 6},
    {"bits": 6, "offset": 0.5, "step": 0.25, "posterior_bits": 7},
    {"bits": 7, "normalisation": 0.875, "posterior_bits": 8},
    {"bits": 8, "offset": 0.5},
    {"bits": 8, "normalisation": 1.0, "posterior_bits": 15},
]
FIXED_POINT_CODES = "802.11n-648-1/2", "5g-128-64", "ccsds-tc-128"
SIMULATIONS = {
    "bpsk": ("tanner-155", "ebn0", 2.5, {}),
    "punctured": ("5g-bg2", "ebn0", 1.0, {"z": 6}),
    "lattice": ("chen2018-170", "vnr", 2.5, {}),
    "mod-2": ("802.11n-648-1/2", "snr", 10.0, {}),
}
# Each has a design, an axis, a point and the decoder's settings.
DECODER_SIMULATIONS = {
    "offset": ("802.11n-648-1/2", "ebn0", 1.5, {"offset": 0.5}),
    "fixed point": ("802.11n-648-1/2", "ebn0", 1.5, {"bits": 6, "schedule": "layered"}),
    "fixed point, flooding": ("tanner-155", "ebn0", 2.0, {"bits": 8, "offset": 0.5}),
    "fixed point, rate matched": ("5g-200-100", "ebn0", 1.5, {"bits": 5, "schedule": "layered"}),
    "ordered statistics": ("ccsds-tc-128", "ebn0", 1.5, {"rescue": True}),
    "retries": ("802.11n-1296-1/2", "ebn0", 1.25, {"rescue": True}),
    "hidden columns and a dense level": ("lattice-128", "vnr", 1.0, {}),
    "a lattice's second stage": ("lattice-128", "vnr", 1.0, {"rescue": True}),
    "bsc": ("tanner-155", "bsc", 0.08, {}),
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


def sent_digest(name):
    """The parity checks of a rate-matched code, and the order in which its bits are sent."""
    code = load(name).code
    return digest([load(name).z], *code.ones, code.transmitted_bits)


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


def decoder_counts(case):
    """The errors in 1000 frames of seed 5."""
    name, axis, point, settings = DECODER_SIMULATIONS[case]
    options = {"decoder": Decoder(20, **settings), "errors": 1000, "frames": 1000, "seed": 5}
    return simulate(load(name), axis, [point], **options)[0].errors


def fixed_point_digests(name):
    """The words, iterations and posteriors of each fixed-point decoder, bit for bit.

    The LLRs are sums of hashed bytes, in 64ths, so no CPU or library can round them differently.
    Their mean grows from frame to frame, so that the first frames fail and the last ones saturate.
    """
    code, frames = load(name).code, 70
    noise = np.frombuffer(hashlib.shake_128(b"noise").digest(frames * code.n * 4), np.uint8)
    sums = noise.reshape(frames, code.n, 4).sum(axis=2, dtype=np.int64)
    llrs = (sums - 380 + 2 * np.arange(frames)[:, None]) / 64
    llrs[-10:] *= 4
    llrs[:, code.punctured_bits] = 0
    digests = {}
    for schedule, settings in itertools.product(("flooding", "layered"), FIXED_POINT):
        decoder = Decoder(12, schedule, **settings)
        decoded, posteriors = decoder.decode(code, llrs), decoder.posteriors(code, llrs)
        digests[str(decoder)] = digest(decoded.words, decoded.iterations, np.rint(64 * posteriors))
    return digests
