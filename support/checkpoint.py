"""Versioned JSON checkpoints of long computations."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .atomic import write_atomically
from .errors import InputError

_VERSION = 1
# This leaves little work to lose, and the writing never shows in the time.
_SAVE_EVERY_SECONDS = 5.0


class Checkpoint:
    """The state of a computation with given `settings`. Without a path it does nothing."""

    def __init__(self, path: str | Path | None, kind: str, settings: dict[str, Any]) -> None:
        self._path = None if path is None else Path(path)
        self._header = {"format": f"qclattice-{kind}", "version": _VERSION, "settings": settings}
        self._saved_at = -_SAVE_EVERY_SECONDS

    def load(self, implied: Callable[[Any], dict[str, Any]] = lambda state: {}) -> Any:
        """The saved state, or None if there is none yet.

        `implied` gives the settings that an older release did not save, from its state.
        """
        if self._path is None or not self._path.exists():
            return None
        try:
            saved = json.loads(self._path.read_bytes())
            kind, version, state = saved["format"], saved["version"], saved["state"]
            settings = implied(state) | dict(saved["settings"])
        except (ValueError, KeyError, TypeError, AttributeError):
            kind = None
        if kind != self._header["format"]:
            raise InputError(f"{self._path} is not a {self._header['format']} checkpoint")
        if version != _VERSION:
            raise InputError(
                f"{self._path} has version {version}, and this release reads {_VERSION}"
            )
        wanted = json.loads(json.dumps(self._header["settings"]))
        if changed := [key for key in wanted if settings.get(key) != wanted[key]]:
            raise InputError(f"{self._path} is a checkpoint for another {' and '.join(changed)}")
        return state

    @property
    def is_due(self) -> bool:
        return self._path is not None and time.monotonic() > self._saved_at + _SAVE_EVERY_SECONDS

    def save(self, state: Any) -> None:
        if self._path is not None:
            write_atomically(self._path, json.dumps({**self._header, "state": state}))
            self._saved_at = time.monotonic()
