"""Connecting to a study's database: SQLite in its folder, or a shared PostgreSQL server."""

import random
import re
import sqlite3
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from optuna.storages import RDBStorage
from sqlalchemy import URL, Dialect, create_engine, make_url
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session

from ...codes import InputError

# A trial counts as dead after the grace period, since six beats missed in a row are no accident.
HEARTBEAT_SECONDS, GRACE_SECONDS = 2, 12
# A locked file or a full server is waited for this long. Its other users are quick as a rule.
_BUSY_SECONDS = 60
# The pause between tries is drawn from this range, so that workers do not return together.
_PAUSE_SECONDS = 0.05, 0.5
_FULL_SERVER = re.compile("too many (clients|connections)|connection slots are reserved")
# After a password has ended at its first @, another @ means that it did not end there.
_UNESCAPED = re.compile(r"://[^:/]*:([^@]*@.*@|[^@]*\?[^@]*=[^@]*@)", re.DOTALL)


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path.resolve()))


def server_url(text: str) -> URL:
    """Parse the URL of a server. No error repeats the text, which may hold a password."""
    if _UNESCAPED.search(text):
        raise InputError(
            "--storage must look like postgresql://user:password@host/database: "
            "in the password, write an @ as %40 and a ? as %3F"
        )
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError("--storage must look like postgresql://user@host/database") from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    return url


def without_password(url: URL) -> str:
    parts = url.drivername, url.username, None, url.host, url.port, url.database
    query = {key: value for key, value in url.query.items() if "password" not in key}
    return URL.create(*parts, query).render_as_string()


def connect(url: URL, is_checked: bool = False) -> RDBStorage:
    """Open the database. `is_checked` skips a check of its tables, and its second connection."""
    try:
        if url.get_backend_name() == "sqlite":
            engine, url = _file_engine(url), url.set(database="opened-by-path")
        else:
            engine = _server_engine(url)
        with warnings.catch_warnings(action="ignore"):  # Optuna calls heartbeats experimental.
            return RDBStorage(
                url.render_as_string(hide_password=False),
                engine_kwargs=engine,
                skip_compatibility_check=is_checked,
                skip_table_creation=is_checked,
                heartbeat_interval=HEARTBEAT_SECONDS,
                grace_period=GRACE_SECONDS,
            )
    except ImportError:
        raise InputError(
            "PostgreSQL needs a driver: install qclattice's extra 'postgres'"
        ) from None


@contextmanager
def one_transaction(storage: RDBStorage) -> Iterator[None]:
    """Commit all that this thread writes in the block at once, as SQLite's commits are slow.

    A server's are not, and holding its connection could starve the process's other threads.
    """
    if storage.engine.name != "sqlite":
        yield
        return
    with storage.engine.begin() as connection:
        storage.scoped_session.registry.set(
            Session(connection, join_transaction_mode="rollback_only")
        )
        try:
            yield
        finally:
            storage.scoped_session.remove()


def _file_engine(url: URL) -> dict[str, Any]:
    """The file is opened by path, since a URL would give meaning to a ? or % in its name."""
    path = url.database or ""
    return {"creator": partial(sqlite3.connect, path, _BUSY_SECONDS, check_same_thread=False)}


def _server_engine(url: URL) -> dict[str, Any]:
    """A process keeps one connection at most."""
    return {
        "creator": partial(_wait_for_a_slot, create_engine(url).dialect, url),
        "pool_size": 1,
        "max_overflow": 1,
        "pool_timeout": 2 * _BUSY_SECONDS,
        "pool_pre_ping": True,
    }


def _wait_for_a_slot(dialect: Dialect, url: URL) -> Any:
    arguments, options = dialect.create_connect_args(url)
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            return dialect.connect(*arguments, **options)
        except dialect.loaded_dbapi.Error as error:
            if not _FULL_SERVER.search(str(error)) or time.monotonic() > deadline:
                raise
        time.sleep(random.uniform(*_PAUSE_SECONDS))
