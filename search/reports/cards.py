"""One design as the page shows it beside another: its matrix, its facts and its downloads."""

import base64
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, get_args

from ...codes import Design, InputError, QCLattice, base_of, format_groups
from ...codes.formats.shift_tables import beyond_qc
from ...codes.formats.writing import Format, ending_of, render
from ...evaluate import AsDesigned, decoder_data, describe, minimum_distance
from ..results.ranking import Finalist
from ..results.results import Results
from ..study.scores import stored_sets
from .curves import CurveStore

_PROOF_SECONDS = 0.3  # A distance that no score has gets this long, since bounds will do.
_MOST_CELLS = 10_000
_SETS = 4
_LONGEST_EMBEDDED_BASIS = 1200  # A basis of this dimension takes some 3 MB.


class Download(NamedTuple):
    format: Format
    level: str

    def file_name(self, finalist: Finalist) -> str:
        level = "" if self.level == "qc" else f"-H{self.level}"
        return f"{finalist.label.replace(' ', '-')}{level}{ending_of(self.format)}"

    def content(self, finalist: Finalist, designed: AsDesigned) -> bytes:
        """The file as `export` writes it. A design file or a header has the decoder too."""
        name = self.file_name(finalist).rpartition(".")[0]
        rendered = render(finalist.design, self.format, self.level, decoder_data(designed), name)
        return rendered.encode() if isinstance(rendered, str) else rendered


def key_of(finalist: Finalist) -> str:
    return "start" if finalist.trial is None else str(finalist.trial)


def find_design(results: Results, key: str) -> Finalist:
    """Find a finalist, the start, or any trial that has a design, by its `key_of`."""
    for each in filter(None, [*results.finalists, results.start]):
        if key_of(each) == key:
            return each
    if not (key.isascii() and key.isdigit() and len(key) < 10):
        raise InputError("the study has no such design")
    results.design(int(key))  # This refuses a trial that has no design.
    return results.ranking.with_latest_scores(results.ranking.trials[int(key)])


def downloads_of(design: Design) -> Iterator[Download]:
    for format in get_args(Format):
        lacks_basis = format == "fplll" and not isinstance(design, QCLattice)
        if not lacks_basis and (format != "qc" or not beyond_qc(base_of(design))):
            yield Download(format, "qc")
    for level in range(design.levels if isinstance(design, QCLattice) else 0):
        yield from (Download("alist", str(level)), Download("mtx", str(level)))


def card(
    finalist: Finalist, designed: AsDesigned, curves: CurveStore, links: dict[str, str]
) -> dict[str, Any]:
    base, kept = base_of(finalist.design), curves.get(finalist.design) or {}
    standing = finalist.status if finalist.confirmed else "the search's own"
    scores = {name: f"{score['text']}, {standing}" for name, score in finalist.scores.items()}
    sets = [
        f"({each['a']}, {each['b']}) {each['share']:.0%}"
        + f" at level {each['level']}" * (each["level"] is not None)
        for each in (stored_sets(finalist.scores) or kept.get("sets") or [])[:_SETS]
    ]
    return {
        "label": finalist.label,
        "table": base.table() if base.shape[0] * base.shape[1] <= _MOST_CELLS else None,
        "facts": [
            *(scores | _facts(finalist.design) | scores).items(),
            *_use(designed).items(),
            ("worst sets", "; ".join(sets) or "not estimated"),
        ],
        "downloads": [*links.items()],
    }


def served_links(finalist: Finalist, root: str) -> dict[str, str]:
    names = (each.file_name(finalist) for each in downloads_of(finalist.design))
    return {name: f"{root}/overview/designs/{key_of(finalist)}/{name}" for name in names}


def embedded_links(finalist: Finalist, designed: AsDesigned, is_whole: bool) -> dict[str, str]:
    """Links that hold their files. Unless `is_whole`, there is only the design file."""
    design, links = finalist.design, {}
    for each in downloads_of(design):
        is_bulky = each.format == "fplll" and base_of(design).code.n > _LONGEST_EMBEDDED_BASIS
        if each.format == "json" or (is_whole and not is_bulky):
            data = base64.b64encode(each.content(finalist, designed)).decode()
            links[each.file_name(finalist)] = f"data:application/octet-stream;base64,{data}"
    return links


def _use(designed: AsDesigned) -> dict[str, str]:
    """The link and the decoders that the design is judged with."""
    link = {"link": designed.link_in_words} if designed.link else {}
    members = {f"decoder, {sent} sent": str(own) for sent, own in designed.members.items()}
    return link | (members or {"decoder": str(designed.decoder)})


@lru_cache(maxsize=256)
def _facts(design: Design) -> dict[str, str]:
    facts = describe(design)
    lattice, threshold = facts.get("lattice"), facts["threshold_db"]
    rows = {
        "size": "{} x {}, z={}, ".format(*facts["shape"], facts["z"])
        + f"{facts['edges']} circulants",
        "n, k by level" if lattice else "n, k": "{n}, {k}".format_map(lattice or facts),
        "girth": str(facts["girth"] or "no cycles"),
        "cycles": "; ".join(f"{n:,} of length {length}" for length, n in facts["cycles"].items()),
        "threshold": "" if threshold is None else f"{threshold:.2f} dB Eb/N0, of H_qc by PEXIT",
    }
    if facts["mapping"]:
        rows["columns onto QAM"] = " ".join(map(str, facts["mapping"]))
    if isinstance(design, QCLattice) and lattice:
        is_open = lattice["squared_distance"]["lower"] < lattice["squared_distance"]["upper"]
        rows["groups"] = (
            f"{format_groups(design)}, {'with' if design.staircase else 'no'} staircase"
        )
        rows["distance by level"] = ", ".join(level["text"] for level in lattice["distances"])
        rows["coding gain"] = f"{'at least ' * is_open}{lattice['coding_gain_db']:.3f} dB"
    elif facts["k"]:
        rows["distance"] = str(
            minimum_distance(base_of(design).code, seconds=_PROOF_SECONDS, jobs=1)
        )
    return {name: text for name, text in rows.items() if text}
