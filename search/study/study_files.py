"""A study file to start from: a template or a bundled study, with every key explained."""

import json
import re
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...codes import InputError
from ...support.atomic import write_atomically
from ...support.errors import suggestion
from .bundled import bundled_studies, bundled_text
from .settings import SECTIONS

_TEMPLATES, _NOTES = "templates", "keys.toml"


def write_study_file(path: str | Path, template: str = "code") -> None:
    """Write a commented study file to `path`, which must not exist.

    `template` is "code", "lattice", "protograph", or the name of a bundled study.
    """
    folder = files("qclattice.studies") / _TEMPLATES
    templates = {
        file.name.removesuffix(".toml"): file.read_text("utf-8")
        for file in sorted(folder.iterdir(), key=str)
        if file.name.endswith(".toml") and file.name != _NOTES
    }
    if not (source := templates.get(template) or bundled_text(template)):
        hint = suggestion(template, [*templates, *bundled_studies()])
        raise InputError(f"there is no template '{template}'; {hint}")
    if Path(path).exists():
        raise InputError(f"{path} exists, and is not replaced: choose another name")
    notes = tomllib.loads((folder / _NOTES).read_text("utf-8"))
    head, *sections = re.split(r"\n(?=\[\w+\]$)", source, flags=re.M)
    given = {text[1 : text.index("]")]: text for text in sections}
    for name in "constraints", "score", "run":
        given.setdefault(name, f"[{name}]")
    parts = ["\n".join(_explained(name, text, notes[name])) for name, text in given.items()]
    write_atomically(path, "\n\n".join([head.rstrip(), *parts]) + "\n")


def _explained(section: str, text: str, notes: dict[str, list[Any]]) -> Iterator[str]:
    """Yield a section's lines, and then each unset key as a comment with a value to try."""
    for line in text.rstrip().splitlines():
        key = line.partition(" =")[0]
        yield f"{line}  # {notes[key][0]}" if key in notes and "#" not in line else line
    for key, field in SECTIONS[section].by_key().items():
        if key not in tomllib.loads(text)[section]:
            note, *example = notes[key]
            value = json.dumps(example[0] if example else field.default)
            yield f"# {key} = {value}  # {note}{' (unset)' * bool(example)}"
