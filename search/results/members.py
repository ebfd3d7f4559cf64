"""The members of a study's best family, each beside the start's."""

from ..study.scores import MemberScore
from .ranking import Finalist, Ranking


def members_of(finalist: Finalist | None) -> list[MemberScore]:
    """Its scores member by member. There are none unless it is a family that has been scored."""
    scores = finalist.scores.values() if finalist else ()
    return [member for score in scores for member in score.get("members", [])]


def member_table(ranking: Ranking) -> list[list[str]]:
    """A heading and a row for each member and iteration limit, or no rows without a family."""
    family, ours, theirs = (
        ranking.plan.settings.family,
        *map(members_of, (ranking.best, ranking.start)),
    )
    if not (family and ours):
        return []
    rows = [["sent", "rate", "iterations", "circulants", "best"]]
    for own in ours:
        sizes = own["sent"], f"{family.k / own['sent']:.3f}", own["iterations"], own["circulants"]
        rows.append([*map(str, sizes), _in_brief(own)])
    if theirs:
        rows[0] += ["start's circulants", "start", "gain"]
        for row, own, other in zip(rows[1:], ours, theirs, strict=True):
            gain = other["score"]["value"] - own["score"]["value"]
            row += [str(other["circulants"]), _in_brief(other), f"{gain:+.2f} dB"]
    return rows


def _in_brief(member: MemberScore) -> str:
    return member["score"]["text"].removesuffix(" (interpolated)")
