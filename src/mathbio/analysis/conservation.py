"""Weighted sums of the states that never change."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.errors import AnalysisError, NotIsolatedError, ParameterError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import exact, measure_arrays
from mathbio.models.arguments import as_number, state_vector
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivative
from mathbio.models.kinds import ODE, Map, require
from mathbio.roots.cases import hide_functions
from mathbio.text import names
from mathbio.text.meaning import parse_expression


def changes(model: Model) -> list[sp.Expr]:
    """What is zero at an equilibrium: the rates, or a map's change over one step."""
    step = isinstance(model, Map)
    return [side - sp.Symbol(state) if step else side for state, side in model.rhs.items()]


def conservation_laws(model: Model) -> list[sp.Expr]:
    """Independent linear combinations of the states that stay constant, as SymPy.

    >>> import mathbio as mb
    >>> mb.conservation_laws(mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2"))
    [C + E, C + P + S]
    """
    require(model, "conservation_laws", ODE, Map)
    states = symbols(model.states)
    weights = conserved_weights(changes(model), (*states, sp.Symbol(model.time)))
    if weights is None:
        raise AnalysisError("The equations are too large to multiply out in the time allowed.")
    return [row.dot(states) for row in weights]


def conserved_weights(
    rates: Sequence[sp.Expr], variables: Sequence[sp.Symbol]
) -> list[sp.Matrix] | None:
    """Weights that make `rates` sum to zero, with none negative where that is possible."""

    def find(rates: Sequence[sp.Expr]) -> list[sp.Matrix]:
        columns: dict[sp.Expr, list[sp.Expr]] = {sp.S.One: [sp.S.Zero] * len(rates)}
        for index, rate in enumerate(rates):
            for term in _terms(rate):
                coefficient, rest = term.as_independent(*variables, as_Add=False)
                columns.setdefault(rest, [sp.S.Zero] * len(rates))[index] += coefficient
        matrix = sp.Matrix(list(columns.values()))
        basis = matrix.nullspace(simplify=bool(matrix.free_symbols))
        if basis and all(entry.is_Rational for row in basis for entry in row):
            choices = _without_negatives(sp.Matrix.hstack(*basis)) + basis
            return [choices[index] for index in sp.Matrix.hstack(*choices).rref()[1]]
        return basis

    seconds = limits.ALGEBRA_SECONDS / 4
    found = within_seconds(seconds, lambda: find(rates))
    if found is not None and len(found) < _apparent_laws(rates, variables):
        # One flow can be written in two ways, as S/(S + I) and 1 - I/(S + I) are.
        return within_seconds(seconds, lambda: find(_numerators(rates))) or found
    return found


def _apparent_laws(rates: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> int:
    """How many combinations of the rates vanish at some random states: a quick upper bound."""
    random, count = np.random.default_rng(0), 2 * len(rates) + 5
    place: dict[sp.Symbol, Any] = {v: random.uniform(0.1, 1, count) for v in variables}
    for name in sorted(sp.Tuple(*rates).free_symbols - set(variables), key=str):
        place[name] = np.float64(random.uniform(0.5, 1))
    with np.errstate(all="ignore"):
        measured = [measure_arrays(rate, place) for rate in rates]
        rows = np.nan_to_num([value / np.max(size) * np.ones(count) for value, size in measured])
    return len(rates) - int(np.linalg.matrix_rank(rows, tol=1e-12))


def _numerators(rates: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The rates times their common denominator, multiplied out."""
    hidden: dict[sp.Expr, sp.Dummy] = {}
    fractions = [sp.fraction(sp.cancel(hide_functions(rate, hidden))) for rate in rates]
    common = sp.lcm_list([below for _, below in fractions])
    shown = {dummy: original for original, dummy in hidden.items()}
    return [
        sp.cancel(above * common / below).expand().xreplace(shown) for above, below in fractions
    ]


def _terms(expression: sp.Expr) -> list[sp.Expr]:
    """Multiply out brackets, but leave denominators and powers as they are."""
    if expression.is_Add:
        return [term for part in expression.args for term in _terms(part)]
    terms = [sp.S.One]
    for factor in sp.Mul.make_args(expression):
        terms = [a * b for a in terms for b in (_terms(factor) if factor.is_Add else [factor])]
    return terms


def _without_negatives(basis: sp.Matrix) -> list[sp.Matrix]:
    """The smallest combinations of the columns with no negative entry, by Farkas's method."""
    rows = [sp.eye(basis.rows)[:, index] for index in range(basis.rows)]
    for constraint in basis.T.nullspace():
        scored = [(row, row.dot(constraint)) for row in rows]
        rows = [row for row, score in scored if score == 0]
        rows += [a * -q + b * p for a, p in scored if p > 0 for b, q in scored if q < 0]
        supports = {frozenset(row.todok()): row for row in rows}
        rows = [row for used, row in supports.items() if not any(s < used for s in supports)]
    return sorted((row / sp.gcd(list(row)) for row in rows), key=lambda row: len(row.todok()))


def fixed_totals(
    model: Model, weights: Sequence[sp.Matrix], totals: Mapping[str, float] | None, start: Any
) -> sp.Matrix:
    """Rows of weights, each followed by the total that the user gave or that `start` implies."""
    states = symbols(model.states)
    laws = [str(row.dot(states)) for row in weights]
    if start is not None and totals is None:
        amounts = [exact(value) for value in state_vector(start, model.states)]
        return sp.Matrix([[*row, row.dot(amounts)] for row in weights])
    example = "totals={" + ", ".join(f'"{law}": ...' for law in laws) + "}"
    if totals is None:
        raise NotIsolatedError(
            f"The model conserves {names.listed(laws)}, so its equilibria are not isolated until "
            f"the totals are fixed. Give {example}, or start= a state to take them from."
        )
    if start is not None or not isinstance(totals, Mapping):
        raise ParameterError(f"Give either {example} or start=.")
    values = {sp.Symbol(name): exact(value) for name, value in model.params.items()}
    rows = []
    for text, total in totals.items():
        law = parse_expression(str(text)).xreplace(values)
        row = sp.Matrix([derivative(law, state) for state in states])
        linear = not row.free_symbols and sp.expand(law - row.dot(states)) == 0
        if not linear or sp.Matrix.hstack(*weights, row).rank() > len(weights):
            raise ParameterError(f"{text} is not conserved. Give {example}.")
        rows.append([*row, exact(as_number(total, f"The total {text}"))])
    if len(rows) != len(weights) or sp.Matrix(rows)[:, :-1].rank() < len(weights):
        raise ParameterError(f"Give {len(weights)} independent totals, as in {example}.")
    return sp.Matrix(rows)
