"""Evaluate an expression together with its size: what it would be if no terms cancelled.

value/size says how near to zero an expression is, whatever the units.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import mpmath
import numpy as np
import sympy as sp

# A context of our own leaves the user's mpmath precision alone.
precise = mpmath.mp.clone()
precise.dps = 60
_ROUNDING = precise.mpf(10) ** -48

Point = Mapping[sp.Symbol, Any]


def exact(value: float) -> sp.Rational:
    """The fraction that a float stands for: 0.1 is 1/10, and 1/3 in floats is 1/3."""
    simple = Fraction(value).limit_denominator(10_000)
    close = abs(simple - Fraction(value)) <= 2 * math.ulp(value)
    return sp.Rational(simple if close else Fraction(repr(float(value))))


@lru_cache(maxsize=1024)
def is_rounded(*formulas: sp.Basic) -> bool:
    """Whether any holds an ordinary float, and so is good to 12 digits and not to 40."""
    return any(number._prec < 200 for number in sp.Tuple(*formulas).atoms(sp.Float))


def measure_arrays(expression: sp.Expr, point: Point, amplify: bool = False) -> tuple[Any, Any]:
    """With `amplify`, the size also grows wherever a function magnifies rounding error."""
    with np.errstate(all="ignore"):
        return _measure(expression, point, np, amplify)


def measure_precisely(
    expression: sp.Expr, point: Point, amplify: bool = False
) -> tuple[Any, Any] | None:
    """Value and size to 60 digits, or None where the expression is undefined."""
    try:
        value, size = _measure(expression, point, precise, amplify)
    except (ArithmeticError, TypeError):
        return None
    return (value, size) if isinstance(value, precise.mpf) and precise.isfinite(value) else None


def is_undefined(expression: sp.Expr, point: Point) -> bool:
    """Whether it has no real value, as against one that is too large to work out."""
    try:
        return not precise.isfinite(_measure(expression, point, precise, amplify=True)[0])
    except (ArithmeticError, TypeError) as fault:
        return not isinstance(fault, OverflowError)


def measure_through_complex(expression: sp.Expr, point: Point) -> tuple[Any, Any] | None:
    """Like `measure_precisely`, but taking the principal value of any complex root or logarithm."""
    try:
        return _measure(expression, point, precise, amplify=True, real=False)
    except (ArithmeticError, TypeError):
        return None


def approaches(point: Point) -> list[tuple[Point, Point]]:
    """Pairs of points, near and nearer, that close in on `point` from above in three directions."""

    def shifted(distance: str, skew: float) -> Point:
        return {
            symbol: value + precise.mpf(distance) * skew**index * (abs(value) or 1)
            for index, (symbol, value) in enumerate(point.items(), start=1)
        }

    return [(shifted("1e-25", skew), shifted("1e-35", skew)) for skew in (1.1, 0.3, 3.7)]


def _measure(
    expression: sp.Expr, point: Point, library: Any, amplify: bool, real: bool = True
) -> tuple[Any, Any]:
    if expression.is_Symbol:
        return point[expression], abs(point[expression])
    if not expression.args:
        value = _constant(expression, library)
        return value, abs(value)
    values, sizes = zip(
        *(_measure(part, point, library, amplify, real) for part in expression.args), strict=True
    )
    if expression.is_Add:
        value, size = sum(values), sum(sizes)
        cancelled = library is precise and abs(value) < _ROUNDING * size
        return (precise.zero if cancelled else value), size
    if expression.is_Mul:
        return math.prod(values), math.prod(sizes)
    if library is precise and abs(values[-1]) > 1e300:
        raise OverflowError  # mpmath would work on a tower of exponentials for ever.
    if expression.is_Pow:
        value = _checked(values[0] ** values[1], real)
        if expression.exp.is_Integer and expression.exp > 0:
            return value, sizes[0] ** values[1]
        if not amplify:
            return value, abs(value)
        return value, _size_of_power(expression, value, values, sizes, library)
    if isinstance(expression, sp.Max | sp.Min):
        largest = isinstance(expression, sp.Max)
        choices = (np.minimum, np.maximum) if library is np else (min, max)
        value = reduce(choices[largest], values)
        return value, sum(size * (v == value) for v, size in zip(values, sizes, strict=True))
    if isinstance(expression, sp.Abs):
        return abs(values[0]), sizes[0]
    value = _checked(getattr(library, expression.func.__name__)(values[0]), real)
    if isinstance(expression, sp.exp):
        return value, abs(value) * (1 + sizes[0] if amplify else 1)
    # ln(1) and sin(pi) vanish by cancellation too, so they inherit some size from their argument.
    return value, abs(value) + sizes[0] / (1 + sizes[0])


def _size_of_power(power: sp.Expr, value: Any, values: Any, sizes: Any, library: Any) -> Any:
    (base, exponent), (base_size, exponent_size) = values, sizes
    if library is precise and base == 0:
        # The base may have been lost in rounding, and a small power of it need not be small.
        return (_ROUNDING * base_size) ** exponent / _ROUNDING if base_size else abs(value)
    magnified = base_size / (abs(base) + (0 if library is precise else 1e-300))
    if not power.exp.is_number:
        logarithm = abs(library.log(abs(base) + 1e-300))
        magnified = magnified * (1 + abs(exponent)) + exponent_size * logarithm
    return abs(value) * (1 + magnified)


def _checked(value: Any, real: bool) -> Any:
    if real and isinstance(value, precise.mpc):
        raise ArithmeticError("Part of the formula is a complex number.")
    return value


@lru_cache(maxsize=1024, typed=True)
def _constant(number: sp.Expr, library: Any) -> Any:
    if number.is_Rational:
        value = precise.mpf(number.p) / number.q
    else:
        value = precise.mpf(number.evalf(precise.dps)) if number.is_real else precise.nan
    return value if library is precise else np.float64(value)
