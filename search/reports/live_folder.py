"""What the dashboard answers for a folder of studies: their list, and the page of each."""

import re
import threading
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIEnvironment

from ...codes import InputError
from ..results.collection import study_folders, study_line
from ..results.results import open_study
from .live import Answer, LiveStudy, not_found, refusal_of, send
from .overview import asset, template

_STUDY = re.compile(r"/studies/([^/]+)(/overview.*)")


class LiveFolder:
    """A WSGI application. A study is read when its page is first asked for, and then followed."""

    def __init__(self, folder: Path, storage: str | None) -> None:
        self._folder, self._storage = folder, storage
        self._opened, self._opening = dict[str, LiveStudy](), threading.Lock()
        study_folders(folder)  # This refuses a folder that holds none.

    @property
    def studies(self) -> list[LiveStudy]:
        return list(self._opened.values())

    def __call__(self, request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        # WSGI gives the bytes of a path as Latin-1.
        path = request["PATH_INFO"].encode("latin-1").decode(errors="replace")
        try:
            return send(refusal_of(request) or self._answer(path), respond)
        except InputError as error:
            return send(not_found(str(error)), respond)

    def _answer(self, path: str) -> Answer:
        if wanted := _STUDY.fullmatch(path):
            return self._study(wanted[1]).our_page(wanted[2])
        if path != "/":
            raise InputError("there is no such page")
        lines = [study_line(each, self._storage) for each in study_folders(self._folder)]
        page = template("studies.html").render(asset=asset, folder=self._folder, lines=lines)
        return "200 OK", "text/html; charset=utf-8", page.encode()

    def _study(self, name: str) -> LiveStudy:
        with self._opening:
            if name not in self._opened:
                if name not in (each.name for each in study_folders(self._folder)):
                    raise InputError("there is no such study")
                results = open_study(self._folder / name, self._storage)
                self._opened[name] = LiveStudy(results, root=f"/studies/{quote(name)}")
            return self._opened[name]
