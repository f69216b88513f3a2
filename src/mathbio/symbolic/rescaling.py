"""Rewrite a model in new units."""

from collections.abc import Mapping

import sympy as sp

from mathbio import limits
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import exact
from mathbio.formulas.writing import written
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivative
from mathbio.models.kinds import DDE, ODE, Map, delayed_terms, require
from mathbio.symbolic.formulas import tidy
from mathbio.text import names
from mathbio.text.equations import read_equations
from mathbio.text.meaning import Meaning

_HOW = 'Write each change as a definition of the new name, as in "n = N/K; tau = r*t; q = K/A".'


def rescale(model: Model, changes: str) -> Model:
    """The model in new variables. `changes` defines each new state, time or parameter group.

    A new state is any invertible function of one old state, a new time is a multiple of the old,
    and a parameter group replaces one of the parameters in it. Known values are carried across.

    >>> import mathbio as mb
    >>> harvested = mb.ODE("N' = r*N*(1 - N/K) - h", r=2, K=10, h=1)
    >>> mb.symbolic.rescale(harvested, "n = N/K; tau = r*t; nu = h/(r*K)")
    ODE('dn/dtau = -n^2 + n - nu', nu=0.05)
    """
    require(model, "rescale", Map, ODE, DDE)
    read = read_equations(changes, "curve")
    known = (model.time, *model.states, *model.parameter_names)
    definitions = {new: Meaning(read.parser).expression(side) for new, side in read.sides.items()}
    for new, definition in definitions.items():
        if new in known:
            raise ParameterError(f"{new} is already a name in the model. {_HOW}")
        for symbol in definition.free_symbols - set(symbols(known)):
            raise ParameterError(
                f"{symbol} is not a name in the model.{names.suggestion(symbol.name, known)} {_HOW}"
            )
    result = within_seconds(limits.ALGEBRA_SECONDS, lambda: _changed(model, definitions))
    if result is None:
        raise AnalysisError("The change of variables could not be carried out in the time allowed.")
    time, sides = result
    discrete = isinstance(model, Map)
    text = "\n".join(
        f"{f'{state}[{time}+1]' if discrete else f'd{state}/d{time}'} = {written(side)}"
        for state, side in sides.items()
    )
    scaled = (Map if discrete else DDE if isinstance(model, DDE) else ODE)(text)
    old = {sp.Symbol(name): exact(value) for name, value in model.params.items()}
    values = {n: definitions.get(n, sp.Symbol(n)).xreplace(old) for n in scaled.parameter_names}
    return scaled.with_params(**{name: value for name, value in values.items() if value.is_number})


def _changed(model: Model, definitions: Mapping[str, sp.Expr]) -> tuple[str, dict[str, sp.Expr]]:
    t, variables = sp.Symbol(model.time), symbols((model.time, *model.states))
    forward = {old: (old, old) for old in variables}  # old variable: (new variable, its definition)
    groups = {}
    for name, definition in definitions.items():
        used = [old for old in variables if definition.has(old)]
        if len(used) > 1 or (used and forward[used[0]][0] != used[0]):
            raise ParameterError(f"{name} must replace exactly one state, or time. {_HOW}")
        if used:
            forward[used[0]] = sp.Symbol(name), definition
        else:
            groups[sp.Symbol(name)] = definition
    # Each old variable is first written in a stand-in of known sign, so that powers simplify.
    back, stand_ins = {}, {}
    for old, (new, definition) in forward.items():
        offset, rest = definition.as_independent(old, as_Add=True)
        signed = rest.xreplace({symbol: sp.Dummy(positive=True) for symbol in rest.free_symbols})
        sign = -1 if signed.is_negative else 1
        stand_in = sp.Dummy(positive=True) if signed.is_nonzero else sp.Dummy(real=True)
        if any(side.has(sp.Abs, sp.Max, sp.Min) for side in model.rhs.values()):
            stand_in = sp.Dummy(real=True)
        back[old], stand_ins[stand_in] = invert(stand_in, sign * rest, old), sign * (new - offset)
    time, clock = forward[t]
    pace = derivative(clock, t)
    if pace.has(t) or clock.xreplace({t: 0}) != 0 or (isinstance(model, Map) and pace != 1):
        raise ParameterError("A new time must be a multiple of the old, and a map's cannot change.")
    for call, state, lag in delayed_terms(model):
        new = forward[sp.Symbol(state)][0]
        then = {new: sp.Function(new.name)(time - pace * lag)}
        back[call] = back[sp.Symbol(state)].xreplace(stand_ins).xreplace(then)

    sides = {}
    for old, side in zip(variables[1:], model.rhs.values(), strict=True):
        new, definition = forward[old]
        if isinstance(model, Map):
            sides[new.name] = definition.xreplace({old: side}).xreplace(back)
        else:
            # Term by term, so that each process can still be recognised afterwards.
            terms = (derivative(definition, old) * term / pace for term in sp.Add.make_args(side))
            sides[new.name] = sp.Add(*(sp.powsimp(term).xreplace(back) for term in terms))

    spare = list(symbols(model.parameter_names))
    while groups:
        new, definition = groups.popitem()
        usable = [parameter for parameter in spare if definition.has(parameter)]
        if not usable:
            raise ParameterError(f"{new} is not independent of the other parameter groups.")
        simplest = min(usable, key=definition.count)
        swap = {simplest: invert(new, definition, simplest)}
        sides = {state: side.xreplace(swap) for state, side in sides.items()}
        groups = {other: sp.factor(group.xreplace(swap)) for other, group in groups.items()}
    return time.name, {state: tidy(side).xreplace(stand_ins) for state, side in sides.items()}


def invert(new: sp.Symbol, definition: sp.Expr, old: sp.Symbol) -> sp.Expr:
    slope = derivative(definition, old)
    if not slope.has(old):
        return (new - definition.xreplace({old: sp.S.Zero})) / slope
    equation = definition - new
    positive = {s: sp.Dummy(positive=True) for s in equation.free_symbols if s.is_real is None}
    try:
        found = sp.solve(equation.xreplace(positive), positive[old])
    except NotImplementedError:
        found = []
    if len(found) != 1:
        raise ParameterError(f"{old} cannot be recovered from {definition} by one formula.")
    return found[0].xreplace({dummy: symbol for symbol, dummy in positive.items()})
