"""Replacing a folder of vectors so that a crash or a full disk leaves the old one whole."""

import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from ...support.atomic import write_atomically
from ...support.errors import InputError
from .vector_files import FORMAT, MANIFEST


def check_folder(folder: Path) -> set[str]:
    """Refuse a place that vectors cannot take. It returns the files of any that are there now."""
    if Path.cwd().is_relative_to(folder.resolve()):
        raise InputError(f"the vectors replace their folder, so write them from outside {folder}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, but the vectors need a folder")
    if not folder.exists() or not any(folder.iterdir()):
        return set()
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] == FORMAT:
            return set(manifest["files"])
    raise InputError(f"{folder} holds other files, and no vectors: give a new or empty folder")


def replace_folder(folder: Path, files: Iterable[tuple[str, str | bytes]]) -> None:
    """Files that the user has added beside earlier vectors stay."""
    earlier, target = check_folder(folder), folder.resolve()
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        draft.mkdir(parents=True)
        for name, content in files:
            write_atomically(draft / name, content)
        if target.exists():
            _exchange(draft, target, earlier)
        else:
            draft.rename(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _exchange(draft: Path, target: Path, earlier: set[str]) -> None:
    """The old folder is deleted only once the new one stands, and has the user's files."""
    added = [path.name for path in target.iterdir() if path.name not in earlier]
    if clashing := [name for name in added if (draft / name).exists()]:
        raise InputError(f"the vectors would replace your own {clashing[0]}: move it away")
    shutil.copymode(target, draft)
    old = target.rename(draft.with_suffix(".old"))
    try:
        draft.rename(target)
    except BaseException:
        old.rename(target)
        raise
    for name in added:
        (old / name).rename(target / name)
    shutil.rmtree(old)
