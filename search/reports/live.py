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
    """A WSGI application. A request gets what `show` last prepared, and waits for no read.

    Among several studies, the addresses of its page begin with a `root`.
    """

    def __init__(self, results: Results, root: str = "") -> None:
        self.curves, self._features = CurveStore(results, is_read_only=True), dict[int, Features]()
        self._page, self._root = b"", root
        self.show(results)

    @property
    def studies(self) -> list["LiveStudy"]:
        return [self]

    def show(self, results: Results) -> None:
        self.curves.follow(results)
        self.results, page = results, render_page(results, self.curves, root=self._root).encode()
        if page != self._page:
            self._page, self._optuna = page, cache(lambda: self._optuna_app(results))

    def __call__(self, request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        path = request["PATH_INFO"]
        if refusal := refusal_of(request):
            return send(refusal, respond)
        if path == "/" or path.startswith("/overview"):
            return send(self.our_page(path), respond)
        return self._optuna()(request, respond)

    def _optuna_app(self, results: Results) -> WSGIApplication:
        """Each state of the study needs a new app, since one caches the trials that it has seen."""
        # The public `wsgi` takes only Optuna's own storages.
        from optuna_dashboard._app import create_app

        app: WSGIApplication = create_app(
            OptunaView(results, self._features), artifact_store(results.folder)
        )
        return app

    def our_page(self, path: str) -> Answer:
        if (path := path.rstrip("/")) in ("", "/overview"):
            return "200 OK", "text/html; charset=utf-8", self._page
        if (name := path.removeprefix("/overview/")) in SCRIPTS:
            return "200 OK", "text/javascript; charset=utf-8", asset(name).encode()
        try:
            if not (wanted := _DESIGN.fullmatch(path)):
                raise InputError("there is no such page")
            return self._design(*wanted.groups())
        except InputError as error:
            return not_found(str(error))

    def _design(self, key: str, file_name: str | None) -> Answer:
        finalist = find_design(self.results, key)
        designed = self.results.ranking.as_designed(finalist.design)
        if file_name is None:
            facts = card(finalist, designed, self.curves, served_links(finalist, self._root))
            return "200 OK", "application/json", json.dumps(facts).encode()
        for download in downloads_of(finalist.design):
            if download.file_name(finalist) == file_name:
                return "200 OK", "application/octet-stream", download.content(finalist, designed)
        raise InputError("the design has no such file")


def refusal_of(request: WSGIEnvironment) -> Answer | None:
    """The answer to a request that the dashboard must not serve, or None for any other."""
    reads = request["REQUEST_METHOD"] in ("GET", "HEAD")
    if not _LOOPBACK.fullmatch(request.get("HTTP_HOST", "")):
        reason = "the dashboard answers only as 127.0.0.1 or localhost"
    elif not (reads or _ANNOTATIONS.fullmatch(request["PATH_INFO"])):
        reason = "only `qclattice run` changes a study"
    else:
        return None
    return "403 Forbidden", "application/json", json.dumps({"reason": reason}).encode()


def not_found(reason: str) -> Answer:
    return "404 Not Found", "text/plain; charset=utf-8", reason.encode()


def send(answer: Answer, respond: StartResponse) -> Iterable[bytes]:
    status, kind, body = answer
    headers = {
        "Content-Type": kind,
        "Content-Length": str(len(body)),
        "Content-Security-Policy": _POLICY,
        "X-Content-Type-Options": "nosniff",
    }
    respond(status, [*headers.items()])
    return [body]
