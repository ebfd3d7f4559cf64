"""The study files that come with the package, and the one for girths, which has parameters."""

import re
import tomllib
from importlib.resources import files

from ...support.errors import suggestion

_GIRTH_NAME = re.compile(r"girth(\d\d?)-(\d{1,3})x(\d{1,3})(?:-z(\d{1,6}))?")
# For (girth, rows): the first number of columns, and from there on the smallest published z. Girth
# 10 and 12 are from Tasdighi and Boutillon, IEEE Trans. Inf. Theory 68(1), 2022. Girth 8 is from
# Usatyuk's tables for 3 rows, and otherwise from Zhang, Sun, Liu and Fang, ISIT 2024, and those
# that they quote.
_PUBLISHED = {
    (8, 3): (4, [9, 13, 18, 21, 25, 30, 35, 40, 42]),
    (8, 4): (5, [21, 24, 29, 38, 48, 57, 67, 80]),
    (8, 5): (6, [35, 53, 64, 73, 89]),
    (10, 3): (4, [37, 61, 91, 133, 181, 241, 301, 373, 463]),
    (10, 4): (4, [73, 133, 199, 247, 403, 541]),
    (10, 5): (4, [175, 205, 511, 763]),
    (12, 3): (4, [73, 151, 271, 427, 619, 921, 1303, 2011, 2883]),
}
PUBLISHED_Z = {
    f"girth{girth}-{rows}x{columns}": z
    for (girth, rows), (first, sizes) in _PUBLISHED.items()
    for columns, z in enumerate(sizes, first)
}


def bundled_studies() -> dict[str, str]:
    """The names of the studies that come with the package, with their descriptions.

    A name such as girth8-4x7 may also end in a z of your own, as in girth8-4x7-z30.
    """
    paths = files("qclattice.studies").iterdir()
    names = sorted(path.name.removesuffix(".toml") for path in paths if path.name.endswith(".toml"))
    texts = {name: bundled_text(name) or "" for name in [*names, *PUBLISHED_Z]}
    return {name: tomllib.loads(text)["description"] for name, text in texts.items()}


def bundled_text(name: str) -> str | None:
    """The text of the bundled study `name`, if there is one."""
    studies = files("qclattice.studies")
    if (parts := _GIRTH_NAME.fullmatch(name)) and (z := parts[4] or PUBLISHED_Z.get(name)):
        girth, rows, columns = map(int, parts.groups()[:3])
        remark = "" if parts[4] else ", the smallest size published"
        template = (studies / "templates" / "girth.txt").read_text("utf-8")
        return template.format(girth=girth, rows=rows, columns=columns, z=int(z), remark=remark)
    paths = (path for path in studies.iterdir() if path.name == f"{name}.toml")
    return next((path.read_text("utf-8") for path in paths), None)


def hint_for(name: str) -> str:
    """What to say about a `name` that no bundled study has."""
    if _GIRTH_NAME.fullmatch(name):
        return f"no z is published for that table, so give one, as in {name}-z100"
    return suggestion(name, bundled_studies())
