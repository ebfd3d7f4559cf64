import pytest

from qclattice.codes import InputError, export, load
from qclattice.search import Plan, bundled_studies, read_plan, run_study
from qclattice.search.sampling.sampler import DesignSampler
from qclattice.search.scoring.scorer import Scorer
from samples import plan, study_file

WIMAX = {"base": "802.16e-1/2", "shape": None, "z": 48}


@pytest.mark.parametrize(
    "name", [n for n in bundled_studies() if "girth" not in n or n.endswith("x4")]
)
def test_bundled_studies_are_sound(name):
    bundled = read_plan(name)
    assert len(Scorer(bundled).directions) == len(bundled.settings.score.objectives)
    DesignSampler(bundled).check()
    assert Plan.from_json(bundled.to_json()) == bundled


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_study_files_as_people_save_them(tmp_path, encoding):
    path = study_file(tmp_path)
    text = "# \u00e9tude \u2013 one\n" + path.read_text().replace('"wer"', "\u201cwer\u201d")
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_plan(path) == plan()


def test_a_base_file_is_found_beside_the_study_file(tmp_path):
    export(load("tanner-155"), tmp_path / "mine.txt", "txt")
    path = study_file(tmp_path, code={"base": "mine.txt", "shape": None, "z": None})
    assert read_plan(path).base == load("tanner-155")
    (tmp_path / "mine.txt").write_text("1 5 2\n7 3 9\n")
    with pytest.raises(InputError, match=r"give code\.z"):
        read_plan(path)


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"constraints": {"grith": 8}}, "unknown key 'grith'; did you mean 'girth'"),
        ({"scroe": {"errors": 5}}, "did you mean 'score'"),
        ({"code": {"girth": 8}}, r"belongs in \[constraints\]"),
        ({"score": {"objectives": ["distanse"]}}, "did you mean 'distance'"),
        ({"score": {"vnr_db": None}}, "needs score.vnr_db"),
        ({"score": {"objectives": ["coding_gain"]}, "lattice": None}, "for a lattice"),
        ({"constraints": {"girth": 7}}, "constraints.girth"),
        ({"constraints": {"girth": 10}}, "z >= 61"),
        ({"constraints": {"squared_distance": 17}}, "more than 16"),
        ({"code": {"z": None}}, "needs code.z"),
        ({"code": {"z": "17"}}, "code.z"),
        ({"code": {"z": 10**9}}, "code.z"),
        ({"code": {"base": "tanner-155"}}, "are for a file"),
        ({"code": {"base": [[0, 1, 2]]}}, "exactly one"),
        ({"code": WIMAX | {"search": [[12, 0]]}}, r"cell \[12, 0\] is outside"),
        ({"code": WIMAX | {"remove": [[0, 0]]}}, "already a zero block"),
        ({"code": WIMAX | {"search": []}}, "nothing to search"),
        ({"lattice": {"groups": [[3]]}}, "block row 3"),
        ({"lattice": {"groups": "search"}, "run": {"sampler": "tpe"}}, "shifts only"),
        ({"code": None, "protograph": {"z": 40, "n": [10, 20]}}, "no multiple of z=40 lies in n"),
    ],
)
def test_mistakes_are_named_before_anything_is_written(tmp_path, sections, cause):
    with pytest.raises(InputError, match=cause):
        run_study(study_file(tmp_path, **sections), tmp_path / "out", jobs=1)
    assert not (tmp_path / "out").exists()
