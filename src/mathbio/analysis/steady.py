"""The equations of a steady state and their linearisation, for any kind of model."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from mathbio.analysis.characteristic import leading_roots
from mathbio.analysis.conservation import changes, conserved_weights, fixed_totals
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.measure import exact
from mathbio.models.arguments import as_range, by_name
from mathbio.models.base import Model, depends_on_time, parameter_values, symbols
from mathbio.models.calculus import derivative
from mathbio.models.compiling import Array
from mathbio.models.kinds import DDE, ODE, Map, delayed_terms, require
from mathbio.roots.finder import Box
from mathbio.text.meaning import put_in

Within = Mapping[str, tuple[float, float]] | None
Totals = Mapping[str, float] | None


def require_autonomous(model: Model, what: str, *kinds: type[Model]) -> None:
    require(model, what, *(kinds or (Map, ODE, DDE)))
    if depends_on_time(model):
        raise AnalysisError(
            f"{what} needs equations that do not depend on {model.time}. Use mb.simulate for a "
            "forced model."
        )


def require_delays_not_negative(model: Model, parameter: str, span: tuple[float, float]) -> None:
    for _, _, lag in delayed_terms(model):
        for end in span:
            delay = lag.xreplace(exact_values(model.with_params(**{parameter: end})))
            if delay.is_negative:
                raise ParameterError(
                    f"A delay cannot be negative, but {lag} is when {parameter} = {end:g}."
                )


def state_box(model: Model, within: Within) -> Box:
    """The range of each state: as given in `within`, or else from zero upwards unless signed."""
    given = {} if within is None else by_name(within, model.states, "state", "within")
    usual = {state: (-math.inf if state in model.signed else 0, math.inf) for state in model.states}
    return {
        sp.Symbol(state): as_range(span, f"within[{state!r}]", infinite=True)
        for state, span in (usual | given).items()
    }


def exact_values(model: Model, but: Sequence[str] = ()) -> dict[sp.Symbol, sp.Rational]:
    named = symbols(name for name in model.parameter_names if name not in but)
    return dict(zip(named, map(exact, parameter_values(model, but)), strict=True))


def without_delays(model: Model, expression: sp.Expr) -> sp.Expr:
    return expression.xreplace({call: sp.Symbol(state) for call, state, _ in delayed_terms(model)})


def linearisation(model: Model) -> dict[sp.Expr, sp.Matrix]:
    """The Jacobian with respect to the present state (delay 0), and one for each delay."""
    size = len(model.states)
    terms = [
        *((sp.Symbol(state), state, sp.S.Zero) for state in model.states),
        *delayed_terms(model),
    ]
    stand_ins = {term: sp.Dummy() if lag != 0 else term for term, _, lag in terms}
    at_rest = {stand_ins[term]: sp.Symbol(state) for term, state, _ in terms}
    sides = [side.xreplace(stand_ins) for side in model.rhs.values()]
    matrices: dict[sp.Expr, sp.Matrix] = {}
    for term, state, lag in terms:
        column = [derivative(side, stand_ins[term]).xreplace(at_rest) for side in sides]
        matrices.setdefault(lag, sp.zeros(size))[:, model.states.index(state)] = column
    return matrices


class Steady:
    """A model at rest, with numbers in place of every parameter but those in `varying`.

    Attributes:
        equations: One for each state, zero at an equilibrium.
        linear: Each delay followed by its Jacobian's entries, row by row.
    """

    def __init__(
        self, model: Model, varying: Sequence[str] = (), totals: Totals = None, start: Any = None
    ) -> None:
        self.model, self.discrete = model, isinstance(model, Map)
        self.states, self.varying = symbols(model.states), symbols(varying)
        values = exact_values(model, varying)
        for side in model.rhs.values():
            _refuse_huge_powers(side, values)
        self.equations = [put_in(without_delays(model, rate), values) for rate in changes(model)]
        if any(equation.has(sp.zoo, sp.nan, sp.I) for equation in self.equations):
            raise ParameterError(
                f"The equations are undefined at these parameter values: {model!r}."
            )
        matrices = {lag: put_in(matrix, values) for lag, matrix in linearisation(model).items()}

        weights = None
        if not isinstance(model, DDE):
            weights = conserved_weights(self.equations, (*self.states, *self.varying))
        if weights:
            self._hold_totals(fixed_totals(model, weights, totals, start), matrices)
        elif totals and isinstance(model, DDE):
            raise ParameterError("totals= is not for delay equations. Eliminate a state instead.")
        elif totals:
            raise ParameterError("The model conserves no total, so leave out totals=.")
        self.size = matrices[sp.S.Zero].rows
        self.linear = tuple(
            entry for lag, matrix in matrices.items() for entry in (lag.xreplace(values), *matrix)
        )

    def _hold_totals(self, laws: sp.Matrix, matrices: dict[sp.Expr, sp.Matrix]) -> None:
        """Swap each redundant equation for a total, and allow only disturbances that keep them."""
        laws, dependent = laws.rref()
        for row, index in enumerate(dependent):
            self.equations[index] = laws[row, :-1].dot(self.states) - laws[row, -1]
        independent = [index for index in range(len(self.states)) if index not in dependent]
        if not independent:
            raise AnalysisError("No state ever changes, so every state is an equilibrium.")
        directions = sp.Matrix.hstack(*laws[:, :-1].nullspace())
        matrices[sp.S.Zero] = matrices[sp.S.Zero][independent, :] * directions

    def eigenvalues(self, linear: Array, count: int = 6) -> Array:
        """The eigenvalues, or a delay equation's leading roots, given the values of `linear`."""
        blocks = np.reshape(linear, (-1, 1 + self.size**2))
        matrices = blocks[:, 1:].reshape(-1, self.size, self.size)
        if np.isnan(blocks).any():
            return np.full(self.size, np.nan)
        if len(blocks) > 1:
            return leading_roots(blocks[:, 0], matrices, count)
        return (
            matrices[0, 0] if self.size == 1 else np.linalg.eigvals(matrices[0].clip(-1e100, 1e100))
        )


def _refuse_huge_powers(side: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> None:
    # Exact arithmetic would write out every digit of 2^(10^300). Inner powers are checked first.
    for power in sp.postorder_traversal(side):
        if power.is_Pow and power.exp.free_symbols:
            exponent = power.exp.xreplace(values)
            if exponent.is_Rational and abs(exponent) > 100_000:
                raise ParameterError(f"The power {power.exp} is too large to analyse exactly.")
