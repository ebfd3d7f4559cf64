"""The docs' examples, and what a wheel holds."""

import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from qclattice.codes import load
from qclattice.search import Plan
from qclattice.search.scoring.metrics import METRICS
from qclattice.search.study.settings import SECTIONS
from release import surface
from samples import qclattice

ROOT = Path(__file__).parent.parent
LAYERS = ["cli", "search", "evaluate", "codes", "support", "studies"]
SOURCES = [path for layer in LAYERS for path in sorted((ROOT / layer).rglob("*.py"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name):
    """The language, title and text of each fenced block."""
    return re.findall(
        r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', page(name), re.DOTALL | re.MULTILINE
    )


def follow(name, folder, *shortcuts):
    for language, title, text in blocks(name):
        if title:
            (folder / title).write_text(text)
        for long, short in shortcuts:
            text = text.replace(long, short)
        for line in text.splitlines() if language == "sh" else []:
            result = qclattice(*shlex.split(line)[1:], cwd=folder)
            assert result.returncode == 0, result.stderr


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    follow("tutorial.md", tmp_path)
    assert load(tmp_path / "base.tex") == load(tmp_path / "mine").base


@pytest.mark.slow
def test_the_engineers_tutorial(tmp_path):
    shortcuts = ("--time 20", "--time 1"), ("--budget 240", "--budget 6"), ("1e7", "2e3")
    shortcuts += (("4,5 --time 30", "3 --rounds 1"),)
    follow("better-code.md", tmp_path, *shortcuts)
    assert load(tmp_path / "modem.alist") == load(tmp_path / "modem")


def test_the_hand_off_to_hardware(tmp_path):
    follow("hardware.md", tmp_path, ("--frames 40", "--frames 3"))
    assert load(tmp_path / "corners" / "ldpc.h") == load("code-648-324")


def test_the_api_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False)
    assert (failed, attempted > 20) == (0, True)


def test_the_examples_of_study_and_design_files(tmp_path):
    study, shortest, from_5g = (text for kind, _, text in blocks("studies.md") if kind == "toml")
    assert Plan.from_settings(tomllib.loads(from_5g)).starts == (load("5g-400-200"),)
    assert Plan.from_settings(tomllib.loads(shortest)).settings.score.objectives == ["vnr"]
    assert Plan.from_settings(tomllib.loads(study)).base.z == 48
    [design] = [text for language, _, text in blocks("formats.md") if language == "json"]
    (tmp_path / "design").write_text(design)
    assert load(tmp_path / "design").levels == 2


def test_every_study_key_and_objective_is_documented():
    names = [*METRICS, *(key for section in SECTIONS.values() for key in section.by_key())]
    assert [name for name in names if f"`{name}`" not in page("studies.md")] == []


def test_docstring_examples():
    paths = [path.relative_to(ROOT) for path in SOURCES if ">>>" in path.read_text("utf-8")]
    modules = [".".join(["qclattice", *path.with_suffix("").parts]) for path in paths]
    assert {doctest.testmod(importlib.import_module(name)).failed for name in modules} == {0}


def public_objects():
    """The public functions and classes, and their members other than plain fields."""
    for name, facts in surface.public_names().items():
        package, _, own_name = name.partition(".")
        value = getattr(importlib.import_module(f"qclattice.{package}"), own_name)
        if facts:
            yield name, value
        fields = {*getattr(value, "_fields", ()), *getattr(value, "__dataclass_fields__", ())}
        for member in facts.get("members", {}).keys() - fields:
            yield f"{name}.{member}", getattr(value, member)


def test_every_public_name_has_a_docstring():
    assert [name for name, value in public_objects() if not value.__doc__] == []


def test_a_wheel_holds_every_file_under_one_name(tmp_path):
    source = tmp_path / "source"
    for layer in LAYERS:
        shutil.copytree(ROOT / layer, source / layer, ignore=shutil.ignore_patterns("__pycache__"))
    expected = {
        f"qclattice/{p.relative_to(source).as_posix()}" for p in source.rglob("*") if p.is_file()
    }
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, source)
    build = sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source
    subprocess.run(build, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    assert {
        name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name
    } == expected


def test_the_tutorial_that_sends_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "sending.md"), module_relative=False)
    assert (failed, attempted > 10) == (0, True)


def test_the_examples_of_families(tmp_path):
    follow("families.md", tmp_path)
    assert load(tmp_path / "member.alist").code.k == 520
    [study] = [text for kind, _, text in blocks("families.md") if kind == "toml"]
    assert Plan.from_settings(tomllib.loads(study)).start == load("5g-bg1-4224-2112")


def test_every_link_between_the_pages_leads_somewhere():
    def anchors(path):
        headings = re.findall(r"^#+ (.+)$", path.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}

    broken = []
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", path.read_text("utf-8")):
            target = path.parent / name if name else path
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((path.name, name, anchor))
    assert broken == []
