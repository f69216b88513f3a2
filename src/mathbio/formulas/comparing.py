"""The one comparer of formulas, behind both `mb.symbolic.same` and `mb.check`."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
import sympy as sp

from mathbio.formulas.boundaries import zero_makers
from mathbio.formulas.measure import is_rounded, is_undefined, measure_through_complex
from mathbio.formulas.sampling import (
    TOO_FEW,
    Domain,
    Points,
    chosen,
    count,
    each,
    first,
    in_whole_steps,
    joined,
    measure,
    near_zeros,
    rounded_to,
    truth,
)

_ENOUGH = 60  # points of agreement in 60 digits
_SWAMPING = 1e20  # how far the doubt in a difference may exceed the doubt in the true value
_COMPLEX_DOUBT = 1e-12
_RANK_TOLERANCE = 1e-11


def matches(claim: sp.Expr, true: sp.Expr, domain: Domain, where: Points | None = None) -> bool:
    """Whether the claim is real, and equal to the true formula, wherever that is real."""
    return equal(claim, true, domain, where) and not gap_in(claim, true, domain, where)


def equal(claim: sp.Expr, true: sp.Expr, domain: Domain, where: Points | None = None) -> bool:
    """Whether two formulas agree wherever both are real, with names in `where` worked out first.

    Working those out at each point, and not by substitution, keeps 2^N from becoming 2^(10^300).
    """
    return bool(agreement(claim, true, domain, where))


def agreement(
    claim: sp.Expr, true: sp.Expr, domain: Domain, where: Points | None = None
) -> bool | None:
    """Like `equal`, but None if the two are hardly ever both real."""
    where, rounded = where or {}, is_rounded(claim, true)
    points, probes = _trial_points([claim, true], domain, where)

    def excess(points: Points) -> Any:
        points = _completed(points, where)
        (a, doubt_a), (b, doubt_b) = measure(claim, points), measure(true, points)
        # SymPy cancels like terms exactly, which shows up a difference too small for the sums.
        gap, doubt = (a - b, doubt_a + doubt_b) if rounded else measure(difference, points)
        # Huge terms that cancel would hide any difference, so such a point proves nothing.
        swamped = np.logical_and(doubt_b > 0, doubt > (np.inf if rounded else _SWAMPING) * doubt_b)
        return np.where(swamped | np.logical_or(a != a, b != b), np.nan, abs(gap) - doubt)

    difference = claim - true
    with np.errstate(all="ignore"):
        rough = excess(points)
        if any(excess(point) > 0 for point in chain(_spread(chosen(points, rough > 0)), probes)):
            return False
        real = chosen(points, np.isfinite(rough))
        real = real if count(real) >= _ENOUGH else points  # floats may have overflowed
        varies = sp.Tuple(claim, true, *where.values()).free_symbols - set(where)
        results = [excess(point) for point in islice(each(real), _ENOUGH if varies else TOO_FEW)]
    if any(result > 0 for result in results):
        return False
    return True if sum(result <= 0 for result in results) >= TOO_FEW else None


def gap_in(
    claim: sp.Expr, true: sp.Expr, domain: Domain, where: Points | None = None
) -> Points | None:
    """A point at which the true formula is real, and the claim is not.

    One square root that cancels does no harm, as in the sum of a quadratic's two roots.
    """
    if not any(_branching(claim)):
        return None
    where = where or {}
    points = _trial_points([claim, true], domain, where)[0]
    rough = _completed(points, where)
    suspect = np.isnan(measure(claim, rough)[0]) & np.isfinite(measure(true, rough)[0])
    suspects = chosen(points, suspect)
    for point in chain(each(rounded_to(1, first(suspects, 3))), _spread(suspects)):
        full = _completed(point, where)
        wanted, doubt = measure(true, full)
        if wanted == wanted and truth(domain.premise, point) > 0 and is_undefined(claim, full):
            value, size = measure_through_complex(claim, full) or (wanted, 0)
            differs = abs(value - wanted) > doubt + _COMPLEX_DOUBT * size
            if differs or not _one_root_is_complex(claim, full):
                return {name: point[name] for name in point if claim.has(name)} or point
    return None


def _one_root_is_complex(formula: sp.Expr, point: Points) -> bool:
    faulty = [
        part
        for part in formula.atoms(sp.Pow, sp.Function)
        if is_undefined(part, point) and not any(is_undefined(arg, point) for arg in part.args)
    ]
    roots = all(part.is_Pow and (2 * part.exp).is_Integer for part in faulty)
    return roots and len({part.base for part in faulty}) == 1


def rank_of(rows: list[tuple[sp.Expr, ...]], domain: Domain) -> int:
    """The rank that a matrix of formulas has for most values of its names."""
    best = 0
    for point in islice(each(domain.points(sp.Tuple(*rows).free_symbols)), TOO_FEW):
        matrix = np.array([[float(measure(entry, point)[0]) for entry in row] for row in rows])
        if np.isfinite(matrix).all():
            lengths = np.maximum(abs(matrix).max(axis=1, keepdims=True), 1e-300)
            best = max(best, int(np.linalg.matrix_rank(matrix / lengths, tol=_RANK_TOLERANCE)))
    return best


def plain(formula: Any) -> Any:
    """The formula in plain symbols, since SymPy tells a positive r from any other r."""
    return formula.xreplace({symbol: sp.Symbol(symbol.name) for symbol in formula.free_symbols})


def _branching(formula: sp.Expr) -> Iterator[sp.Expr]:
    """Inner formulas at whose change of sign the whole may turn a corner, or stop being real."""
    for part in sp.preorder_traversal(formula):
        if isinstance(part, sp.Abs | sp.log | sp.sign) or (part.is_Pow and not part.exp.is_Integer):
            yield part.args[0]
        elif isinstance(part, sp.asin | sp.acos):
            yield 1 - part.args[0] ** 2
        elif isinstance(part, sp.Max | sp.Min):
            yield from (other - part.args[0] for other in part.args[1:])


def _trial_points(
    formulas: Iterable[sp.Expr], domain: Domain, where: Points
) -> tuple[Points, list[Points]]:
    """The domain's points with some beside each corner, and a few of those as precise numbers.

    Between two corners that lie very close, a difference can be too small for floats to see.
    """
    whole = sp.Tuple(*formulas)
    points = domain.points(sp.Tuple(whole, *where.values()).free_symbols - set(where))
    points = in_whole_steps(points, whole, domain)
    corners = [inner for inner in _branching(whole) if inner.has(sp.Add) and not inner.has(*where)]
    with np.errstate(all="ignore"):
        beside = list(near_zeros(zero_makers(corners)[:TOO_FEW], points))
        beside = [chosen(near, truth(domain.premise, near) > 0) for near in beside]
    probes = [point for near in beside if count(near) for point in each(chosen(near, [0, -1]))]
    return joined(points, *beside), probes


def _completed(points: Points, where: Points) -> Points:
    points = dict(points)
    for name, formula in where.items():
        points[name] = measure(formula, points)[0]
    return points


def _spread(points: Points) -> Iterator[Points]:
    """The first few, then a few from the rest, since overflow can put false suspects first."""
    yield from each(first(points, TOO_FEW))
    yield from each(chosen(points, slice(TOO_FEW, None, 1 + count(points) // TOO_FEW)))
