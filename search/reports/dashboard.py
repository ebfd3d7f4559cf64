"""optuna-dashboard for a study. It has no login, so it stays on loopback."""

import json
import re
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from socketserver import ThreadingMixIn
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from ...codes import InputError
from ..results import Results
from ..storage.store import Store
from .notes import artifact_store, publish_notes

_REFRESH_SECONDS = 10  # of the finalists' notes: as often as Optuna's page reloads
_ANNOTATIONS = re.compile(r"/api/studies(/\d+)+/note/?|/api/artifacts/.*")


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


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
        port: 0 takes any free one.
        storage: The URL of the study's PostgreSQL database, if that needs a password.
        ready: Called with the address, once it can be opened.
    """
    from optuna_dashboard import wsgi

    store = Store.open(folder, storage)
    results = Results(store)
    app = wsgi(store.storage, artifact_store=artifact_store(store.folder))
    try:
        server = make_server("127.0.0.1", port, _keeping_the_study(app), _Server, _QuietHandler)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port} ({error}): choose another --port") from None
    with server, suppress(KeyboardInterrupt):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        _refresh(store)
        ready(f"http://127.0.0.1:{server.server_port}/dashboard/studies/{results.study._study_id}")
        while True:  # the finalists change while a study runs
            time.sleep(_REFRESH_SECONDS)
            _refresh(store)
    server.shutdown()


def _keeping_the_study(app: WSGIApplication) -> WSGIApplication:
    """Optuna's page can rename and delete a study, and end its trials. Only notes get through."""

    def guarded(request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        reads = request["REQUEST_METHOD"] in ("GET", "HEAD")
        if reads or _ANNOTATIONS.fullmatch(request["PATH_INFO"]):
            return app(request, respond)
        respond("403 Forbidden", [("Content-Type", "application/json")])
        return [json.dumps({"reason": "only `qclattice run` changes a study"}).encode()]

    return guarded


def _refresh(store: Store) -> None:
    with (
        suppress(InputError, OSError),
        store.guard(),
    ):  # a study that cannot be written is still shown
        publish_notes(Results(store))
