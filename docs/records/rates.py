"""Draw rates.png: the Es/N0 that each scheme needs, from 2 to 5 bits a dimension.

Whatever rates.json lacks is simulated first, which takes about a minute for each entry.
"""

import json
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import brentq

from qclattice.evaluate import Decoder, SignalFacts
from qclattice.evaluate.simulation.plots import figure_bytes
from qclattice.evaluate.simulation.work import decoding_work
from qclattice.search import Plan
from qclattice.search.scoring.evaluation import Candidate
from qclattice.search.scoring.scorer import Scorer
from qclattice.support.atomic import write_atomically

HERE = Path(__file__).parent
TARGET, SEED, DIMENSIONS, RATES = 1e-3, 2026, 1022, (2, 3, 4, 5)
# 5G has one bit of redundancy a dimension, and with shaping half a bit, as the lattice has.
SCHEMES = {
    "lattice-1024, sphere shaping": dict.fromkeys(RATES, "lattice-1024"),
    "5G, amplitude shaping": {
        2: "5g-3066-2555",
        3: "5g-4088-3577",
        4: "5g-5110-4599",
        5: "5g-6132-5632",
    },
    "5G": {rate: f"5g-{DIMENSIONS * (rate + 1)}-{DIMENSIONS * rate}" for rate in RATES},
}


def measured(name, rate):
    is_code = name.startswith("5g")
    plan = Plan.from_settings(
        {
            "code": {"base": name},
            "lattice": None if is_code else {},
            "link": {"rate": rate, "qam": 4 ** (rate + 1) if is_code else None},
            "score": {"objectives": ["esn0"], "target_wer": TARGET, "count": "message"},
            "run": {"confirm_errors": 100},
        }
    )
    score = Scorer(plan).confirm(Candidate(plan.start, Decoder()), SEED, jobs=1)["esn0"]
    work = decoding_work(plan.scenario.link(plan.start, score["value"]), SEED, frames=2000)
    keys = "db", "errors", "frames", "wer_low", "wer_high", "seed", "method"
    points = [{key: point[key] for key in keys} for point in score["points"]]
    found = {key: score[key] for key in ("value", "low", "high", "method")}
    return {"design": name, **found, "work": work.value, "points": points}


def results():
    path = HERE / "rates.json"
    known = json.loads(path.read_text()) if path.exists() else {}
    for scheme, names in SCHEMES.items():
        for rate, name in names.items():
            if str(rate) not in known.setdefault(scheme, {}):
                known[scheme][str(rate)] = measured(name, rate)
                write_atomically(path, json.dumps(known, indent=1) + "\n")
    return known


def limits(rate):
    """The Es/N0 of capacity, and that of the normal approximation at the target."""
    facts = SignalFacts("", round(rate * DIMENSIONS), DIMENSIONS, 1, 1, None)
    return facts.capacity_db, brentq(lambda db: facts.limit_wer(db) - TARGET, 0, 50)


def figure(known):
    drawn = Figure(figsize=(11, 4), layout="constrained")
    whole, gaps, work = drawn.subplots(1, 3, width_ratios=(4, 3, 3))
    rates = np.linspace(RATES[0], RATES[-1], 31)
    capacity, finite = np.transpose([limits(rate) for rate in rates])
    for (scheme, entries), marker in zip(known.items(), "os^", strict=True):
        dbs = np.array([entries[str(rate)]["value"] for rate in RATES])
        style = {"marker": marker, "markersize": 5}
        whole.plot(dbs, RATES, label=scheme, **style)
        gaps.plot(dbs - [limits(rate)[0] for rate in RATES], RATES, **style)
        work.plot([entries[str(rate)]["work"] for rate in RATES], RATES, **style)
    whole.plot(finite, rates, "k--", lw=1, label=f"normal approximation, n = {DIMENSIONS}")
    whole.plot(capacity, rates, "k", lw=1, label="capacity")
    gaps.plot(finite - capacity, rates, "k--", lw=1)
    whole.set(xlabel="$E_s/N_0$ (dB)", ylabel="Message bits per real dimension")
    gaps.set(xlabel="Gap to capacity (dB)", xlim=(0, None))
    work.set(xlabel="Edges times iterations, per message bit", xlim=(0, None))
    for axes in whole, gaps, work:
        axes.set_yticks(RATES)
        axes.grid(alpha=0.3)
    whole.legend(loc="lower right", fontsize="small")
    drawn.suptitle(f"A message-error rate of {TARGET:g}, with {Decoder()}", fontsize="medium")
    return drawn


(HERE / "rates.png").write_bytes(figure_bytes(figure(results()), "png", dpi=130))
