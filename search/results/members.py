"""The members of a study's best family, each beside the start's."""

from ..study.scores import MemberScore
from .ranking import Finalist, Ranking


def members_of(finalist: Finalist | None) -> list[MemberScore]:
    """Its scores member by member. There are none unless it is a family that has been scored."""
    scores = finalist.scores.values() if finalist else ()
    return [member for score in scores for member in score.get("members", [])]


def member_table(ranking: Ranking) -> list[list[str]]:
    """A heading and a row for each member and iteration limit, or no rows without a family."""
    ours, theirs = members_of(ranking.best), members_of(ranking.start)
    if not ours:
        return []
    rows = [["sent", "iterations", "circulants", "best, in dB"]]
    for own in ours:
        sizes = own["sent"], own["iterations"], own["circulants"]
        rows.append([*map(str, sizes), _in_brief(own)])
    if theirs:
        rows[0] += ["start, in dB", "gain"]
        for row, own, other in zip(rows[1:], ours, theirs, strict=True):
            gain = other["score"]["value"] - own["score"]["value"]
            row[2] += f", start {other['circulants']}"
            row += [_in_brief(other), f"{gain:+z.2f}"]
    return rows


def _in_brief(member: MemberScore) -> str:
    """It is short enough for the table to fit 80 columns."""
    return member["score"]["text"].removesuffix(" (interpolated)").replace(" dB", "")
