"""Steady states and fixed points, with their stability."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from mathbio.analysis.display import Results
from mathbio.analysis.stability import judged, kind_of, margins, verdict
from mathbio.analysis.steady import Steady, Totals, Within, require_autonomous, state_box
from mathbio.formulas.measure import Point, approaches, measure_precisely, precise
from mathbio.models.base import Model
from mathbio.models.compiling import Array, Expressions
from mathbio.models.kinds import DDE
from mathbio.roots.finder import Box, find_roots

# Eigenvalues, and the sign of each one's margin of stability.
Spectrum = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A steady state or fixed point.

    Attributes:
        state: The value of each state.
        eigenvalues: Those of the Jacobian, leading first; for a delay equation, the leading roots.
        kind: In words, such as "stable node", "saddle" or "semi-stable".
        stable: True or False, or None when linearisation cannot tell.
        return_time: The time in which a small disturbance shrinks by a factor e, if stable.
    """

    state: dict[str, float]
    eigenvalues: np.ndarray
    kind: str
    stable: bool | None
    return_time: float | None

    def _row(self) -> dict[Any, Any]:
        return {**self.state, "eigenvalues ": self.eigenvalues, "kind ": self.kind}

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()


def equilibria(
    model: Model, within: Within = None, *, totals: Totals = None, start: Any = None
) -> list[Equilibrium]:
    """Every steady state or fixed point with no negative coordinate, in order.

    Args:
        model: A map, ODE, delay equation or reaction network.
        within: Other ranges for some states, as in `{"x": (-5, 5)}`.
        totals: The values of conserved totals, as in `{"E + C": 1}`, if the model has any.
        start: A state to take the totals from instead.

    >>> import mathbio as mb
    >>> budworm = mb.ODE("n' = r*n*(1 - n/q) - n^2/(1 + n^2)", r=0.45, q=10)
    >>> [(round(point.state["n"], 3), point.kind) for point in mb.equilibria(budworm)]
    [(0.0, 'unstable'), (0.557, 'stable'), (2.641, 'unstable'), (6.802, 'stable')]
    """
    require_autonomous(model, "equilibria")
    steady = Steady(model, totals=totals, start=start)
    box = state_box(model, within)
    return Results(classified(steady, root, box) for root in find_roots(steady.equations, box))


def classified(steady: Steady, root: Array, box: Box) -> Equilibrium:
    point = dict(zip(steady.states, map(precise.mpf, root.tolist()), strict=True))
    sides = [
        _spectrum(steady, linear, point) or _spectrum_as_a_limit(steady, linear, point)
        for linear in _sides_of_corners(steady, point, box)
    ]
    eigenvalues, signs = _reconciled(steady, sides)
    stable = verdict(signs)
    kind = kind_of(eigenvalues, signs, steady.discrete, isinstance(steady.model, DDE))
    if np.isnan(eigenvalues).any():
        kind = "singular"
    sided = len(root) == 1 and not (kind == "singular" and steady.discrete)
    if stable is None and sided and _one_sided(steady.equations[0], point):
        kind = "semi-stable"
    return_time = None
    if stable:
        leading = eigenvalues[0]
        rate = (
            (math.log(abs(leading)) if leading else -math.inf) if steady.discrete else leading.real
        )
        return_time = float(-1 / rate)
    state = dict(zip(steady.model.states, root.tolist(), strict=True))
    return Equilibrium(state, eigenvalues, kind, stable, return_time)


def _sides_of_corners(steady: Steady, point: Point, box: Box) -> list[Expressions]:
    """The linearisations that hold beside the point: several at a corner of abs, min or max."""
    linear = sp.Tuple(*steady.linear)
    switches, random, found = linear.atoms(sp.sign), np.random.default_rng(0), []
    for _ in range(40 if switches else 0):
        place = {}
        for symbol, value in point.items():
            step = (1e-11 * abs(value) or 1e-40) * random.choice([-1, 1]) * 30 ** random.random()
            place[symbol] = value + (abs(step) if value == 0 == box[symbol][0] else step)
        signs = {switch: measure_precisely(switch, place) for switch in switches}
        found.append(tuple(linear.xreplace({k: sp.Integer(v[0]) for k, v in signs.items() if v})))
    return list(dict.fromkeys(found)) or [steady.linear]


def _reconciled(steady: Steady, sides: list[Spectrum]) -> Spectrum:
    """On a line, the worse side if both agree. With more room, stable sides prove nothing."""
    first = sides[0][0]
    if all(len(v) == len(first) and np.allclose(v, first, rtol=1e-6, atol=0) for v, _ in sides):
        return sides[0]
    if all(len(signs) == 1 and signs[0] == sides[0][1][0] != 0 for _, signs in sides):
        return max(sides, key=lambda side: margins(side[0], steady.discrete)[0])
    return _unknown(steady)


def _unknown(steady: Steady) -> Spectrum:
    return np.full(steady.size, np.nan), np.zeros(steady.size)


def _spectrum(steady: Steady, linear: Expressions, point: Point) -> Spectrum | None:
    measured = [measure_precisely(entry, point) for entry in linear]
    if None in measured:
        return None
    entries, sizes = np.array(measured, dtype=float).T
    return judged(steady.eigenvalues, entries, sizes, steady.discrete)


def _spectrum_as_a_limit(steady: Steady, linear: Expressions, point: Point) -> Spectrum:
    """Where the Jacobian is undefined, as at x = 0 for x*ln(x), creep up on the point."""
    limits = []
    for pair in approaches(point):
        near, nearer = (_spectrum(steady, linear, place) for place in pair)
        if near is None or nearer is None or len(near[0]) != len(nearer[0]):
            return _unknown(steady)
        values, signs = nearer[0].copy(), nearer[1]
        growing, fading = abs(values) > 1.1 * abs(near[0]), abs(values) < 0.9 * abs(near[0])
        values[growing], values[fading] = np.copysign(np.inf, values.real[growing]), 0
        limits.append((values, signs if steady.discrete else np.where(fading, 0, signs)))
    # With a term such as N*P/(N + P), the answer depends on the direction of approach.
    return _reconciled(steady, limits)


def _one_sided(equation: sp.Expr, point: Point) -> bool:
    ((symbol, value),) = point.items()
    gap = 1e-5 * abs(value) or precise.mpf(1e-15)
    below, above = (measure_precisely(equation, {symbol: value + side}) for side in (-gap, gap))
    return bool(below and above and below[0] * above[0] > 0)
