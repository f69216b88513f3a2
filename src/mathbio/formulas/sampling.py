"""Try formulas and conditions at many values of their names.

Arrays of floats find where to look, and 60-digit arithmetic has the last word.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from mathbio.errors import ParameterError
from mathbio.formulas.measure import (
    is_rounded,
    is_undefined,
    measure_arrays,
    measure_precisely,
    precise,
)

# A value for each name: all arrays of floats, or all single precise numbers.
Points = Mapping[sp.Symbol, Any]
# Says 1 where something holds, -1 where it fails and 0 where that cannot be told.
Region = Callable[[Points], Any]

TOO_FEW = 8  # points, to conclude anything from
_COUNT = 20_000
# The share of a formula's size that may be rounding: in floats, in 60 digits, and in 60 digits
# when the formula itself holds a float.
_FLOAT_DOUBT, _PRECISE_DOUBT, _ROUNDED_DOUBT = 1e-11, 1e-40, 1e-12
_PAIRS, _HALVINGS = 400, 36  # enough to close in on a boundary to about ten digits
_MOST_STEPS = 20
_ANY = sp.Dummy()  # gives the points a length when there are no names


class EmptyDomainError(ParameterError):
    """Assumptions that leave nothing to try."""


@dataclass(frozen=True)
class Domain:
    """The values that names may take: positive unless `signed`, and such that `premise` holds."""

    premise: Any = sp.true
    signed: frozenset[sp.Symbol] = frozenset()

    def points(self, names: Iterable[sp.Symbol]) -> Points:
        """Seeded points in the domain. Those of ordinary size come first."""
        return _cloud(frozenset(names), self)

    def narrowed(self, *conditions: Any) -> "Domain":
        """The part in which the conditions hold too, or the whole if there is no such part."""
        part = replace(self, premise=sp.And(self.premise, *conditions))
        try:
            part.points(())
        except EmptyDomainError:
            return self
        return part


@lru_cache(maxsize=64)
def _cloud(names: frozenset[sp.Symbol], domain: Domain) -> Points:
    random = np.random.default_rng(0)
    ordinary, wide = np.resize([0.3, 0.6, 1], _COUNT * 3 // 4), np.resize([2, 4, 12], _COUNT // 4)
    decades = np.concatenate([ordinary, wide])
    ordered = [*sorted(names | domain.premise.free_symbols, key=str), _ANY]
    points = {name: 10 ** random.normal(0, decades) for name in ordered}
    for name in ordered:
        if name in domain.signed:
            points[name] *= random.choice([-1, 1], _COUNT)
    kept = chosen(points, truth(domain.premise, points) > 0)
    if count(kept) < TOO_FEW:
        raise EmptyDomainError(
            "The question's assumptions hardly ever hold for positive values. To set a parameter "
            "equal to a number, use model.with_params(...)."
        )
    return kept


def in_whole_steps(points: Points, formula: Any, domain: Domain) -> Points:
    """The points, with whole numbers for the t of any (-1/2)^t, which is real only at those."""
    powers = (p for p in formula.atoms(sp.Pow) if p.base.as_coeff_Mul()[0].is_negative)
    steps = {name for power in powers for name in power.exp.free_symbols} & set(points)
    if not steps:
        return points
    points = {**points, **{n: np.ceil(3 * points[n] % _MOST_STEPS) for n in steps}}
    return chosen(points, truth(domain.premise, points) > 0)


def count(points: Points) -> int:
    return len(points[_ANY])


def chosen(points: Points, which: Any) -> Points:
    if not isinstance(which, slice) and np.ndim(which) == 0:
        which = np.broadcast_to(which, count(points))
    return {name: values[which] for name, values in points.items()}


def first(points: Points, number: int) -> Points:
    return chosen(points, slice(number))


def each(points: Points) -> Iterator[Points]:
    """The points one at a time, as precise numbers."""
    for index in range(count(points)):
        yield {name: precise.mpf(float(values[index])) for name, values in points.items()}


def joined(*parts: Points) -> Points:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def rounded_to(figures: int, points: Points) -> Points:
    return {n: np.array([float(f"{v:.{figures}g}") for v in points[n]]) for n in points}


def shown(point: Points) -> str:
    """A point in words, as in "a = 2, r = 0.5"."""
    return ", ".join(f"{n} = {float(v):.15g}" for n, v in point.items() if n is not _ANY)


def measure(formula: sp.Expr, points: Points, rounded: bool = False) -> tuple[Any, Any]:
    """The value, NaN where it is not real, and the size below which it might be rounding."""
    if isinstance(points[_ANY], np.ndarray):
        value, size = measure_arrays(formula, points, amplify=True)
        return value + np.zeros(count(points)), _FLOAT_DOUBT * size
    value, size = measure_precisely(formula, points, amplify=True) or (precise.nan, precise.nan)
    return value, (_ROUNDED_DOUBT if rounded or is_rounded(formula) else _PRECISE_DOUBT) * size


def is_condition(formula: Any) -> bool:
    return isinstance(formula, Relational | BooleanFunction | BooleanAtom)


def truth(
    condition: Any, points: Points, unreal: int = 0, ties: bool = False, rounded: bool = False
) -> Any:
    """The `Region` of a SymPy condition. It is `unreal` where a side is not a real number.

    Where two sides agree to within rounding it is 0, unless `ties` says to take them as equal.
    """
    if isinstance(condition, BooleanAtom):
        return 1 if condition else -1
    if isinstance(condition, sp.Not):
        return -truth(condition.args[0], points, -unreal, ties, rounded)
    if isinstance(condition, sp.And | sp.Or):
        join = np.minimum if isinstance(condition, sp.And) else np.maximum
        return reduce(join, (truth(part, points, unreal, ties, rounded) for part in condition.args))
    gap, doubt = measure(condition.lhs - condition.rhs, points, rounded)
    above, below = np.asarray(gap > doubt, int), np.asarray(gap < -doubt, int)
    sides = {"=": -above - below, "!": above + below, ">": above - below, "<": below - above}
    side = sides[condition.rel_op[0]]
    if ties:
        side = np.where(above + below, side, 1 if condition.rel_op in ("<=", ">=", "==") else -1)
    if isinstance(gap, np.ndarray) or gap == gap:
        return np.where(gap != gap, unreal, side)
    return unreal if is_undefined(condition.lhs - condition.rhs, points) else 0


def astride(formula: sp.Expr, points: Points) -> Iterator[tuple[Points, Points]]:
    """Pairs of points that close in, by bisection, on where the formula stops being positive."""
    positive = sp.Gt(formula, 0, evaluate=False)
    sides = truth(positive, points, unreal=-1) + np.zeros(count(points))
    inside, outside = np.flatnonzero(sides > 0), np.flatnonzero(sides < 0)
    if not (inside.size and outside.size):
        return
    a, b = chosen(points, np.resize(inside, _PAIRS)), chosen(points, np.resize(outside, _PAIRS))
    for step in range(1, _HALVINGS + 1):
        middle = {name: _between(a[name], b[name]) for name in points}
        side = truth(positive, middle, unreal=-1)
        a = {name: np.where(side > 0, middle[name], a[name]) for name in points}
        b = {name: np.where(side < 0, middle[name], b[name]) for name in points}
        if step % 6 == 0:
            yield a, b


def near_zeros(formulas: Iterable[sp.Expr], points: Points) -> Iterator[Points]:
    """Points ever closer to where each formula changes sign, on both sides."""
    for formula in formulas:
        for pair in astride(formula, points):
            yield joined(*pair)


def _between(a: Any, b: Any) -> Any:
    return np.where(a * b > 0, np.sign(a) * np.sqrt(abs(a * b)), (a + b) / 2)
