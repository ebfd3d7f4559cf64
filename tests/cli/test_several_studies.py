"""A folder of studies on the command line and in the dashboard, and `compare` without points."""

import json
from urllib.parse import quote, unquote_to_bytes

import pytest

from qclattice.search import run_study
from qclattice.search.reports.live_folder import LiveFolder
from samples import answer, plan, qclattice

ODD_NAME = "<b> & é?"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    started = plan(code={"shape": None, "z": None, "base": "chen2018-170"})
    run_study(started, folder / ODD_NAME, trials=2, jobs=1)
    run_study(plan(score={"objectives": ["girth"]}), folder / "plain", trials=3, jobs=1)
    (folder / "broken").mkdir()
    (folder / "broken" / "study.json").write_text("{")
    (folder / "notes.txt").write_text("no study")
    return folder


def test_list_has_each_studys_best_start_and_verdict(runs):
    odd, broken, plain = answer("list", runs)["studies"]
    verdict = answer("run", runs / ODD_NAME, "--jobs", 1)["verdict"]
    assert (odd["name"], odd["trials"], odd["verdict"]) == (ODD_NAME, 2, verdict)
    assert odd["start"].startswith("chen2018-170: distance 16, wer ")
    assert (plain["best"][:6], plain["start"], plain["verdict"]) == ("girth ", "", "")
    assert "damaged" in broken["problem"]
    result = qclattice("list", runs)
    assert ODD_NAME in result.stdout and "broken cannot be read" in result.stderr
    assert "holds none" in qclattice("list", runs / "plain" / "best").stderr


def test_the_dashboard_lists_them_and_serves_each_page(runs):
    site = LiveFolder(runs, None)

    def get(address, host="localhost"):
        path, statuses = unquote_to_bytes(address).decode("latin-1"), []
        request = {"PATH_INFO": path, "REQUEST_METHOD": "GET", "HTTP_HOST": host}
        [body] = site(request, lambda status, headers: statuses.append(int(status[:3])))
        return statuses[0], body.decode()

    page, index = f"/studies/{quote(ODD_NAME)}/overview", get("/")[1]
    assert f'href="{page}"' in index and ODD_NAME not in index
    assert f'src="{page}/plot.js"' in get(page)[1] and get(f"{page}/plot.js")[0] == 200
    [(_, link), *_] = json.loads(get(f"{page}/designs/start")[1])["downloads"]
    assert json.loads(get(link)[1])["z"] == 34
    assert [get(f"/studies/{name}/overview")[0] for name in ("..", "broken", "x")] == [404] * 3
    assert get("/", host="example.org")[0] == 403


@pytest.mark.parametrize(
    ("arguments", "axis"),
    [
        ("tanner-155 ccsds-tc-128 --target 3e-3", "ebn0"),
        ("tanner-155 ccsds-tc-128 --target 0.5", "ebn0"),
        ("chen2018-170 5g-680-510 --rate 3 --qam 256 --target 2e-2", "esn0"),
    ],
)
def test_compare_finds_the_points_itself(arguments, axis):
    found = answer("compare", *arguments.split(), "--errors", 30)
    assert found["axis"] == axis
    for curve in found["curves"]:
        rates = sorted(point["wer"] for point in curve["points"])
        assert found["target_wer"] / 30 < rates[0] <= found["target_wer"] < rates[-1]
        assert curve["at_target"] is not None


def test_a_lattice_and_a_code_need_a_link_to_be_compared():
    assert "--rate and --qam" in qclattice("compare", "chen2018-170", "tanner-155").stderr
