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
from ...codes.loading import is_study_folder
from ..results.results import Results, open_study
from .curves import keep_curves
from .live import LiveStudy
from .live_folder import LiveFolder
from .notes import publish_notes

_REFRESH_SECONDS, _SIMULATION_PAUSE = 2, 15
_FLOOR_SECONDS = 30
_Site = LiveStudy | LiveFolder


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
    """Serve a study, or a folder of studies, on 127.0.0.1 until Ctrl-C.

    Args:
        folder: The study's folder, or the folder that holds several. A study may be running.
        port: The port to listen on. 0 takes any free one.
        storage: The URL of the study's PostgreSQL database, if that needs a password.
        ready: It is called with the address, once it can be opened.
    """
    is_one = is_study_folder(folder)
    site: _Site = (
        LiveStudy(open_study(folder, storage)) if is_one else LiveFolder(Path(folder), storage)
    )
    try:
        server = make_server("127.0.0.1", port, site, _Server, _QuietHandler)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port} ({error}): choose another --port") from None
    with server, suppress(KeyboardInterrupt):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        ready(f"http://127.0.0.1:{server.server_port}/{'overview' if is_one else ''}")
        threading.Thread(target=_keep_simulating, args=[site], daemon=True).start()
        _keep_reading(site)
    server.shutdown()


def _keep_reading(site: _Site) -> None:
    noted: dict[LiveStudy, list[list[str]]] = {}
    while True:
        time.sleep(_REFRESH_SECONDS)
        for study in site.studies:
            old = study.results
            # After an error, the page goes on showing what was last read.
            with suppress(InputError, OSError), old.store.guard():
                study.show(Results(old.store, reader=old.reader))
                if (table := study.results.table()) != noted.get(study):
                    noted[study] = table
                    publish_notes(study.results)


def _keep_simulating(site: _Site) -> None:
    """Make the curves on one core and with pauses, since a study may be using the others."""
    time.sleep(_REFRESH_SECONDS)
    while True:
        for study in site.studies:
            results = study.results
            is_settled = results.best is not None and results.best.confirmed
            with suppress(InputError):
                keep_curves(results, study.curves, 1, _FLOOR_SECONDS * is_settled)
        time.sleep(_SIMULATION_PAUSE)
