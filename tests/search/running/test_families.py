import math
import re

import numpy as np
import pytest

from qclattice.codes import InputError, load
from qclattice.codes.family import has_orthogonal_extension
from qclattice.evaluate import Decoder, as_designed, girth, simulate
from qclattice.evaluate.graph.layered_evolution import LayeredProtograph
from qclattice.search import Plan, read_plan, run_study
from qclattice.search.reports.curves import CurveStore
from qclattice.search.reports.overview import render_page
from qclattice.search.sampling.draft import Draft
from qclattice.search.sampling.families import FamilySpace
from qclattice.search.sampling.shifts import chooser_for
from qclattice.search.sampling.spaces import space_of
from qclattice.search.scoring.evaluation import Candidate, Evaluation
from qclattice.search.scoring.family_crossing import mean_crossing
from qclattice.search.scoring.limits import Limits
from qclattice.search.scoring.pruning.race import Race, Standings
from qclattice.search.scoring.scorer import Scorer
from qclattice.search.study.family import layer_order
from qclattice.search.study.pareto import Ranked
from qclattice.search.study.rejection import Rejected
from samples import answer, qclattice

FAMILY = {"k": 160, "sent": [224, 320], "max_edges": [46, 74], "second_iterations": 8}
SCORE = {
    "target_wer": 0.02,
    "count": "message",
    "errors": 30,
    "schedule": "layered",
    "iterations": 3,
}
RUN = {"compare": "5g-bg2", "finalists": 1, "confirm_errors": 60, "tune_seconds": 0.6}
FIVE_G = load("5g-bg2", z=16, sent=320)


def plan_of(score=(), run=(), **family):
    sections = {"score": SCORE | dict(score), "run": RUN | dict(run)}
    return Plan.from_settings({"family": FAMILY | family, **sections}, "family")


def lifted(space, draft, rng):
    chooser = chooser_for(draft, space.searched(draft), 6)
    draft.edges[:, 2] = chooser.choose(draft.edges[:, 2], rng, 0.1, 1e8)
    return draft.build()


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("family")
    return run_study(plan_of({"tune": True}, second_weight=0.25), folder, trials=4, jobs=1)


@pytest.mark.parametrize("orthogonal", [False, True])
def test_families_stay_within_their_limits_and_encode_systematically(orthogonal):
    space, rng = space_of(plan_of(orthogonal=orthogonal)), np.random.default_rng(0)
    structures = set()
    for step in range(12):
        if step % 6 == 0:
            draft = space.draw(rng, guided=step > 0)
        draft = space.vary(draft, rng)
        family = lifted(space, draft, rng)
        structures.add(family.protograph.tobytes())
        assert (girth(family.code) >= 6, family.punctured) == (True, (0, 1))
        assert has_orthogonal_extension(family) == orthogonal
        assert (family.protograph[:, 14:] == np.eye(12, 8, -4)).all()
        for sent, most in zip(FAMILY["sent"], FAMILY["max_edges"], strict=True):
            member, message = load(family, sent=sent), rng.integers(2, size=160)
            assert (member.z, len(member.code.transmitted_bits)) == (16, sent)
            assert len(member.edges) <= most
            assert member.protograph[:, :10].sum(axis=0).min() >= 3
            word = member.code.encode(message, systematic=True)
            assert (word[:160] == message).all()
            assert not (member.code.matrix @ word % 2).any()
            # Only the core may need a dense step, however long the extension is.
            assert len(member.code._parity_triangulation._gap) <= 4 * 16
    assert len(structures) > 4


@pytest.mark.parametrize("orthogonal", [False, True])
def test_the_screen_is_each_members_threshold_in_the_decoders_order(orthogonal):
    plan, rng = plan_of(orthogonal=orthogonal), np.random.default_rng(0)
    space = space_of(plan)
    family = lifted(space, space.draw(rng, guided=False), rng)
    order, expected = layer_order(family, plan.settings.family), []
    assert (order == (*range(4, 12), *range(4))) == orthogonal
    for iterations in 3, 8:
        for sent in FAMILY["sent"]:
            member = load(family, sent=sent)
            graph = LayeredProtograph.of(member, np.arange(160))
            own_order = np.array([row for row in order if row < member.shape[0]])
            variance = graph.least_variance(own_order, iterations, 0.2)
            expected.append(10 * math.log10(variance * sent / (8 * 160)))
    assert space.thresholds(Draft.of(family)) == pytest.approx(expected, abs=0.006)


def test_annealing_passes_5g_and_the_second_limit_holds_its_loss_down():
    def gains(second_weight):
        space = space_of(plan_of(max_edges=[46, 77], second_weight=second_weight))
        draft = space.draw(np.random.default_rng(0), guided=True)
        gain = space.thresholds(Draft.of(FIVE_G)) - space.thresholds(draft)
        return gain.reshape(2, 2).mean(axis=1)

    for_few, for_many = gains(0.01), gains(0.99)
    assert for_few[0] > max(0.2, for_many[0])
    assert for_many[1] > max(0, for_few[1])


def test_the_score_is_the_weighted_mean_of_what_each_member_needs(results):
    score = results.best.scores["ebn0"]
    cases = [(each["sent"], each["iterations"], each["weight"]) for each in score["members"]]
    assert cases == [(224, 3, 0.375), (320, 3, 0.375), (224, 8, 0.125), (320, 8, 0.125)]
    dbs = [each["score"]["value"] for each in score["members"]]
    assert score["value"] == pytest.approx(np.average(dbs, weights=[3, 3, 1, 1]))
    for (sent, iterations, _), db in zip(cases, dbs, strict=True):
        decoder = as_designed(results.folder, sent).decoder.varied(iterations=iterations)
        options = {"decoder": decoder, "count": "message", "errors": 200, "seed": 5, "jobs": 1}
        [rate] = simulate(load(results.folder, sent=sent), "ebn0", [db], **options)
        assert 0.012 < rate.wer < 0.033


def test_each_member_of_the_start_has_its_own_tuned_order(results):
    assert results.start.design == FIVE_G
    for member in results.start.scores["ebn0"]["members"][:2]:
        design = load(FIVE_G, sent=member["sent"])
        tuned = results.ranking.study.tuned_decoder(design)
        assert member["score"]["decoder"] == str(tuned)
        options = {"count": "message", "errors": 300, "jobs": 1}
        [own], [top_down] = (
            simulate(design, "ebn0", [member["score"]["value"]], decoder=decoder, **options)
            for decoder in (tuned, Decoder(3, "layered"))
        )
        assert own.wer_high < top_down.wer_low


def test_every_member_works_in_the_commands_with_the_stored_order(results, tmp_path):
    folder, members = results.folder, results.as_designed().members
    facts = answer("inspect", folder, "--sent", 224)
    assert (facts["shape"], facts["transmitted"], facts["z"]) == ([6, 16], 224, 16)
    assert as_designed(folder, 224).decoder == members[224]
    larger = members[320].layers or range(12)
    assert as_designed(folder, 250).decoder.layers == tuple(row for row in larger if row < 8)
    point = "--ebn0", 3, "--frames", 50, "--jobs", 1, "--as-designed"
    for source in [folder], [folder, "--trial", results.best.trial]:
        for sent in 224, 250:
            sweep = qclattice("simulate", *source, "--sent", sent, *point)
            assert sweep.returncode == 0, sweep.stderr
    assert qclattice("compare", folder, "5g-bg2-320-160", "--sent", 224, *point).returncode == 0
    assert qclattice("export", folder, "--sent", 224, "-o", tmp_path / "member.h").returncode == 0
    assert load(tmp_path / "member.h") == load(folder, sent=224)
    assert as_designed(tmp_path / "member.h").decoder == members[224]
    assert qclattice("export", folder, "-o", tmp_path / "family.json").returncode == 0
    assert as_designed(tmp_path / "family.json").members == members


def test_the_page_shows_each_member_beside_the_start(results):
    heading, *rows = results.member_table()
    assert heading[-3:] == ["best, in dB", "start, in dB", "gain"]
    assert [(row[0], row[1], row[2].partition(", ")[2]) for row in rows[:2]] == [
        ("224", "3", "start 46"),
        ("320", "3", "start 77"),
    ]
    page = render_page(results, CurveStore(results))
    assert all(f"<td>{cell}</td>" in page for row in rows for cell in row)
    assert "members' mean Eb/N0" in results.verdict()


def test_a_poor_family_is_pruned_on_its_cheapest_member(results):
    plan, scores = results.plan, results.best.scores
    race = Race({"ebn0": "minimize"}, Standings([Ranked((scores["ebn0"]["value"],), scores)]))
    poor = Candidate(FIVE_G, Decoder(3, "flooding"))
    evaluation = Evaluation(plan, poor, 0, Limits.for_search(plan.settings), metric="ebn0")
    with pytest.raises(Rejected, match="at best"):
        mean_crossing(evaluation, race.objective_pruner("ebn0"))
    assert list(evaluation.measured.members) == [(224, 3)]


def test_a_confirmation_that_was_cut_short_goes_on_member_by_member():
    scorer = Scorer(plan_of(run={"confirm_errors": 400}, second_iterations=None))
    candidate = Candidate(FIVE_G, Decoder(3, "layered"))
    hurried = scorer.confirm(candidate, 1, 1, seconds=0)
    assert hurried["ebn0"]["cut_short"]
    finished = scorer.confirm(candidate, 1, 1, earlier=hurried)["ebn0"]
    assert "cut_short" not in finished
    assert all(each["score"]["points"][-1]["errors"] >= 400 for each in finished["members"])


def test_the_bundled_study_gives_5g_its_own_circulants_and_with_its_core_can_start_from_it():
    plan = read_plan("family-2112")
    family = plan.settings.family
    assert [len(load(plan.start, sent=sent).edges) for sent in family.sent] == family.max_edges
    assert "core of 3 rows" in space_of(plan).why_outside(Draft.of(plan.start))
    with_four_rows = FamilySpace(family.model_copy(update={"core_rows": 4}), plan)
    assert with_four_rows.why_outside(Draft.of(plan.start)) is None
    assert "max_edges" in space_of(plan_of()).why_outside(Draft.of(FIVE_G))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sent": [320, 224]}, "sent must rise"),
        ({"max_edges": [46]}, "a number for each member"),
        ({"z": 20}, "multiples of z=20, and 224 is not"),
        ({"sent": [176, 320]}, "sent starts at 192"),
        ({"max_edges": [42, 74]}, "the member of 224 bits needs at least 43"),
        ({"second_iterations": 3}, "must differ"),
        ({"score": {"layers": [1, 0]}}, "orders the layers itself"),
        ({"run": {"compare": "5g-bg1"}}, "run.compare has k=352, and the family has k=160"),
        ({"run": {"compare": "5g-bg2-224-160"}}, "sends 160 to 224 bits, not 320"),
    ],
)
def test_a_family_that_cannot_be_is_refused(changes, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        plan_of(**changes)
