"""Equilibria and cycles as functions of parameters, in the form that continuation needs.

A point is an array of the states followed by the varying parameters.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.analysis.cycles import Repeated, checked_period, cycles
from mathbio.analysis.stability import margins
from mathbio.analysis.steady import Steady, Totals, Within, state_box
from mathbio.errors import AnalysisError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import exact
from mathbio.models.base import Model
from mathbio.models.calculus import derivative, derivatives
from mathbio.models.compiling import Array, compile_point
from mathbio.models.kinds import DDE, Map, require
from mathbio.roots.cases import Case, split
from mathbio.roots.finder import find_roots

_DELAY_ROOTS_WATCHED = 12


class Family(ABC):
    states: tuple[str, ...]
    discrete: bool
    complete = False  # Whether `sample_values` is known to meet every branch.
    watched: int

    @abstractmethod
    def roots(self, *values: float) -> list[Array]: ...

    @abstractmethod
    def system(self, point: Array) -> Array: ...

    @abstractmethod
    def eigenvalues(self, point: Array) -> Array: ...

    def sample_values(self, low: float, high: float) -> list[float]:
        """Values of the parameter at which to look for branches."""
        return spread(low, high, 12)

    def signals(self, point: Array) -> Array:
        """The stability margins, largest first. Sorting makes each one continuous along a curve."""
        eigenvalues = self.eigenvalues(point)
        found = np.sort(margins(eigenvalues, self.discrete))[::-1][: self.watched]
        scale = 1 if self.discrete else abs(eigenvalues[abs(eigenvalues) < 1e50]).max(initial=0)
        found = np.where(abs(found) < 1e-13 * scale, 0, found)
        # A delay equation has fewer roots where its delay or its delayed term vanishes.
        return np.append(found, [-abs(found[-1])] * (self.watched - len(found)))

    def representative(self, point: Array) -> Array | None:
        """The point by which a bifurcation is reported, or None if it belongs to another family."""
        return point


def spread(low: float, high: float, count: int) -> list[float]:
    """Values close to both ends and between, avoiding round numbers, which are often special."""
    fractions = np.array([1.3e-4, *(np.arange(count - 2) + 0.4637) / (count - 2), 1 - 1.7e-4])
    values = list(low + (high - low) * fractions)
    if low > 0 and high > 30 * low:
        values += list(low * (high / low) ** fractions[:-1])
    return [_short(value, 1e-5 * min(high - low, value - low)) for value in values]


def _short(value: float, leeway: float) -> float:
    # Fewer digits make for quicker exact arithmetic.
    return round(float(value), 1 - int(np.floor(np.log10(leeway))))


class EquilibriumFamily(Family):
    def __init__(
        self, model: Model, varying: Sequence[str], within: Within, totals: Totals, start: Any
    ) -> None:
        self.steady = steady = Steady(model, varying, totals, start)
        self.states, self.discrete = model.states, steady.discrete
        self.delayed = isinstance(model, DDE)
        self.watched = _DELAY_ROOTS_WATCHED if self.delayed else steady.size
        self.box = state_box(model, within)
        unknowns = (*steady.states, *steady.varying)
        rows = [(*(derivative(e, unknown) for unknown in unknowns), e) for e in steady.equations]
        self._system = compile_point(unknowns, tuple(entry for row in rows for entry in row))
        self._linear = compile_point(unknowns, steady.linear)

    def roots(self, *values: float) -> list[Array]:
        given = dict(zip(self.steady.varying, map(exact, values), strict=True))
        equations = [equation.xreplace(given) for equation in self.steady.equations]
        if any(equation.has(sp.zoo, sp.nan) for equation in equations):
            return []
        return find_roots(equations, self.box, limits.ALGEBRA_SECONDS / 10)

    def system(self, point: Array) -> Array:
        return np.array(self._system(*point.tolist())).reshape(len(self.states), -1)

    def eigenvalues(self, point: Array) -> Array:
        linear = np.array(self._linear(*point.tolist()))
        if self.delayed:
            # A range of delays may start at zero, and a path ends one step beyond its range.
            delays = linear[:: 1 + self.steady.size**2]
            delays[delays < 0] = 0
        return self.steady.eigenvalues(linear, self.watched)

    def sample_values(self, low: float, high: float) -> list[float]:
        """A branch can end only at a singular point or an edge, so look between all of those."""
        try:
            critical = within_seconds(limits.ALGEBRA_SECONDS / 2, lambda: self._critical(low, high))
        except AnalysisError:
            critical = None
        self.complete = critical is not None
        if critical is None:
            return super().sample_values(low, high)
        ends = np.unique([low, *critical, high])
        between = [
            _short(a + 0.4637 * (b - a), 1e-3 * (b - a))
            for a, b in pairwise(ends)
            if b - a > 1e-11 * (high - low)
        ]
        return between + spread(low, high, 4)

    def _critical(self, low: float, high: float) -> list[float]:
        """Values at which a branch turns back, meets the edge of the box or leaves for infinity."""
        (parameter,), states = self.steady.varying, self.steady.states
        values = []
        # Taken one factor at a time, a branch such as N = 0 cannot make the rest look degenerate.
        for case in split(Case(tuple(self.steady.equations), (*states, parameter))):
            formulas = [symbol - formula for symbol, formula in case.solved]
            equations = [*case.equations, *(f.as_numer_denom()[0] for f in formulas)]
            if not any(equation.has(parameter) for equation in equations):
                continue
            if len(equations) != len(states):
                raise AnalysisError("This case is not a curve.")
            slopes = sp.Matrix(len(states), len(states), derivatives(equations, states))
            ends = [
                state - exact(end)
                for state in states
                for end in self.box[state]
                if np.isfinite(end)
            ]
            for condition in [slopes.det(method="berkowitz"), *ends]:
                if condition not in equations and -condition not in equations:
                    box = {**self.box, parameter: (low, high)}
                    values += [root[-1] for root in find_roots([*equations, condition], box)]
        return values


class CycleFamily(Family):
    def __init__(self, model: Model, parameter: str, period: int, within: Within) -> None:
        require(model, "A period", Map)
        assert isinstance(model, Map)
        self.model, self.parameter, self.within = model, parameter, within
        self.states, self.discrete, self.watched = model.states, True, len(model.states)
        self.repeated = Repeated(model, checked_period(period), [parameter])

    def roots(self, *values: float) -> list[Array]:
        model = self.model.with_params(**{self.parameter: values[0]})
        found = cycles(model, self.repeated.period, self.within)
        return [np.array(list(point.values())) for cycle in found for point in cycle.points]

    def system(self, point: Array) -> Array:
        orbit, slopes = self.repeated(point[:, None])
        change = orbit[-1] - orbit[0]
        return np.hstack([slopes[0] - np.eye(len(change), len(point)), change])

    def eigenvalues(self, point: Array) -> Array:
        slopes = self.repeated(point[:, None])[1][0, :, :-1]
        return np.asarray(np.linalg.eigvals(np.nan_to_num(slopes)))

    def representative(self, point: Array) -> Array | None:
        orbit = self.repeated(point[:, None])[0][:-1, :, 0]
        if np.isclose(orbit[1:], orbit[0], rtol=1e-5, atol=0).all(axis=1).any():
            return None  # The cycle is being born from a shorter one.
        return np.append(min(orbit, key=tuple), point[-1])
