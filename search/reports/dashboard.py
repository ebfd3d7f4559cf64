"""The dashboard's server. It has no login, so it stays on loopback."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from socketserver import ThreadingMixIn
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

from ...codes import InputError
from ..results.results import Results
from ..storage.store import Store
from .curves import keep_curves
from .live import LiveStudy
from .notes import publish_notes

_REFRESH_SECONDS, _SIMULATION_PAUSE = 2, 15
_FLOOR_SECONDS = 30


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # That only means that a browser left.
            super().handle_error(request, client_address)


class _QuietHandler(WSGIRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


def serve_dashboard(
    folder: str | Path,
    port: int = 8080,
    storage: str | None = None,
    ready: Callable[[str], None] = print,
) -> None:
    """Serve a study on 127.0.0.1 until Ctrl-C.

    Args:
        folder: The study's folder. The study may be running.
        port: The port to listen on. 0 takes any free one.
        storage: The URL of the study's PostgreSQL database, if that needs a password.
        ready: It is called with the address, once it can be opened.
    """
    study = LiveStudy(Results(Store.open(folder, storage)))
    try:
        server = make_server("127.0.0.1", port, study, _Server, _QuietHandler)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port} ({error}): choose another --port") from None
    with server, suppress(KeyboardInterrupt):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        ready(f"http://127.0.0.1:{server.server_port}/overview")
        threading.Thread(target=_keep_simulating, args=[study], daemon=True).start()
        _keep_reading(study)
    server.shutdown()


def _keep_reading(study: LiveStudy) -> None:
    noted = None
    while True:
        time.sleep(_REFRESH_SECONDS)
        old = study.results
        # After an error, the page goes on showing what was last read.
        with suppress(InputError, OSError), old.store.guard():
            study.show(Results(old.store, reader=old.reader))
            if (table := study.results.table()) != noted:
                noted = table
                publish_notes(study.results)


def _keep_simulating(study: LiveStudy) -> None:
    """Make the curves on one core and with pauses, since the study may be using the others."""
    time.sleep(_REFRESH_SECONDS)
    while True:
        results = study.results
        is_settled = results.best is not None and results.best.confirmed
        with suppress(InputError):
            keep_curves(results, study.curves, 1, _FLOOR_SECONDS * is_settled)
        time.sleep(_SIMULATION_PAUSE)
