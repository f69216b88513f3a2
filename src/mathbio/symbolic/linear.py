"""Jacobians and Jury's conditions, as formulas."""

from typing import Any

import sympy as sp

from mathbio import limits
from mathbio.analysis.linear import jury_conditions
from mathbio.analysis.steady import linearisation, require_autonomous
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.deadline import within_seconds
from mathbio.models.arguments import every_state
from mathbio.models.base import Model
from mathbio.models.kinds import ODE, Map
from mathbio.roots.cases import substitute
from mathbio.symbolic.formulas import as_formula, tidy


def jacobian(model: Model, at: Any = None) -> sp.Matrix:
    """The Jacobian matrix, anywhere or `at` a state whose values may be numbers, text or SymPy.

    >>> import mathbio as mb
    >>> mb.symbolic.jacobian(mb.Map("N' = N*exp(r*(1 - N/K))"), {"N": "K"})
    Matrix([[1 - r]])
    """
    require_autonomous(model, "symbolic.jacobian", Map, ODE)
    given = {} if at is None else every_state(at, model.states, "at")
    point = {sp.Symbol(state): as_formula(value) for state, value in given.items()}

    def evaluated(entry: sp.Expr) -> sp.Expr:
        value = entry.xreplace(point)
        if value.has(sp.nan, sp.zoo) and len(point) == 1:
            ((state, place),) = point.items()
            value = within_seconds(
                limits.ALGEBRA_SECONDS / 5, lambda: substitute(entry, state, place)
            )
        if value is None or value.has(sp.nan, sp.zoo):
            raise AnalysisError(f"The derivative {entry} is undefined at this state.")
        # A general formula need not spell out what happens exactly at a corner.
        return tidy(value.xreplace({sign**2: sp.S.One for sign in value.atoms(sp.sign)}))

    return linearisation(model)[sp.S.Zero].applyfunc(evaluated)


def jury(matrix: Any) -> dict[str, sp.Expr]:
    """Named formulas that are all positive exactly when every eigenvalue has modulus below 1.

    >>> import mathbio as mb
    >>> mb.symbolic.jury("[[1, -r], [1, 0]]")
    {'1 - det': 1 - r, '1 - tr + det': r, '1 + tr + det': r + 2}
    """
    formula = as_formula(matrix)
    if isinstance(formula, sp.Tuple) and all(isinstance(row, sp.Tuple) for row in formula):
        formula = sp.Matrix([*map(list, formula)]) if len(set(map(len, formula))) == 1 else None
    if not isinstance(formula, sp.MatrixBase) or not formula.is_square:
        raise ParameterError("jury needs a square matrix, such as mb.symbolic.jacobian(model, at).")
    conditions = within_seconds(limits.ALGEBRA_SECONDS / 2, lambda: jury_conditions(formula))
    if conditions is None:
        raise AnalysisError("The formulas grow too long. Use mb.jury on a matrix of numbers.")
    return {name: tidy(condition) for name, condition in conditions.items()}
