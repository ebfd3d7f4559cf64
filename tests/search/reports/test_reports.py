import json
import re
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from qclattice.codes import BaseMatrix, InputError, base_of, load
from qclattice.codes.formats.writing import render
from qclattice.evaluate import AsDesigned, Decoder
from qclattice.search import Objective, Plan, open_study, run_study, write_report
from qclattice.search.reports.cards import downloads_of
from qclattice.search.results.ranking import Finalist
from release.test_promises import FIRST, unpacked
from samples import plan, start

MARKUP = "<img src=x onerror=alert(1)> $\\bad{$"
BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    study = plan(
        score={"objectives": ["wer", MARKUP]},
        code={"z": 23},
        constraints={"distance": 14},
        run={"trials": 25, "sampler": "random"},
    )
    first_shift = Objective(MARKUP, lambda lattice: int(lattice.base.edges[0, 2]))
    return run_study(study, tmp_path_factory.mktemp("study"), jobs=1, objectives=[first_shift])


@pytest.fixture
def page():
    if not BROWSER:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=QUIET).new_page()
        page.route(
            lambda url: url.startswith("http") and "//127.0.0.1:" not in url, lambda r: r.abort()
        )
        errors = []
        page.on("pageerror", errors.append)
        yield page
        assert not errors


@contextmanager
def dashboard(folder):
    """The address without its path. Nothing may go wrong in the server meanwhile."""
    server = start("dashboard", folder, "--port", 0)
    try:
        url = server.stdout.readline().split()[-1]
        assert re.fullmatch(r"http://127.0.0.1:\d+/overview", url)
        yield url.removesuffix("/overview")
    finally:
        server.terminate()
        assert "Traceback" not in server.communicate(timeout=30)[1]


def assert_shows(page, results):
    page.wait_for_selector("#left-card .matrix")
    assert results.best.label in page.locator(".ranking tr").nth(1).inner_text()
    assert page.locator("#progress .point").count() >= len(results.ranking.complete)
    shifts = page.locator("#left-card .matrix td").all_inner_texts()
    assert shifts == [
        str(c) * (c != -1) for row in base_of(results.best.design).table() for c in row
    ]


def test_the_report_works_offline_and_keeps_text_as_text(results, page, tmp_path):
    path, requests, said = write_report(results), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert_shows(page, results)
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert MARKUP in page.locator(".ranking th").all_inner_texts()
    assert MARKUP in page.locator("#pareto").text_content()
    assert page.locator("img").count() == 0
    assert page.locator("#curves .errorbar").count() > 2
    with page.expect_download() as download:
        page.get_by_text(f"trial-{results.best.trial}.npz").first.click()
    download.value.save_as(tmp_path / "best.npz")
    assert load(tmp_path / "best.npz") == results.best.design
    write_report(results, progress=said.append)
    assert not any(text.startswith(("simulating", "estimating")) for text in said)


def test_a_plot_has_true_axes_and_answers_the_pointer(results, page):
    page.goto(write_report(results).as_uri())
    plot, trials = page.locator("#progress .plot").first, results.ranking.complete
    dots = plot.locator("> svg .trace").first.locator(".point")

    def middle(part):
        box = part.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def ticks():
        return {
            float(tick.text_content()): middle(tick)[0] for tick in plot.locator(".x-tick").all()
        }

    whole = ticks()
    to_number = np.polynomial.Polynomial.fit([*whole.values()], [*whole], 1)
    places = [middle(dot) for dot in dots.all()]
    assert [round(to_number(x)) for x, _ in places] == [trial.number for trial in trials]
    highest = min(range(len(places)), key=lambda index: places[index][1])
    assert trials[highest].values[0] == max(trial.values[0] for trial in trials)
    page.mouse.move(*places[highest])
    expect(plot.locator(".tip")).to_contain_text(f"trial {trials[highest].number}:")
    page.mouse.down()
    page.mouse.move(places[highest][0] + 40 * (-1 if highest else 1), places[highest][1])
    page.mouse.up()
    assert max(ticks()) - min(ticks()) < (max(whole) - min(whole)) / 3
    plot.get_by_text("zoom out").click()
    assert ticks() == whole
    plot.get_by_text("a trial").click()
    assert dots.count() < len(trials)


@pytest.mark.slow
def test_two_objectives_while_the_study_runs(results, page, tmp_path):
    with dashboard(results.folder) as root:
        page.goto(f"{root}/overview")
        assert_shows(page, results)
        last = max(results.pareto, key=lambda trial: trial.values[0])
        page.locator("#pareto > svg .trace").nth(1).locator(".point").last.click(force=True)
        expect(page.locator("#left")).to_have_value(str(last.number))
        page.wait_for_selector("#left-card .differs")
        constant = Objective(MARKUP, lambda lattice: 0)
        run_study(results.folder, trials=27, jobs=1, objectives=[constant])
        page.get_by_text("Of 27 trials").wait_for()
        page.screenshot(path=tmp_path / "overview.png", full_page=True)
        study, pruned = f"{root}/dashboard/studies/1", results.pruned[0]
        page.goto(f"{study}/trials?numbers={pruned.number}")
        page.get_by_text(pruned.user_attrs["reason"]).wait_for()
        page.goto(f"{study}/trials?numbers={results.best.trial}")
        page.get_by_text("Finalist, confirmed on fresh noise").wait_for()
        page.wait_for_function(
            "() => document.querySelector('img[alt=\"base matrix\"]')?.naturalWidth > 0"
        )
        assert page.evaluate("document.documentElement.scrollWidth") < 1400
        page.screenshot(path=tmp_path / "trial.png", full_page=True)


def test_the_dashboard_changes_nothing_and_answers_only_as_loopback(results, page):
    with dashboard(results.folder) as root:
        study, request = f"{root}/api/studies/1", page.request
        assert request.post(f"{study}/rename", data={"study_name": "other"}).status == 403
        assert request.delete(study).status == request.post(f"{root}/overview").status == 403
        assert request.put(f"{study}/note", data={"version": 99, "body": ""}).status == 409
        for url in study, f"{root}/overview":
            assert request.get(url, headers={"Host": "127.0.0.1.example.org"}).status == 403
            assert request.get(url, headers={"Host": "localhost:1"}).status == 200
        for path in "9999", "x", "0/study.db", "0/..%2Fstudy.db":
            assert request.get(f"{root}/overview/designs/{path}").status == 404
        card = request.get(f"{root}/overview/designs/{results.best.trial}").json()
        assert all(request.get(root + link).body() for _, link in card["downloads"])


FOUR_PLOTS = """() => [...document.querySelectorAll(".js-plotly-plot")]
    .filter((plot) => plot.data?.some((trace) => trace.x?.length)).length >= 4"""
SPACES = {
    "many shifts": {"code": {"base": "802.16e-1/2", "z": 12}},
    "protograph": {"protograph": {"z": [8, 12], "n": [90, 120], "rate": 0.5}},
}


@pytest.mark.parametrize(
    "space", [*(pytest.param(each, marks=pytest.mark.slow) for each in SPACES), "released"]
)
@pytest.mark.slow
def test_both_views_are_true(space, page, tmp_path):
    if space == "released":
        results = open_study(unpacked(FIRST / "shifts", tmp_path))
    else:
        score = {"objectives": ["wer"], "ebn0_db": 2.0, "errors": 30}
        run = {"trials": 12, "finalists": 8, "confirm_errors": 60}
        values = SPACES[space] | {"score": score, "run": run}
        results = run_study(Plan.from_settings(values), tmp_path / "study", jobs=1)
    with dashboard(results.folder) as root:
        page.goto(f"{root}/overview")
        assert_shows(page, results)
        page.screenshot(path=tmp_path / "overview.png", full_page=True)
        study = page.request.get(f"{root}/api/studies/1").json()
        assert results.best.trial in [trial["number"] for trial in study["best_trials"]]
        assert all(each["distribution"]["high"] < 50_000 for each in study["union_search_space"])
        assert len(str(study["trials"][0]["user_attrs"]) + str(study["user_attrs"])) < 1000
        answer = page.request.get(f"{root}/api/studies/1/param_importances").json()
        assert len({each["importance"] for each in answer["param_importances"][0]}) > 1
        page.goto(f"{root}/dashboard/studies/1/analytics")
        page.wait_for_function(FOUR_PLOTS)
        page.screenshot(path=tmp_path / "analytics.png", full_page=True)


@pytest.mark.parametrize(
    ("design", "has_qc"),
    [
        (load("tanner-155"), True),
        (load("tanner-155", groups="dense:16"), True),
        (load("tanner-155", punctured_bits="0-3"), False),
        (BaseMatrix.from_table([[[0, 1], 2, 0], [3, 0, 1]], 7), False),
    ],
)
def test_a_design_is_offered_in_the_formats_that_hold_it(design, has_qc):
    finalist, designed = Finalist(3, design, {}, False), AsDesigned(Decoder(7, bits=5))
    offered = {each.format: each.content(finalist, designed) for each in downloads_of(design)}
    assert all(offered.values())
    assert json.loads(offered["json"])["as_designed"]["decoder"]["iterations"] == 7
    for header in "h", "sv", "vhd":
        assert re.search(rb"ITERATIONS\D+7\b", offered[header])
    assert ("qc" in offered) == has_qc
    if not has_qc:
        with pytest.raises(InputError, match="qc cannot hold"):
            render(design, "qc")
