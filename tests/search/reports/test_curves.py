import json
from itertools import pairwise

import pytest

from qclattice.codes import load
from qclattice.search import Plan, run_study
from qclattice.search.reports import curves
from qclattice.search.reports.curves import CurveStore


@pytest.fixture(autouse=True)
def short_points(monkeypatch):
    monkeypatch.setattr(curves, "_WORK", 5e6)


def study(folder, iterations):
    score = {"objectives": ["girth"], "iterations": iterations}
    plan = Plan.from_settings({"code": {"shape": [2, 4], "z": 7}, "score": score})
    return run_study(plan, folder, trials=1, jobs=1)


def simulated(results, design):
    CurveStore(results).simulate(design, 1, lambda: None)
    return CurveStore(results).get(design)["simulated"]


@pytest.mark.parametrize(
    ("name", "iterations"),
    [("code-128-64", 20), ("802.11n-1944-1/2", 2)],
    ids=["threshold past the waterfall", "threshold far before it"],
)
def test_a_curve_runs_down_the_waterfall(tmp_path, name, iterations):
    points = simulated(study(tmp_path, iterations), load(name))
    assert len(points) >= 4
    assert points[0]["wer"] >= 0.1 > points[-1]["wer"]
    assert len({round(b["db"] - a["db"], 2) for a, b in pairwise(points)}) == 1


def test_a_stored_curve_of_one_point_is_completed_and_keeps_its_floor(tmp_path):
    results, design = study(tmp_path, 20), load("code-128-64")
    whole = simulated(results, design)
    [path] = (tmp_path / "curves").iterdir()
    floor = [{"db": 6.0, "wer": 1e-8}]
    path.write_text(
        json.dumps(json.loads(path.read_text()) | {"simulated": whole[-1:], "estimated": floor})
    )
    points = simulated(results, design)
    assert [(p["db"], p["frames"]) for p in points] == [(p["db"], p["frames"]) for p in whole]
    assert points[-1] == whole[-1]
    assert CurveStore(results).get(design)["estimated"] == floor
