"""Find where a condition can change, and points that lie exactly there."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from mathbio.formulas.measure import precise
from mathbio.formulas.sampling import Points, astride, chosen, each, first, measure

_LARGEST_DEGREE = 64  # factorising is slow beyond this
_MOST_STRETCHES = 16  # of one boundary, between the places where others cross it
_SECANT_STEPS = 12
_STARTS_FOR_A_CORNER = 6
_LOST = 1e-45  # a coordinate that has shrunk by this much is on its way to zero


def boundaries(*conditions: Any) -> list[sp.Expr]:
    """Formulas whose zeros include the ends of the conditions, and any holes in them."""
    comparisons = sorted(sp.Tuple(*conditions).atoms(Relational), key=str)
    return zero_makers(comparison.lhs - comparison.rhs for comparison in comparisons)


def zero_makers(formulas: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The factors of the formulas, and the sums inside them, since (r - 1)^2 changes no sign."""
    found: list[sp.Expr] = []
    for formula in formulas:
        for part in (*sp.Mul.make_args(formula), *sorted(formula.atoms(sp.Add), key=str)):
            part = part.base if part.is_Pow and part.exp.is_number else part
            part = part.args[0] if isinstance(part, sp.Abs) else part
            found += [f for f in _factors(part) if f.free_symbols and not {f, -f} & set(found)]
    return found


def _factors(formula: sp.Expr) -> list[sp.Expr]:
    powers = [power.exp for power in formula.atoms(sp.Pow)]
    whole = powers and all(exponent.is_Integer for exponent in powers)
    if not whole or formula.has(sp.Float, sp.Function):
        return [formula]
    if math.prod(abs(exponent) for exponent in powers) > _LARGEST_DEGREE:
        return [formula]
    return [factor for factor, _ in sp.factor_list(formula.as_numer_denom()[0])[1]]


def on_boundary(boundary: sp.Expr, others: Sequence[sp.Expr], points: Points) -> Iterator[Points]:
    """A precise zero of `boundary` in each stretch into which the `others` cut it."""
    for inside, outside in list(astride(boundary, points))[-1:]:
        signs = [measure(other, inside)[0] > 0 for other in (boundary, *others)]
        # One name may have several zeros, which no other boundary tells apart.
        if len(boundary.free_symbols) == 1:
            values = inside[next(iter(boundary.free_symbols))]
            signs.append(np.round(np.arcsinh(values), 4))
        stretches = np.unique(np.array(signs, float).T, axis=0, return_index=True)[1]
        picked = np.sort(stretches)[:_MOST_STRETCHES]
        for a, b in zip(each(chosen(inside, picked)), each(chosen(outside, picked)), strict=True):
            if point := _zero_between(boundary, a, b):
                yield point


def _zero_between(formula: sp.Expr, a: Points, b: Points) -> Points | None:
    """The secant method. None if the change of sign turns out to be a pole or a jump."""
    scale = {name: abs(a[name]) for name in a}
    at_a = measure(formula, a)[0]
    for _ in range(_SECANT_STEPS):
        at_b = measure(formula, b)[0]
        if at_b == 0:
            return b
        if at_b == at_a or at_a != at_a or at_b != at_b:
            break
        share = at_b / (at_b - at_a)
        step = {name: b[name] + share * (a[name] - b[name]) for name in a}
        a, at_a = b, at_b
        b = {n: precise.zero if abs(x) < _LOST * scale[n] else x for n, x in step.items()}
    return None


def on_corners(conditions: Sequence[Any], points: Points) -> Iterator[Points]:
    """Precise points at which several equations hold together, as in a = 1 and b = 2."""
    for joint in sorted(sp.Tuple(*conditions).atoms(sp.And, sp.Or), key=str):
        gaps = [part.lhs - part.rhs for part in joint.args if isinstance(part, sp.Eq | sp.Ne)]
        names = sorted(sp.Tuple(*gaps).free_symbols, key=str)
        for moving in islice(combinations(names, len(gaps)), 3) if len(gaps) > 1 else ():
            for start in each(first(points, _STARTS_FOR_A_CORNER)):
                if corner := _common_zero(gaps, moving, start):
                    yield corner


def _common_zero(
    gaps: Sequence[sp.Expr], moving: Sequence[sp.Symbol], start: Points
) -> Points | None:
    def moved(values: Iterable[Any]) -> Points:
        return {**start, **dict(zip(moving, values, strict=True))}

    try:
        root = precise.findroot(
            lambda *values: [measure(gap, moved(values))[0] for gap in gaps],
            [start[name] for name in moving],
        )
    except (ValueError, ZeroDivisionError, TypeError):
        return None
    return moved(root)
