import shutil

import pytest

from qclattice.search import Objective, run_study, write_report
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
LOADED = "images => images.map(image => image.complete && image.naturalWidth > 0)"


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
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=QUIET).new_page()
        page.route(
            lambda url: url.startswith("http") and "//127.0.0.1:" not in url, lambda r: r.abort()
        )
        yield page


def test_the_report_works_offline_and_keeps_text_as_text(results, page):
    path, requests = write_report(results), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert page.eval_on_selector_all("img", LOADED) == [True] * (4 + len(results.finalists))
    assert MARKUP in page.locator(".ranking th").all_inner_texts()
    assert results.best.scores["wer"]["text"] in page.locator(".ranking tr").nth(1).inner_text()
    assert f"qclattice export . --trial {results.best.trial}" in page.inner_text("body")


def test_the_dashboard_shows_names_reasons_and_notes_while_a_study_runs(results, page):
    server = start("dashboard", results.folder, "--port", 0)
    try:
        url = server.stdout.readline().split()[-1]
        assert url.startswith("http://127.0.0.1:")
        page.goto(f"{url}/trials?numbers={results.best.trial}")
        page.get_by_text("Finalist, confirmed on fresh noise").wait_for()
        page.wait_for_function(
            "document.querySelector('img[alt=\"base matrix\"]')?.naturalWidth > 0"
        )
        pruned = results.pruned[0]
        page.goto(f"{url}/trials?numbers={pruned.number}")
        page.get_by_text(pruned.user_attrs["reason"]).wait_for()
        study = url.replace("/dashboard/", "/api/")
        assert page.request.post(f"{study}/rename", data={"study_name": "other"}).status == 403
        assert page.request.delete(study).status == 403
        assert page.request.put(f"{study}/note", data={"version": 99, "body": ""}).status == 409
        constant = Objective(MARKUP, lambda lattice: 0)
        longer = run_study(results.folder, trials=27, jobs=1, objectives=[constant])
        newest = longer.all_trials[-1].number
        page.goto(f"{url}/trials?numbers={newest}")
        page.get_by_text(f"Trial {newest} (trial_id").wait_for()
        page.goto(url)
        page.get_by_text("wer", exact=True).first.wait_for(state="attached")
    finally:
        server.terminate()
        assert "Traceback" not in server.communicate(timeout=30)[1]
