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
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import optuna
from optuna.exceptions import StorageInternalError
from optuna.samplers import BaseSampler
from optuna.storages import BaseStorage, RDBStorage
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from ...codes import InputError
from ...codes.loading import STUDY_MANIFEST
from ...support.atomic import write_atomically
from ..plan import Plan
from ..settings import Direction
from .study_record import StudyRecord

FORMAT, VERSION = "qclattice-study", 1
HEARTBEAT_SECONDS, GRACE_SECONDS = 2, 12
_DATABASE = "study.db"


class StorageError(InputError):
    """The database cannot be read or written. What it already holds is unharmed."""


@dataclass(frozen=True)
class Store:
    """`url` is that of a shared database, or None for SQLite in the folder."""

    folder: Path
    name: str
    url: str | None = field(default=None, repr=False)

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
        """The store for `plan`: a new one, or the one there if space and scoring agree."""
        exists = Path(folder, STUDY_MANIFEST).exists()
        store = cls.open(folder, url) if exists else cls(Path(folder), plan.name, url)
        public = store.url and _without_password(store._address)
        store.folder.mkdir(parents=True, exist_ok=True)
        with store.guard():
            if not store.url and not exists:
                store._create_database()
            store._register(plan, directions)
        manifest = {"format": FORMAT, "version": VERSION, "name": store.name, "storage": public}
        write_atomically(store.folder / STUDY_MANIFEST, json.dumps(manifest, indent=1) + "\n")
        return store

    def __reduce__(self) -> tuple[Any, ...]:
        return Store, (self.folder.resolve(), self.name, self.url)  # without the open connection

    @cached_property
    def storage(self) -> RDBStorage:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        for _ in range(3 if self.url else 0):  # hosts that start together race to make the tables
            with suppress(SQLAlchemyError, StorageInternalError, AssertionError):
                return _connect(self._address)
            time.sleep(0.5)
        return _connect(self._address)

    @cached_property
    def _remembering(self) -> BaseStorage:
        """Shared by every view of the study, so that a finished trial is read only once."""
        return optuna.storages.get_storage(self.storage)

    def study(self, sampler: BaseSampler | None = None) -> optuna.Study:
        try:
            return optuna.load_study(
                study_name=self.name, storage=self._remembering, sampler=sampler
            )
        except KeyError:
            raise InputError(f"the database of {self.folder} has no study '{self.name}'") from None

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turn a database's errors into one that names the cause, and never the password."""
        try:
            yield
        except (SQLAlchemyError, StorageInternalError) as error:
            cause: BaseException = error
            while deeper := getattr(cause, "orig", None) or cause.__cause__:
                cause = deeper
            text = " ".join(str(cause).split())
            for secret in (self._address.password, self._address.query.get("password")):
                text = text.replace(str(secret), "***") if secret else text
            place = _without_password(self._address) if self.url else self.folder / _DATABASE
            hint = "" if self.url else " (is the disk full, or the folder not writable?)"
            raise StorageError(f"cannot use {place}: {text}{hint}") from None

    @property
    def _address(self) -> URL:
        if not self.url:
            return _sqlite(self.folder / _DATABASE)
        try:
            url = make_url(self.url)
        except (ArgumentError, ValueError):
            raise InputError("--storage must look like postgresql://user@host/database") from None
        if "@" in (url.host or ""):
            raise InputError("--storage: write an @ in the password as %40")
        if url.drivername in ("postgres", "postgresql"):
            return url.set(drivername="postgresql+psycopg")
        return url

    def _create_database(self) -> None:
        """Under another name first: a kill must not leave half of the tables."""
        draft, target = self.folder / f".{uuid4().hex}.part", self.folder / _DATABASE
        try:
            _connect(_sqlite(draft)).engine.dispose()
            try:
                os.link(draft, target)  # unlike a rename, this never replaces another run's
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
            with warnings.catch_warnings(action="ignore"):  # Optuna calls the names experimental
                study.set_metric_names(plan.settings.score.objectives)
        record.save_plan(plan)


def _sqlite(path: Path) -> URL:
    return URL.create("sqlite", database=str(path.resolve()))


def _connect(url: URL) -> RDBStorage:
    engine: dict[str, Any] = {"pool_pre_ping": True}
    if url.get_backend_name() == "sqlite":
        # Opened by path, since a URL would give meaning to a ? or % in a folder's name.
        opener = partial(sqlite3.connect, url.database or "", timeout=60, check_same_thread=False)
        url, engine = url.set(database=_DATABASE), {"creator": opener}
    try:
        with warnings.catch_warnings(action="ignore"):
            return RDBStorage(
                url.render_as_string(hide_password=False),
                engine_kwargs=engine,
                heartbeat_interval=HEARTBEAT_SECONDS,
                grace_period=GRACE_SECONDS,
            )
    except ImportError:
        raise InputError(
            "PostgreSQL needs a driver: install qclattice's extra 'postgres'"
        ) from None


def _without_password(url: URL) -> str:
    parts = url.drivername, url.username, None, url.host, url.port, url.database
    query = {key: value for key, value in url.query.items() if "password" not in key}
    return URL.create(*parts, query).render_as_string()
