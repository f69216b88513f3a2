"""Jacobians, Jury's conditions and characteristic roots, in numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from mathbio.analysis.display import brief
from mathbio.analysis.stability import judged, verdict
from mathbio.analysis.steady import Steady, linearisation, require_autonomous
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.measure import exact, measure_arrays
from mathbio.models.arguments import as_count, state_vector
from mathbio.models.base import Model, parameter_values, symbols
from mathbio.models.compiling import Array, compile_point
from mathbio.models.kinds import DDE, ODE, Map


def jacobian(model: Model, at: Any) -> Array:
    """The Jacobian matrix of a map or ODE at a state, given as a dictionary or an `Equilibrium`.

    >>> import mathbio as mb
    >>> mb.jacobian(mb.ODE("u' = u*(1 - v); v' = v*(u - 1)"), {"u": 1, "v": 1}).tolist()
    [[0.0, -1.0], [1.0, 0.0]]
    """
    require_autonomous(model, "jacobian", Map, ODE)
    arguments = symbols((*model.states, *model.parameter_names))
    evaluate = compile_point(arguments, tuple(linearisation(model)[sp.S.Zero]))
    state = state_vector(at, model.states, "at")
    matrix = np.reshape(evaluate(*state, *parameter_values(model)), (len(state), -1))
    if np.isnan(matrix).any():
        raise AnalysisError("The Jacobian is undefined at this state.")
    return matrix + 0.0


def characteristic_roots(model: DDE, at: Any, count: int = 6) -> Array:
    """The `count` rightmost growth rates of disturbances to a delay equation's steady state.

    Complex pairs are kept whole, so there may be one more.

    >>> import mathbio as mb
    >>> mb.characteristic_roots(mb.DDE("N' = -N(t - T)", T=1), {"N": 0}, 2).round(4)
    array([-0.3181+1.3372j, -0.3181-1.3372j])
    """
    require_autonomous(model, "characteristic_roots", DDE)
    steady, state = Steady(model), state_vector(at, model.states, "at")
    point = dict(zip(steady.states, np.array(state), strict=True))
    for value, size in (measure_arrays(equation, point) for equation in steady.equations):
        if abs(value) > 1e-5 * size:
            raise AnalysisError("This is not a steady state. mb.equilibria(model) lists them.")
    linear = np.array(compile_point(steady.states, steady.linear)(*state))
    return steady.eigenvalues(linear, as_count(count, "count", 1))


@dataclass(frozen=True)
class Jury:
    """Jury's test of a matrix.

    Attributes:
        conditions: Named numbers, all positive exactly when every eigenvalue has modulus below 1.
        stable: True or False, or None on the boundary.
    """

    conditions: dict[str, float]
    stable: bool | None

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><td>{name} &gt; 0</td><td>{brief(value)}</td>"
            f"<td>{'holds' if value > 0 else 'fails'}</td></tr>"
            for name, value in self.conditions.items()
        )
        return f"<table><tr><th>condition</th><th>value</th><th>verdict</th></tr>{rows}</table>"


def jury(matrix: Any) -> Jury:
    """Apply Jury's conditions to a map's Jacobian of any size.

    >>> import mathbio as mb
    >>> mb.jury([[0.5, -1], [0.25, 0.5]])
    Jury(conditions={'1 - det': 0.5, '1 - tr + det': 0.5, '1 + tr + det': 2.5}, stable=True)
    """
    try:
        entries = np.array(None if np.iscomplexobj(matrix) else matrix, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        entries = np.empty((0, 1))
    if entries.ndim != 2 or len(entries) != entries.shape[1] or not np.isfinite(entries).all():
        raise ParameterError(
            "jury needs a square matrix of numbers, such as mb.jacobian(model, point). "
            "For formulas, use mb.symbolic.jury."
        )
    conditions = jury_conditions(sp.Matrix([[exact(x) for x in row] for row in entries.tolist()]))
    signs = judged(np.linalg.eigvals, entries, abs(entries), discrete=True)[1]
    return Jury({name: float(value) for name, value in conditions.items()}, verdict(signs))


def jury_conditions(matrix: sp.Matrix) -> dict[str, sp.Expr]:
    """Jury's conditions on the characteristic polynomial p, in the form that uses determinants."""
    size = matrix.rows
    if size == 2:
        trace, det = matrix.trace(), matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
        return {
            "1 - det": 1 - det,
            "1 - tr + det": 1 - trace + det,
            "1 + tr + det": 1 + trace + det,
        }
    p = matrix.charpoly(sp.Dummy()).all_coeffs()
    conditions = {
        "p(1)": sp.Add(*p),
        f"{'-' * (size % 2)}p(-1)": sp.Add(*p[::2]) - sp.Add(*p[1::2]),
    }
    inner = range(size - 1)
    first = sp.Matrix([[p[j - i] if j >= i else 0 for j in inner] for i in inner])
    last = sp.Matrix(
        [[p[2 * size - 2 - i - j] if i + j >= size - 2 else 0 for j in inner] for i in inner]
    )
    for trim in range(size // 2):
        for sign, whole in (("+", first + last), ("-", first - last)):
            middle = whole[trim : size - 1 - trim, trim : size - 1 - trim]
            conditions[f"inner {middle.rows}{sign}"] = middle.det(method="berkowitz")
    return conditions
