"""Writing a result as JSON, CSV or a figure, by the ending of the file's name."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...codes import InputError
from ...support.atomic import write_atomically
from .plots import figure_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = ".csv", ".json", ".png", ".pdf", ".svg"


def check_output(path: str | Path) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path} must end in one of {', '.join(_SUFFIXES)}")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no such folder")


def write_output(
    path: str | Path,
    as_json: Callable[[], Any],
    as_csv: Callable[[], str],
    as_figure: Callable[[], "Figure"],
) -> None:
    check_output(path)
    format = Path(path).suffix.lower()[1:]
    if format == "json":
        write_atomically(path, json.dumps(as_json(), indent=1) + "\n")
    else:
        write_atomically(path, as_csv() if format == "csv" else figure_bytes(as_figure(), format))
