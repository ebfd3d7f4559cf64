"""Choosing values mod z so that weighted linear forms do not vanish, by Gibbs sampling.

A form is the shift sum of a closed walk, which lifts to cycles when it is 0 mod z. A step works out
the cost of every value of one variable, and draws a value with odds exp(-cost / temperature).
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from ...support.arrays import Floats, Ints
from ...support.kernel import inline, kernel

_NEGLIGIBLE_EXCESS = 20  # Odds of exp(-20) are not worth a call of exp.


class Forms(NamedTuple):
    """The nonzero coefficients of the forms, stored by variable as in a sparse matrix.

    Attributes:
        start: For each variable, the index of its first entry.
        form: The form of each entry, and `multiples` its coefficient, from 1 to z - 1.
        weights: What each form costs if it vanishes.
        divisors: For each coefficient c, gcd(c, z).
        inverses: For each coefficient c, the inverse of c / gcd modulo z / gcd.
    """

    start: Ints
    form: Ints
    multiples: Ints
    weights: Floats
    divisors: Ints
    inverses: Ints

    @classmethod
    def of(cls, coefficients: Ints, weights: Floats, z: int) -> Self:
        """Make the forms from a matrix with a row for each, and a column for each variable."""
        is_used = np.ascontiguousarray(coefficients.T != 0)
        variables, forms = np.divmod(np.flatnonzero(is_used), max(len(coefficients), 1))
        multiples = coefficients[forms, variables].astype(np.int64) % z
        variables, forms, multiples = (
            each[multiples > 0] for each in (variables, forms, multiples)
        )
        divisors, inverses = np.gcd(np.arange(z), z), np.zeros(z, dtype=np.int64)
        for c in np.flatnonzero(np.bincount(multiples)).tolist():
            inverses[c] = pow(c // math.gcd(c, z), -1, z // math.gcd(c, z))
        start = np.searchsorted(variables, np.arange(coefficients.shape[1] + 1))
        return cls(start, forms, multiples, weights.astype(np.float64), divisors, inverses)

    def resample(
        self,
        values: Ints,
        variables: Ints,
        temperatures: Floats,
        rng: Generator,
        stop_at_zero: bool = False,
    ) -> float:
        """Redraw `variables` in turn, in place. Returns the weight of the forms that vanish."""
        draws = rng.random(len(variables))
        return _resample(self, values, variables, temperatures, draws, stop_at_zero)

    def steps_for(self, work: float) -> int:
        """How many steps take about `work` elementary operations."""
        per_variable = len(self.form) / max(1, len(self.start) - 1)
        return int(work / (per_variable + 3 * len(self.divisors)))  # A draw takes three passes.


@inline
def _move(forms: Forms, sums: Ints, variable: int, change: int) -> None:
    z = len(forms.divisors)
    for entry in range(forms.start[variable], forms.start[variable + 1]):
        multiple = forms.multiples[entry]
        if multiple == 1:  # Nearly all are 1 or -1, which need no division.
            step = change
        elif multiple == z - 1:
            step = z - change
        else:
            step = multiple * change % z
        total = sums[forms.form[entry]] + step
        sums[forms.form[entry]] = total - z * (total >= z)


@inline
def _cost_of_changes(forms: Forms, sums: Ints, variable: int, costs: Floats) -> None:
    z = len(costs)
    costs[:] = 0
    for entry in range(forms.start[variable], forms.start[variable + 1]):
        form, multiple = forms.form[entry], forms.multiples[entry]
        missing = z - sums[form] if sums[form] else 0
        if multiple == 1 or multiple == z - 1:
            costs[missing if multiple == 1 else sums[form]] += forms.weights[form]
        elif missing % forms.divisors[multiple] == 0:
            period = z // forms.divisors[multiple]
            first = missing // forms.divisors[multiple] * forms.inverses[multiple] % period
            for change in range(first, z, period):
                costs[change] += forms.weights[form]


@inline
def _draw(costs: Floats, temperature: float, uniform: float, cumulative: Floats) -> int:
    least, total = np.inf, 0.0
    for cost in costs:
        least = min(least, cost)
    for i in range(len(costs)):
        excess = (costs[i] - least) / temperature
        total += math.exp(-excess) if excess < _NEGLIGIBLE_EXCESS else 0.0
        cumulative[i] = total
    chosen = 0
    while cumulative[chosen] <= uniform * total and chosen + 1 < len(costs):
        chosen += 1
    return chosen


@kernel
def _resample(
    forms: Forms, values: Ints, variables: Ints, temperatures: Floats, draws: Floats, stop: bool
) -> float:
    z = len(forms.divisors)
    sums, costs, cumulative = np.zeros(len(forms.weights), np.int64), np.zeros(z), np.zeros(z)
    for variable in range(len(values)):
        _move(forms, sums, variable, values[variable])
    total = 0.0
    for form in range(len(sums)):
        total += forms.weights[form] * (sums[form] == 0)
    for step in range(len(variables)):
        if stop and total == 0:
            break
        variable = variables[step]
        _cost_of_changes(forms, sums, variable, costs)
        change = _draw(costs, temperatures[step], draws[step], cumulative)
        if change:
            _move(forms, sums, variable, change)
            values[variable] = (values[variable] + change) % z
            total += costs[change] - costs[0]
    return total
