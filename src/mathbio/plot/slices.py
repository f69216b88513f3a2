"""Models derived from a user's: two of its equations alone, or the same with time reversed."""

import contextlib
from collections.abc import Mapping
from typing import Any

import sympy as sp
from scipy.linalg import eigvals

from mathbio.analysis.equilibria import Equilibrium, equilibria
from mathbio.analysis.linear import jacobian
from mathbio.analysis.stability import judged, kind_of, verdict
from mathbio.analysis.steady import Within
from mathbio.errors import AnalysisError, ParameterError
from mathbio.models.arguments import as_number, by_name
from mathbio.models.kinds import ODE
from mathbio.text import names
from mathbio.text.meaning import put_in


def in_plane(model: ODE, pair: tuple[str, ...], held: Any) -> tuple[ODE, dict[str, float]]:
    """The equations of `pair`, and the values of the other states that they needed."""
    given = by_name({} if held is None else held, model.states, "state", "held")
    if drawn := [name for name in given if name in pair]:
        raise ParameterError(f"{drawn[0]} is on an axis, so it cannot be held fixed as well.")
    if pair == model.states:
        return model, {}
    sides = {name: model.rhs[name] for name in pair}
    used = {str(symbol) for side in sides.values() for symbol in side.free_symbols}
    others = [name for name in model.states if name in used and name not in pair]
    if missing := [name for name in others if name not in given]:
        example = ", ".join(f'"{name}": ...' for name in missing)
        raise ParameterError(
            f"The rates of {names.listed(pair)} depend on {names.listed(missing)}. Give "
            f"held={{{example}}} for a slice, or draw a whole run with mb.plot.orbit."
        )
    values = {name: as_number(given[name], f"{name} in held") for name in others}
    return _derived(model, sides, values), values


def backwards(model: ODE) -> ODE:
    return _derived(model, {name: -side for name, side in model.rhs.items()}, {})


def beside_a_line(model: ODE, within: Within) -> list[Equilibrium]:
    """The hyperbolic equilibria of a pair of equations that also share a line of them."""
    values = {sp.Symbol(name): sp.Rational(str(value)) for name, value in model.params.items()}
    first, second = (put_in(side, values) for side in model.rhs.values())
    if first == 0 or second == 0:
        return []
    # The line comes from a common factor, which cancels in the ratio of the rates.
    rest = dict(zip(model.states, sp.fraction(sp.cancel(first / second)), strict=True))
    found = []
    with contextlib.suppress(AnalysisError):
        for point in equilibria(_derived(model, rest, {}), within):
            matrix = jacobian(model, point)
            rates, signs = judged(eigvals, matrix, abs(matrix), discrete=False)
            if signs.all():
                kind = kind_of(rates, signs, discrete=False)
                found.append(Equilibrium(point.state, rates, kind, verdict(signs), None))
    return found


def _derived(model: ODE, sides: Mapping[str, sp.Expr], held: Mapping[str, float]) -> ODE:
    used = {str(symbol) for side in sides.values() for symbol in side.free_symbols}
    parameters = [name for name in (*model.parameter_names, *held) if name in used]
    values = {name: value for name, value in {**model.params, **held}.items() if name in used}
    derived = ODE.__new__(ODE)
    signed = [name for name in model.signed if name in (*sides, *parameters)]
    derived._define(model.text, sides, parameters, model.time, (), values, signed)
    return derived
