"""The real roots of polynomials with rational coefficients, by exact arithmetic."""

import itertools
from collections.abc import Sequence
from typing import Any

import sympy as sp

from mathbio.formulas.measure import precise
from mathbio.roots.cases import hide_functions


def is_polynomial(expression: sp.Expr) -> bool:
    hidden: dict[sp.Expr, sp.Dummy] = {}
    hide_functions(expression, hidden)
    return not hidden and bool(expression.is_polynomial())


def polynomial_candidates(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]
) -> list[tuple[Any, ...]] | None:
    """Points that include every real root, or None if there are infinitely many complex ones."""
    if len(unknowns) == 1:
        common = sp.gcd_list(list(equations)) if len(equations) > 1 else equations[0]
        return [(root,) for root in _real_roots(sp.Poly(common, *unknowns))]
    values = []
    for last in unknowns:
        order = [*(unknown for unknown in unknowns if unknown != last), last]
        basis = sp.groebner(equations, *order, order="grevlex", domain=sp.QQ)
        if basis.exprs == [1]:
            return []
        if not basis.is_zero_dimensional:
            return None
        # The last member of a lexicographic basis involves the last unknown alone.
        values.append(_real_roots(sp.Poly(basis.fglm("lex").exprs[-1], last)))
    return list(itertools.product(*values))


def _real_roots(polynomial: sp.Poly) -> list[Any]:
    simple = polynomial.sqf_part().clear_denoms()[1]
    coefficients = [int(coefficient) for coefficient in simple.all_coeffs()]
    intervals = simple.intervals(sqf=True, fast=True) if simple.degree() > 0 else []
    # The polynomial changes sign at every root, so its sign above each follows by counting.
    return [
        _bisect(coefficients, low, high, coefficients[0] * (-1) ** (len(intervals) - 1 - index))
        for index, (low, high) in enumerate(intervals)
    ]


def _bisect(coefficients: list[int], low: sp.Rational, high: sp.Rational, above: int) -> Any:
    """The one root in the interval, to 60 digits. SymPy's own refinement is far slower."""
    left, right, denominator = low.p * high.q, high.p * low.q, low.q * high.q
    while (right - left) << precise.prec > abs(left):
        middle, left, right, denominator = left + right, 2 * left, 2 * right, 2 * denominator
        value, power = 0, 1
        for coefficient in coefficients:
            value, power = value * middle + coefficient * power, power * denominator
        if value * above >= 0:
            right = middle
        if value * above <= 0:
            left = middle
    return precise.mpf(left) / denominator
