"""A study's folder and its database.

`study.json` says where the database is. The database holds the plan, the trials and the confirmed
scores, so everything else in the folder can be made again from it.
"""

import json
import os
import sqlite3
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import optuna
from optuna.exceptions import StorageInternalError
from optuna.samplers import BaseSampler
from optuna.storages import BaseStorage, RDBStorage
from sqlalchemy import URL
from sqlalchemy.exc import IntegrityError, ProgrammingError, SQLAlchemyError

from ...codes import InputError
from ...codes.loading import BEST_DESIGN, STUDY_MANIFEST
from ...support.atomic import write_atomically
from ...support.signals import timing_interrupts
from ..study.plan import Plan
from ..study.settings import Direction
from .database import connect, server_url, sqlite_url, without_password
from .study_record import StudyRecord

FORMAT, VERSION = "qclattice-study", 1
TRIALS_TABLE, FINALISTS, REPORT, CURVES = "trials.csv", "finalists", "report.html", "curves"
_DATABASE = "study.db"
_EXPORTS = TRIALS_TABLE, BEST_DESIGN.parent.name, FINALISTS, REPORT
# Hosts that start together may collide in making the tables, and then try again after a pause.
_CREATION_TRIES, _CREATION_PAUSE = 3, 0.5


class StorageError(InputError):
    """The database cannot be read or written. What it already holds is unharmed."""


@dataclass(frozen=True)
class Store:
    """Where one study is kept.

    Attributes:
        url: That of a shared database, or None for SQLite in the folder.
        is_checked: Whether the process that sent this store here has already checked its tables.
    """

    folder: Path
    name: str
    url: str | None = field(default=None, repr=False)
    is_checked: bool = False

    @classmethod
    def open(cls, folder: str | Path, url: str | None = None) -> Self:
        path = Path(folder, STUDY_MANIFEST)
        if not path.is_file():
            raise InputError(f"{folder} is not a study's folder: it has no {STUDY_MANIFEST}")
        try:
            saved = json.loads(path.read_bytes())
            kind, version, name, stored = (
                saved[k] for k in ("format", "version", "name", "storage")
            )
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged, or is not a study's") from None
        if (kind, version) != (FORMAT, VERSION):
            raise InputError(f"{path} has version {version}, and this release reads {VERSION}")
        if url and not stored:
            raise InputError(f"the study in {folder} is stored in that folder: leave out --storage")
        if not stored and not Path(folder, _DATABASE).is_file():
            raise InputError(f"{Path(folder, _DATABASE)} is missing, and it holds the study")
        return cls(Path(folder), name, url or stored)

    @classmethod
    def prepare(
        cls, folder: str | Path, plan: Plan, directions: Sequence[Direction], url: str | None
    ) -> Self:
        """Make a store for `plan`, or open the folder's own if its space and scoring agree."""
        exists = Path(folder, STUDY_MANIFEST).exists()
        store = cls.open(folder, url) if exists else cls(Path(folder), plan.name, url)
        public = store.url and without_password(store._address)
        if not exists:
            store._refuse_to_replace_files()
        store.folder.mkdir(parents=True, exist_ok=True)
        with store.guard():
            if exists:
                store.study()  # It must exist, or a new study would overwrite the old exports.
            elif not store.url:
                store._create_database()
            store._register(plan, directions)
        manifest = {"format": FORMAT, "version": VERSION, "name": store.name, "storage": public}
        write_atomically(store.folder / STUDY_MANIFEST, json.dumps(manifest, indent=1) + "\n")
        return store

    def __reduce__(self) -> tuple[Any, ...]:
        """A store is sent to a worker process without its connection."""
        return Store, (self.folder.resolve(), self.name, self.url, True)

    @cached_property
    def storage(self) -> RDBStorage:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        for _ in range(_CREATION_TRIES if self.url else 0):
            with suppress(IntegrityError, ProgrammingError, StorageInternalError, AssertionError):
                return connect(self._address, self.is_checked)
            time.sleep(_CREATION_PAUSE)
        return connect(self._address, self.is_checked)

    @cached_property
    def _cached_storage(self) -> BaseStorage:
        """Every view of the study shares this cache, so a finished trial is read only once."""
        return optuna.storages.get_storage(self.storage)

    def study(self, sampler: BaseSampler | None = None) -> optuna.Study:
        try:
            return optuna.load_study(
                study_name=self.name, storage=self._cached_storage, sampler=sampler
            )
        except KeyError:
            others = ", ".join(map(repr, optuna.get_all_study_names(self.storage))) or "none"
            raise InputError(
                f"the database of {self.folder} has no study '{self.name}'; it has {others}. "
                f"If it was renamed, put the new name in {STUDY_MANIFEST}; or choose another --out"
            ) from None

    def release_connection(self) -> None:
        """Free a server's connection for others, until it is next needed."""
        if self.url:
            self.storage.engine.dispose()

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turn a database's errors into one that names the cause, and never the password."""
        try:
            with timing_interrupts():
                yield
        except (SQLAlchemyError, StorageInternalError) as error:
            cause: BaseException = error
            while deeper := getattr(cause, "orig", None) or cause.__cause__:
                cause = deeper
            text = " ".join(str(cause).split())
            for secret in (self._address.password, self._address.query.get("password")):
                text = text.replace(str(secret), "***") if secret else text
            place = without_password(self._address) if self.url else self.folder / _DATABASE
            hint = "" if self.url else " (is the disk full, or the folder not writable?)"
            raise StorageError(f"cannot use {place}: {text}{hint}") from None

    @property
    def _address(self) -> URL:
        return server_url(self.url) if self.url else sqlite_url(self.folder / _DATABASE)

    def _refuse_to_replace_files(self) -> None:
        """Check a folder that has no manifest.

        This study's own database may be there, if a run was killed before it wrote the manifest.
        """
        taken = [name for name in _EXPORTS if (self.folder / name).exists()]
        if not self.url and (self.folder / _DATABASE).exists():
            names = _study_names(self.folder / _DATABASE)
            if names == [self.name]:
                return
            taken += [] if names == [] else [_DATABASE]
        if taken:
            raise InputError(
                f"{self.folder} is not a study's folder, and a run would replace its "
                f"{' and '.join(taken)}: choose another --out"
            )

    def _create_database(self) -> None:
        """It is made under another name first, so that a kill cannot leave half of the tables."""
        draft, target = self.folder / f".{uuid4().hex}.part", self.folder / _DATABASE
        try:
            connect(sqlite_url(draft)).engine.dispose()
            try:
                os.link(draft, target)  # Unlike a rename, this never replaces another run's.
            except OSError:
                if not target.exists():
                    draft.rename(target)
        finally:
            draft.unlink(missing_ok=True)

    def _register(self, plan: Plan, directions: Sequence[Direction]) -> None:
        study = optuna.create_study(
            storage=self.storage, study_name=self.name, directions=directions, load_if_exists=True
        )
        record = StudyRecord(study)
        if record.has_plan:
            changes = plan.differences(record.plan)
            if not changes and record.directions != list(directions):
                changes = ["an objective has another direction"]
            if changes:
                raise InputError(
                    f"the study in {self.folder} has another design space or scoring: "
                    f"{'; '.join(changes)}. Choose another --out, or undo the change"
                )
        else:
            with warnings.catch_warnings(action="ignore"):  # Optuna calls the names experimental.
                study.set_metric_names(plan.settings.score.objectives)
        record.save_plan(plan)


def _study_names(database: Path) -> list[str] | None:
    """The studies in a SQLite file, or None if the file is not Optuna's."""
    try:
        with closing(sqlite3.connect(database)) as connection:
            return [name for (name,) in connection.execute("SELECT study_name FROM studies")]
    except sqlite3.Error:
        return None
