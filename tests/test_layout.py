"""Imports point down: among the folders, among a folder's rooms, and never in a circle."""

import ast
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ["cli", "search", "evaluate", "codes", "support", "studies"]
ROOMS = {
    "search": ["running", "reports", "paper", "results", "sampling", "scoring", "storage", "study"],
    "evaluate": [
        "hardware",
        "tuning",
        "floor",
        "simulation",
        "scenarios",
        "graph",
        "distance",
        "decoding",
    ],
    "codes": ["loading.py", "catalogue.py", "formats", "modulation"],
}


def imported_files(path):
    """Those inside functions and for type checking too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                member = target / alias.name
                files = member.with_suffix(".py"), member / "__init__.py"
                files += target.with_suffix(".py"), target / "__init__.py"
                yield next(file for file in files if file.is_file())


IMPORTS = [
    (path.relative_to(ROOT), imported.relative_to(ROOT))
    for folder in FOLDERS
    for path in (ROOT / folder).rglob("*.py")
    for imported in imported_files(path)
]


def pointing_up(folder, order):
    def place(path):
        return next((i for i, name in enumerate(order) if path.is_relative_to(folder / name)), None)

    places = {(a, b): (place(a), place(b)) for a, b in IMPORTS}
    inside = {pair: ends for pair, ends in places.items() if None not in ends}
    assert inside
    return [pair for pair, (source, target) in inside.items() if target < source]


def test_imports_point_down_the_folders():
    assert pointing_up(Path(), FOLDERS) == []


@pytest.mark.parametrize("folder", ROOMS)
def test_imports_point_down_the_rooms(folder):
    assert pointing_up(Path(folder), ROOMS[folder]) == []
    rooms = {path.parent.name for path in (ROOT / folder).glob("*/__init__.py")}
    assert rooms <= set(ROOMS[folder])


def test_every_module_of_the_search_is_in_a_room():
    assert [path.name for path in (ROOT / "search").glob("*.py")] == ["__init__.py"]


def test_no_modules_import_each_other():
    assert list(nx.simple_cycles(nx.DiGraph(IMPORTS), length_bound=12)) == []
