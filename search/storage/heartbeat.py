"""Telling other hosts that a run's trials are alive.

The beats never come from a process that scores with a user's objective, which may hold the GIL for
any length of time. They come from the workers' parent, or from a child process.
"""

import json
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from optuna.trial import TrialState

from ...support.child_process import child_process
from .database import HEARTBEAT_SECONDS
from .record import TrialRecord
from .store import StorageError, Store

_CHILD_PROGRAM = f"from {__name__} import serve; serve()"


@contextmanager
def beating_in_a_thread(store: Store, run: str) -> Iterator[None]:
    done = threading.Event()
    threading.Thread(target=_beat, args=(store, run, done), daemon=True).start()
    try:
        yield
    finally:
        done.set()


@contextmanager
def beating_in_a_process(store: Store, run: str) -> Iterator[None]:
    """Beat from a child process. It gets the URL by a pipe, so no listing shows the password."""
    with child_process(_CHILD_PROGRAM, stdin=subprocess.PIPE) as child:
        order = [str(store.folder.resolve()), store.name, store.url, run]
        print(json.dumps(order), file=child.stdin, flush=True)
        yield


def serve() -> None:
    """Be that child process. Its input closes when its parent ends."""
    if order := sys.stdin.readline():
        folder, name, url, run = json.loads(order)
        with beating_in_a_thread(Store(Path(folder), name, url, is_checked=True), run):
            sys.stdin.read()


def _beat(store: Store, run: str, done: threading.Event) -> None:
    while not done.wait(HEARTBEAT_SECONDS):
        with suppress(StorageError), store.guard():  # The workers will report the error.
            study_id = store.storage.get_study_id_from_name(store.name)
            for trial in store.storage.get_all_trials(study_id, False, [TrialState.RUNNING]):
                if TrialRecord.of(trial).run == run:
                    store.storage.record_heartbeat(trial._trial_id)
