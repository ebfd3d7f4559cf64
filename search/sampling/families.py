"""The space of rate-compatible families: raptor-like protographs with a dual-diagonal core.

The hidden columns come first, then the rest of the message, and then a parity column for each row.
"""

import math
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ...codes import InputError
from ...codes.limits import check_size
from ...support.arrays import Flags, Floats, Ints
from ..study.family import cases_of
from ..study.plan import Plan
from ..study.settings import FamilySettings
from .draft import Draft, dual_diagonal
from .family_annealing import Cases, FamilyLimits, allows, anneal, fill, thresholds
from .screen import analysis_of, columns_of

# A fresh draw is annealed for so many moves for each circulant, uniformly in the logarithm.
_MOVES_PER_CIRCULANT = 100, 400
# It cools through these temperatures, in dB. They are divided by the number of circulants, as is
# the effect of moving one.
_COOLING = np.geomspace(0.4, 0.02, 12)
# A child is annealed on from its parent for so many moves for each circulant, at this temperature.
# That moves a few circulants, and loses no threshold on average.
_CHILD_MOVES_PER_CIRCULANT, _CHILD_TEMPERATURE = 3, 0.03
# This share of children keeps the structure: a good protograph deserves several liftings.
_SAME_STRUCTURE_SHARE = 0.4
# After this many draws outside the study's limits, the limits count as impossible.
_ATTEMPTS = 200


class FamilySpace:
    def __init__(self, family: FamilySettings, plan: Plan) -> None:
        self._family, self._plan, self._z = family, plan, family.circulant_size
        self._message, self._core = family.k // self._z, family.core_rows
        rows = [family.rows_of(sent) for sent in family.sent]
        self._shape = rows[-1], self._message + rows[-1]
        check_size(*self._shape, self._z)
        needs_girth = plan.settings.constraints.girth > 4
        self._limits = FamilyLimits(
            hidden=family.hidden,
            core=self._core,
            rows=np.array(rows, dtype=np.int64),
            most_edges=np.array(family.max_edges, dtype=np.int64),
            lightest=family.min_column_weight,
            most_shared=self._z if needs_girth else self._shape[1],
            orthogonal=family.orthogonal,
        )

    def draw(self, rng: Generator, guided: bool) -> Draft:
        sparsest = (self._sparsest(rng) for _ in range(_ATTEMPTS))
        counts = next((each for each in sparsest if allows(each, self._limits)), None)
        if counts is None:
            raise InputError(
                "family: no matrix was found within max_edges and min_column_weight whose smallest "
                "member can recover the hidden columns and reach the girth"
            )
        fill(counts, self._limits, rng)
        if guided:
            circulants = int(counts.sum())
            moves = circulants * math.exp(rng.uniform(*np.log(_MOVES_PER_CIRCULANT)))
            for temperature in _COOLING / circulants:
                counts = self._annealed(counts, temperature, moves / len(_COOLING), rng)
        return self._parity_part.with_protograph(counts)

    def vary(self, draft: Draft, rng: Generator) -> Draft:
        draft.member_rows = self._parity_part.member_rows
        if rng.random() < _SAME_STRUCTURE_SHARE:
            return draft
        circulants = len(draft.edges)
        cooling = _CHILD_TEMPERATURE / circulants, _CHILD_MOVES_PER_CIRCULANT * circulants
        return draft.with_protograph(self._annealed(draft.protograph, *cooling, rng))

    def searched(self, draft: Draft) -> Flags:
        rows, columns = draft.edges[:, 0], draft.edges[:, 1]
        return np.asarray(columns < self._message + self._core * (rows >= self._core))

    def why_outside(self, draft: Draft) -> str | None:
        if difference := draft.other_size_than(self._parity_part):
            return difference
        if not self._has_parity_part(draft.protograph[:, self._message :]):
            return f"it lacks a dual-diagonal core of {self._core} rows, or rows that extend it"
        if not allows(draft.protograph, self._limits):
            return "it breaks family.max_edges, min_column_weight or orthogonal"
        return None

    def thresholds(self, draft: Draft) -> Floats:
        """The dB that the screen gives each of the study's `cases_of`."""
        near = np.zeros(len(self._cases.rows))
        return thresholds(draft.protograph, self._limits, self._cases, near)

    def _annealed(self, counts: Ints, temperature: float, moves: float, rng: Generator) -> Ints:
        return anneal(counts, self._limits, self._cases, temperature, round(moves), rng)

    def _has_parity_part(self, parity: Ints) -> bool:
        """The middle circulant of the first column may be in any row, as 5G has it elsewhere."""
        core, own = self._core, self._parity_part.protograph[:, self._message :]
        differs = parity != own
        differs[1 : core - 1, 0] = differs[core:, :core] = False
        return not differs.any() and parity[:core, 0].sum() == own[:core, 0].sum()

    def _sparsest(self, rng: Generator) -> Ints:
        """Counts with each column as light as it may be, and one circulant in an extension row."""
        counts, family = self._parity_part.protograph, self._family
        for column in range(self._message):
            counts[rng.permutation(self._core)[: family.min_column_weight], column] = 1
        extension = np.arange(self._core, len(counts))
        counts[extension, (extension - self._core) % max(family.hidden, 2)] = 1
        return counts

    @cached_property
    def _parity_part(self) -> Draft:
        edges = dual_diagonal(self._core, self._message + self._core, self._z)
        edges += [(row, self._message + row, 0) for row in range(self._core, self._shape[0])]
        return Draft(
            self._shape,
            self._z,
            np.array(edges, dtype=np.int64),
            punctured=(*range(self._family.hidden),),
            member_rows=tuple(self._limits.rows.tolist()),
        )

    @cached_property
    def _cases(self) -> Cases:
        family, cases = self._family, cases_of(self._plan.settings)
        rows = [family.rows_of(case.sent) for case in cases]
        analyses = [
            analysis_of(self._plan, own_rows, case.sent, family.k / case.sent, case.iterations)
            for own_rows, case in zip(rows, cases, strict=True)
        ]
        return Cases(
            rows=np.array(rows, dtype=np.int64),
            iterations=np.array([each.iterations for each in analyses], dtype=np.int64),
            weights=np.array([case.weight for case in cases]),
            variances=np.array([each.variances for each in analyses]),
            columns=columns_of(self._plan, self._parity_part),
            common=analyses[0],
        )
