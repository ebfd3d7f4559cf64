"""What the dashboard answers: our page, Optuna's, and the guards before both."""

import json
import re
from collections.abc import Iterable
from functools import cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from ...codes import InputError
from ..results.results import Results
from ..sampling.features import Features
from .cards import card, downloads_of, find_design, served_links
from .curves import CurveStore
from .notes import artifact_store
from .optuna_view import OptunaView
from .overview import SCRIPTS, asset, render_page

# Another name for this machine would let any web page read the study, by rebinding its DNS.
_LOOPBACK = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?", re.IGNORECASE | re.ASCII)
_ANNOTATIONS = re.compile(r"/api/studies(/\d+)+/note/?|/api/artifacts/.*")
_DESIGN = re.compile(r"/overview/designs/([^/]+)(?:/([^/]+))?")
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'"

Answer = tuple[str, str, bytes]
"""An answer is its status, its content type and its body."""


class LiveStudy:
    """A WSGI application. A request gets what `show` last prepared, and waits for no read."""

    def __init__(self, results: Results) -> None:
        self.curves, self._features = CurveStore(results, is_read_only=True), dict[int, Features]()
        self._page = b""
        self.show(results)

    def show(self, results: Results) -> None:
        self.curves.follow(results)
        self.results, page = results, render_page(results, self.curves).encode()
        if page != self._page:
            self._page, self._optuna = page, cache(lambda: self._optuna_app(results))

    def __call__(self, request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        path, reads = request["PATH_INFO"], request["REQUEST_METHOD"] in ("GET", "HEAD")
        if not _LOOPBACK.fullmatch(request.get("HTTP_HOST", "")):
            status, kind, body = _refusal("the dashboard answers only as 127.0.0.1 or localhost")
        elif not (reads or _ANNOTATIONS.fullmatch(path)):
            status, kind, body = _refusal("only `qclattice run` changes a study")
        elif path.startswith("/overview"):
            status, kind, body = self._our_page(path.rstrip("/"))
        else:
            return self._optuna()(request, respond)
        headers = {
            "Content-Type": kind,
            "Content-Length": str(len(body)),
            "Content-Security-Policy": _POLICY,
            "X-Content-Type-Options": "nosniff",
        }
        respond(status, [*headers.items()])
        return [body]

    def _optuna_app(self, results: Results) -> WSGIApplication:
        """Each state of the study needs a new app, since one caches the trials that it has seen."""
        # The public `wsgi` takes only Optuna's own storages.
        from optuna_dashboard._app import create_app

        app: WSGIApplication = create_app(
            OptunaView(results, self._features), artifact_store(results.folder)
        )
        return app

    def _our_page(self, path: str) -> Answer:
        if path == "/overview":
            return "200 OK", "text/html; charset=utf-8", self._page
        if (name := path.removeprefix("/overview/")) in SCRIPTS:
            return "200 OK", "text/javascript; charset=utf-8", asset(name).encode()
        try:
            if not (wanted := _DESIGN.fullmatch(path)):
                raise InputError("there is no such page")
            return self._design(*wanted.groups())
        except InputError as error:
            return "404 Not Found", "text/plain; charset=utf-8", str(error).encode()

    def _design(self, key: str, file_name: str | None) -> Answer:
        finalist = find_design(self.results, key)
        if file_name is None:
            facts = card(finalist, self.curves, served_links(finalist))
            return "200 OK", "application/json", json.dumps(facts).encode()
        for download in downloads_of(finalist.design):
            if download.file_name(finalist) == file_name:
                return "200 OK", "application/octet-stream", download.content(finalist.design)
        raise InputError("the design has no such file")


def _refusal(reason: str) -> Answer:
    return "403 Forbidden", "application/json", json.dumps({"reason": reason}).encode()
