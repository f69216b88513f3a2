"""Maps, differential equations with and without delays, and curves."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import sympy as sp

from mathbio.errors import EquationError, ParameterError
from mathbio.models.arguments import as_arrays
from mathbio.models.base import Model, Signed, delayed_values, parameter_values, symbols
from mathbio.models.compiling import compile_arrays
from mathbio.text import names
from mathbio.text.equations import Equations, read_equations
from mathbio.text.grammar import RESERVED, Node
from mathbio.text.meaning import Meaning
from mathbio.text.typeset import subscripted, typeset


class Map(Model):
    """Difference equations, which give each generation from the one before.

    >>> import mathbio as mb
    >>> ricker = mb.Map("N' = N*exp(r*(1 - N/K))", r=2.5, K=2)
    >>> ricker == mb.Map("N[t+1] = N[t] exp(r(1 - N[t]/K))", r=2.5, K=2)
    True
    """

    def __init__(self, text: str, /, *, signed: Signed = (), **params: float) -> None:
        read = read_equations(text, "map")
        time = names.latex(read.parser.time)
        now = {state: subscripted(state, time) for state in read.sides}
        latex = [
            f"{subscripted(state, time + '+1')} &= {typeset(side, now)}"
            for state, side in read.sides.items()
        ]
        self._define(
            text, _sides(read, steps=True), _names(read), read.parser.time, latex, params, signed
        )

    def _left_side(self, state: str) -> sp.Expr:
        return sp.Symbol(f"{state}'")


class ODE(Model):
    """Ordinary differential equations.

    >>> import mathbio as mb
    >>> sir = mb.ODE("S' = -beta*S*I; I' = beta*S*I - gamma*I", beta=2e-3, gamma=0.4)
    >>> sir.states, sir.rhs["S"]
    (('S', 'I'), -I*S*beta)
    """

    def __init__(self, text: str, /, *, signed: Signed = (), **params: float) -> None:
        read = read_equations(text, "flow")
        self._define(
            text, _sides(read), _names(read), read.parser.time, _rates(read), params, signed
        )


class DDE(Model):
    """Differential equations with constant delays.

    >>> import mathbio as mb
    >>> mb.DDE("N' = r*N*(1 - N(t - T))", r=1.8, T=1).delays
    (T,)
    """

    def __init__(self, text: str, /, *, signed: Signed = (), **params: float) -> None:
        read = read_equations(text, "flow")
        sides = _sides(read, delays=True)
        self._define(text, sides, _names(read), read.parser.time, _rates(read), params, signed)

    @property
    def delays(self) -> tuple[sp.Expr, ...]:
        """The distinct delays, as SymPy."""
        return tuple(dict.fromkeys(lag for _, _, lag in delayed_terms(self)))

    def __call__(self, *states: Any, t: Any = None) -> Any:
        raise ParameterError("A delay equation's rates depend on its history. Use mb.simulate.")


def delayed_terms(model: Model) -> list[tuple[sp.Expr, str, sp.Expr]]:
    """Each delayed value, such as N(t - T), with its state and its delay."""
    calls = {call for side in model.rhs.values() for call in delayed_values(side)}
    time = sp.Symbol(model.time)
    return [(call, call.name, time - call.args[0]) for call in sorted(calls, key=str)]


class Curve(Model):
    """A function of one input: the name without a value, or the one stated as in `v(s) = ...`.

    >>> import mathbio as mb
    >>> rate = mb.Curve("v = Vmax*s/(Km + s)", Vmax=200, Km=0.1)
    >>> rate.input, float(rate(0.1))
    ('s', 100.0)
    """

    def __init__(self, text: str, /, *, signed: Signed = (), **params: float) -> None:
        read = read_equations(text, "curve")
        mentioned = _names(read)
        if circular := [name for name in mentioned if name in read.sides]:
            raise EquationError(f"{circular[0]} stands on both sides. A curve is y = f(x).")
        given = {names.find(key, mentioned) for key in params}
        given |= {"signed"} if isinstance(signed, Real) else set()
        unvalued = [name for name in dict.fromkeys(mentioned) if name not in given]
        # An empty name means that the input is not known yet.
        variable = read.stated_variable or (unvalued[0] if len(unvalued) == 1 else "")
        latex = [f"{names.latex(y)} &= {typeset(side, {})}" for y, side in read.sides.items()]
        self._define(text, _sides(read), mentioned, variable, latex, params, signed)

    def with_params(self, /, **values: float) -> "Curve":
        """A copy of the curve with some parameter values changed.

        >>> import mathbio as mb
        >>> mb.Curve("y = a*x").with_params(a=2).input
        'x'
        """
        other = super().with_params(**values)
        unvalued = [name for name in other.parameter_names if name not in other.params]
        if not other.time and len(unvalued) == 1:
            rest = tuple(name for name in other.parameter_names if name in other.params)
            vars(other).update(time=unvalued[0], parameter_names=rest)
        return other

    @property
    def input(self) -> str:
        """The name of the independent variable."""
        if not self.time:
            unvalued = [name for name in self.parameter_names if name not in self.params]
            found = f"{names.listed(unvalued)} have none" if unvalued else "every name has one"
            raise ParameterError(
                f"A curve's input is its one name without a value, but here {found}. Give values "
                f"to the parameters alone, or state the input, as in {self.states[0]}(x) = ..."
            )
        return self.time

    def _left_side(self, state: str) -> sp.Expr:
        return sp.Symbol(state)

    def __call__(self, *states: Any, t: Any = None) -> Any:
        """The curve's value at a number or an array."""
        if len(states) != 1 or t is not None:
            raise ParameterError(f"Give one number or array, for {self.input}.")
        evaluate = compile_arrays(symbols((self.input, *self.parameter_names)), self._sides)
        result = evaluate(*as_arrays(states), *parameter_values(self))
        return result[0] if len(self.states) == 1 else result


def require(model: object, what: str, *kinds: type[Model]) -> None:
    """Refuse anything but the given kinds of model."""
    if not isinstance(model, kinds):
        wanted = " or ".join(f"mb.{kind.__name__}" for kind in kinds)
        raise ParameterError(f"{what} needs a model made by {wanted}, not {type(model).__name__}.")


def _sides(read: Equations, **allowed: bool) -> Mapping[str, sp.Expr]:
    meaning = Meaning(read.parser, **allowed)
    return {state: meaning.expression(side) for state, side in read.sides.items()}


def _names(read: Equations) -> list[str]:
    """Names in the order written, with those that cancel, such as the h of 0*h."""

    def within(node: Node) -> list[str]:
        if node.kind == "name":
            return [] if node.text in RESERVED else [node.text]
        return [name for part in node.parts for name in within(part)]

    return [name for side in read.sides.values() for name in within(side)]


def _rates(read: Equations) -> list[str]:
    time = names.latex(read.parser.time)
    return [
        rf"\frac{{d{names.latex(state)}}}{{d{time}}} &= {typeset(side, {})}"
        for state, side in read.sides.items()
    ]
