"""`--lines` and `--shape` in the commands and in a study, and the account that `inspect` gives."""

from pathlib import Path

import pytest

from qclattice.codes import InputError, load
from qclattice.search import Plan
from samples import answer, qclattice

STRUCT = Path(__file__).parents[1] / "codes" / "formats" / "cases" / "struct.c"
OPTIONS = "--lines", "4-6", "--shape", "3x6", "--z", 7
TABLE = [[0, 1, 3, -1, 2, 5], [4, -1, 0, 6, 1, 2], [-1, 2, 5, 3, 0, 6]]


def test_inspect_shows_the_lines_that_it_read():
    assert "--lines 4-6 --shape 3x6" in " ".join(qclattice("inspect", STRUCT).stderr.split())
    facts = answer("inspect", STRUCT, *OPTIONS)
    assert (facts["n"], facts["k"]) == (42, 21)
    assert facts["read"] == [{"lines": [4, 6], "as": "shifts, 3 x 6"}]
    shown = " ".join(qclattice("inspect", STRUCT, *OPTIONS).stdout.split())
    assert shown.endswith("read lines 4-6 shifts, 3 x 6")
    assert answer("inspect", "tanner-155")["read"] == []


def test_other_commands_take_the_options(tmp_path):
    assert qclattice("export", STRUCT, *OPTIONS, "-o", tmp_path / "h.json").returncode == 0
    assert load(tmp_path / "h.json").table() == TABLE
    assert "are for a file" in qclattice("distance", "tanner-155", "--lines", "1-2").stderr


@pytest.mark.parametrize(("lines", "shape"), [("4-6", [3, 6]), ([4, 6], "3x6")])
def test_a_study_takes_them_as_keys(lines, shape):
    code = {"base": str(STRUCT), "lines": lines, "shape": shape, "z": 7}
    assert Plan.from_settings({"code": code}).base.table() == TABLE


def test_a_study_needs_a_file_for_them():
    with pytest.raises(InputError, match="for a file"):
        Plan.from_settings({"code": {"base": "tanner-155", "shape": [3, 5]}})
