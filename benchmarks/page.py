"""Opening a study of 10,000 trials in Chromium: our page against Optuna's view."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from timing import QCLATTICE, best_times

from qclattice.search import Plan, run_study
from studies import CHEAP, TRIALS, WINDOW, add_copies

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
FIRST_SCREEN = ["#progress .point"]
VIEWS = {
    "our first screen": ("/overview", FIRST_SCREEN),
    "our whole page": ("/overview", [*FIRST_SCREEN, "#left-card .matrix"]),
    "Optuna's view": ("/dashboard/studies/1", ["#plot-history .point"]),
}


def measure(options):
    with tempfile.TemporaryDirectory() as folder:
        early = run_study(Plan.from_settings(CHEAP), folder, trials=WINDOW, jobs=1)
        add_copies(Path(folder, "study.db"), early.complete[-1].number)
        command = [*QCLATTICE, "dashboard", folder, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                root = server.stdout.readline().split()[-1].removesuffix("/overview")
                seconds = opening_times(root)
            finally:
                server.terminate()
    for name, each in zip(VIEWS, seconds, strict=True):
        yield f"{name}, {TRIALS:,} trials: {each:.2f} s, {each / seconds[-1]:.2f} x Optuna's view"


def opening_times(root):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)

        def open_view(path, parts):
            with browser.new_page() as page:  # with nothing cached
                page.goto(root + path, wait_until="commit")
                for part in parts:
                    page.wait_for_selector(part, state="attached", timeout=120_000)

        return best_times(*(lambda v=view: open_view(*v) for view in VIEWS.values()), repeats=3)
