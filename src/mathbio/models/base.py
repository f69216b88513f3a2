"""What every kind of model shares: named states, right-hand sides and parameter values."""

import copy
from collections.abc import Iterable, Mapping
from numbers import Real
from types import MappingProxyType
from typing import Any, NoReturn, Self

import sympy as sp

from mathbio.errors import ParameterError
from mathbio.models.arguments import as_arrays, as_number, by_name
from mathbio.models.compiling import Expressions, compile_arrays
from mathbio.text import names
from mathbio.text.grammar import FUNCTIONS
from mathbio.text.typeset import valued

# Followed by a bracket, these are read as products like any other name.
_NOT_FUNCTIONS = ("sign", "sgn", "heaviside", "step", "floor", "ceil", "round", "cbrt", "erf")

Signed = Iterable[str] | float


class Model:
    """The parent of `Map`, `ODE`, `DDE`, `Reactions` and `Curve`. A model never changes.

    Attributes:
        text: The equations as they were typed.
        states: The names on the left-hand sides, in order.
        parameter_names: Every parameter, with or without a value.
        time: The name of the time variable.
        signed: The names that may be negative, as given by `signed=["v", "w"]`. Any other state
            is taken to be a quantity such as a population, and any other parameter to be positive.
    """

    text: str
    states: tuple[str, ...]
    parameter_names: tuple[str, ...]
    time: str
    signed: tuple[str, ...]
    _sides: Expressions
    _latex: tuple[str, ...]
    _values: dict[str, float]

    def _define(
        self,
        text: str,
        sides: Mapping[str, sp.Expr],
        mentioned: Iterable[str],
        time: str,
        latex: Iterable[str],
        values: Mapping[str, Any],
        signed: Signed,
    ) -> None:
        parameters = [name for name in dict.fromkeys(mentioned) if name not in (*sides, time)]
        if isinstance(signed, Real) and "signed" in parameters:  # a parameter of that name
            values, signed = {**values, "signed": signed}, ()
        vars(self).update(
            text=text,
            states=tuple(sides),
            parameter_names=tuple(parameters),
            time=time,
            signed=_signed_names(signed, [*sides, *parameters, *filter(None, [time])]),
            _sides=tuple(sides.values()),
            _latex=tuple(latex),
            _values={},
        )
        vars(self)["_values"] = self._checked(values)

    def _checked(self, values: Mapping[str, Any]) -> dict[str, float]:
        for key in values:
            if names.find(key, self.parameter_names):
                continue
            if names.find(key, (*self.states, self.time)):
                raise ParameterError(
                    f"{key} is a variable of the model, not a parameter. Starting values go to "
                    "mb.simulate(model, start, t)."
                )
            known = (*self.states, self.time, *map(names.canonical, values))
            for name in self.parameter_names:
                product = names.as_product(name, known)
                if product and names.canonical(key) in product.split("*"):
                    raise ParameterError(
                        f"There is no parameter {key!r}, because {name} is read as one name. "
                        f"Did you mean {product}?"
                    )
        given = by_name(values, self.parameter_names, "parameter", "The list of parameters")
        return {name: as_number(value, name) for name, value in given.items()}

    def with_params(self, /, **values: float) -> Self:
        """A copy of the model with some parameter values changed.

        >>> import mathbio as mb
        >>> malthus = mb.Map("N' = r*N", r=2)
        >>> malthus.with_params(r=3).params["r"], malthus.params["r"]
        (3.0, 2.0)
        """
        other = copy.copy(self)
        vars(other)["_values"] = self._values | self._checked(values)
        return other

    @property
    def params(self) -> Mapping[str, float]:
        """The parameters that have values."""
        return MappingProxyType(self._values)

    @property
    def rhs(self) -> Mapping[str, sp.Expr]:
        """Each state's right-hand side, as SymPy, with the parameters left as symbols."""
        return MappingProxyType(dict(zip(self.states, self._sides, strict=True)))

    @property
    def equations(self) -> tuple[sp.Eq, ...]:
        """The model as SymPy equations."""
        return tuple(
            sp.Eq(self._left_side(state), side, evaluate=False) for state, side in self.rhs.items()
        )

    def _left_side(self, state: str) -> sp.Expr:
        return sp.Derivative(sp.Symbol(state), sp.Symbol(self.time))

    def __call__(self, *states: Any, t: Any = None) -> Any:
        """The right-hand side at numbers or arrays, given in the order of `states`.

        A model with one state gives one value or array; a larger one gives a row per state.

        >>> import mathbio as mb
        >>> mb.Map("N' = r*N/(1 + N)", r=3)([0, 1, 2])
        array([0. , 1.5, 2. ])
        """
        if len(states) != len(self.states):
            raise ParameterError(f"Give one value for each of {names.listed(self.states)}.")
        if t is None and depends_on_time(self):
            raise ParameterError(f"The equations depend on {self.time}: give t= as well.")
        evaluate = compile_arrays(arguments_of(self), self._sides)
        result = evaluate(*as_arrays([0.0 if t is None else t, *states]), *parameter_values(self))
        return result[0] if len(states) == 1 else result

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A model never changes. Use model.with_params(...) to make a copy.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def _identity(self) -> tuple[Any, ...]:
        values = frozenset(self._values.items())
        return type(self), self.states, self.time, self._sides, values, frozenset(self.signed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:.12g}" for name, value in self._values.items())
        values += f", signed={list(self.signed)}" if self.signed else ""
        return (
            f"{type(self).__name__}({self.text.strip()!r}{values.replace('lambda=', 'lambda_=')})"
        )

    def _repr_latex_(self) -> str:
        rows = list(self._latex)
        values = [valued(name, value) for name, value in self.params.items()]
        for first in range(0, len(values), 4):
            lead = "" if first else r"\text{with }"
            rows.append(f"{lead} &" + r"\;" + r",\; ".join(values[first : first + 4]))
        return r"$\displaystyle \begin{aligned}" + r" \\[4pt] ".join(rows) + r"\end{aligned}$"


def _signed_names(given: Any, known: list[str]) -> tuple[str, ...]:
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise ParameterError(
            f'signed= lists the names that may be negative, as in signed=["{known[0]}"], '
            f"and not {given!r:.60}."
        )
    listed = given.replace(",", " ").split() if isinstance(given, str) else given
    chosen = {names.resolve(name, known, "state or parameter") for name in listed}
    return tuple(name for name in known if name in chosen)


def symbols(named: Iterable[str]) -> Expressions:
    return tuple(sp.Symbol(name) for name in named)


def arguments_of(model: Model) -> Expressions:
    """The arguments of every compiled right-hand side: time, the states, the parameters."""
    return symbols((model.time, *model.states, *model.parameter_names))


def parameter_values(model: Model, but: Iterable[str] = ()) -> list[float]:
    """The values in the order of `parameter_names`, leaving out `but`. Names any missing."""
    needed = [name for name in model.parameter_names if name not in but]
    if missing := [name for name in needed if name not in model.params]:
        hints = "".join(_hint(name, model) for name in missing)
        keywords = ", ".join(f"{'lambda_' if name == 'lambda' else name}=..." for name in missing)
        raise ParameterError(
            f"{names.listed(missing)} {'has' if len(missing) == 1 else 'have'} no value.{hints} "
            f"To give values, use model.with_params({keywords})."
        )
    return [model.params[name] for name in needed]


def _hint(name: str, model: Model) -> str:
    if name == "e":
        return " For the exponential e^x, write exp(x)."
    if name.lower() in _NOT_FUNCTIONS:
        return f" {name} is not a function here. Those are {names.listed(sorted(FUNCTIONS))}."
    if product := names.as_product(name, (*model.states, *model.parameter_names, model.time)):
        return f" {name} is read as one name: did you mean {product}?"
    return names.suggestion(name, (*model.states, *model.params))


def depends_on_time(model: Model) -> bool:
    """Whether time appears other than inside a delayed value."""
    time = sp.Symbol(model.time)
    return any(
        side.xreplace({call: sp.Dummy() for call in delayed_values(side)}).has(time)
        for side in model.rhs.values()
        if side.has(time)
    )


def delayed_values(expression: sp.Expr) -> set[sp.Expr]:
    return expression.atoms(sp.core.function.AppliedUndef)
