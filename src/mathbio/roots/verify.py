"""Sharpen a candidate root to 60 digits, and decide whether it is one."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from mathbio.formulas.measure import Point, approaches, measure_precisely, precise
from mathbio.models.calculus import derivative

# Loose enough for a double root that rounding in a parameter has just lifted clear of zero.
_SATISFIED = 1e-13
_BLOWING_UP = 10  # more than a logarithm grows over ten decades


def polish(equations: Sequence[sp.Expr], point: Point) -> Point:
    """Newton's method, with floats for the slopes and 60 digits for the values."""
    moving = [symbol for symbol, value in point.items() if value]
    best, least, current = point, np.inf, dict(point)
    for _ in range(100 if moving and equations else 0):
        rows = []
        for equation in equations:
            parts = [equation, *(symbol * derivative(equation, symbol) for symbol in moving)]
            measured = [m for part in parts if (m := measure_precisely(part, current))]
            if len(measured) < len(parts):
                return best
            rows.append([float(value / (measured[0][1] or 1)) for value, _ in measured])
        table = np.array(rows)
        if (error := abs(table[:, 0]).max()) < least:
            best, least = dict(current), error
        if error == 0 or not np.isfinite(table).all():
            break
        steps = np.linalg.lstsq(table[:, 1:], -table[:, 0], rcond=1e-14)[0]
        if abs(steps).max() > 0.1 or not steps.any():
            break
        for symbol, step in zip(moving, steps, strict=True):
            current[symbol] *= 1 + precise.mpf(float(step))
    return best


def satisfies(equation: sp.Expr, point: Point) -> bool:
    """Whether the equation holds at the point or, where it is undefined, tends to zero there."""
    if measured := measure_precisely(equation, point):
        if not 0 < abs(measured[0]) <= _SATISFIED * measured[1]:
            return measured[0] == 0
        # Right beside a 0/0, as in (V + 40)/(1 - exp(-V - 40)), the size is misleadingly large.
        aside = {s: x * (1 + 1e-5 * n) for n, (s, x) in enumerate(point.items(), start=1)}
        usual = measure_precisely(equation, aside) or measured
        return bool(abs(measured[0]) <= 10 * _SATISFIED * usual[1])
    for pair in approaches(point):
        near, nearer = (measure_precisely(equation, place) for place in pair)
        if not (near and nearer and abs(nearer[0]) <= 0.9 * abs(near[0])):
            return False
    return not any(_has_pole(equation, point, symbol) for symbol in point)


def _has_pole(equation: sp.Expr, point: Point, moving: sp.Symbol) -> bool:
    """Whether it blows up as one name closes in, while the others wait close by.

    Along every straight line v^2/u tends to zero at the origin, and yet it has no limit there.
    """

    def size_at(decades: int) -> float:
        distances = dict.fromkeys(point, 1e-20) | {moving: precise.mpf(10) ** -decades}
        place = {s: value + (abs(value) or 1) * distances[s] for s, value in point.items()}
        measured = measure_precisely(equation, place)
        return abs(measured[0]) if measured else 0

    nearest = 45 if point[moving] else 280  # only beside zero are there digits to spare
    return size_at(nearest) > _BLOWING_UP * size_at(nearest - 10) > 0
