"""Reaction networks, as the ODEs that the law of mass action gives them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy as sp

from mathbio.errors import ParameterError
from mathbio.models.base import Signed
from mathbio.models.kinds import ODE
from mathbio.text import names
from mathbio.text.reactions import Side, Step, read_reactions

if TYPE_CHECKING:
    import pandas as pd


class Reactions(ODE):
    """A mass-action network. It works wherever an `ODE` does.

    Each step runs at its constant times the product of its reactants, with no factorials.
    A species is held fixed if it is given a value like a parameter, or is named in `fixed`.

    >>> import mathbio as mb
    >>> enzyme = mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2", k1=10, km1=1, k2=1)
    >>> enzyme.states, enzyme.rhs["P"]
    (('S', 'E', 'C', 'P'), C*k2)
    >>> mb.Reactions("A -> X : k; 2X -> 0 : m", fixed=["A"]).rhs["X"]
    A*k - 2*X**2*m
    """

    _steps: tuple[Step, ...]

    def __init__(
        self, text: str, /, *, fixed: Iterable[str] = (), signed: Signed = (), **params: float
    ) -> None:
        steps, latex = read_reactions(text)
        species = list(dict.fromkeys(n for s in steps for n, _ in (*s.reactants, *s.products)))
        fixed = [fixed] if isinstance(fixed, str) or not isinstance(fixed, Iterable) else fixed
        held = {names.resolve(name, species, "species") for name in fixed}
        held |= {name for key in params if (name := names.find(key, species))}
        if held == set(species):
            raise ParameterError(
                "Every species is held fixed, so nothing can change. Starting amounts go to "
                "mb.simulate(model, start, t)."
            )
        vars(self)["_steps"] = steps
        sides = {
            name: sp.Add(*(_change(step, name) * _rate(step) for step in steps))
            for name in species
            if name not in held
        }
        constants = [name for s in steps for name in sorted(map(str, s.constant.free_symbols))]
        self._define(text, sides, [*constants, *species], "t", latex, params, signed)

    @property
    def rates(self) -> tuple[sp.Expr, ...]:
        """The rate of each step. A reversible reaction is two steps, forward first."""
        return tuple(map(_rate, self._steps))

    @property
    def stoichiometry(self) -> "pd.DataFrame":
        """The stoichiometric matrix, of the net change in each species (row) by each step."""
        import pandas as pd  # A scheme is built and marked where there is no pandas.

        changes = net_changes(self)
        whole = all(change.is_Integer for change in changes)
        table = pd.DataFrame(changes.tolist(), list(self.states), list(map(label, self._steps)))
        return table.astype(int if whole else float)

    def __repr__(self) -> str:
        species = {name for step in self._steps for name, _ in (*step.reactants, *step.products)}
        held = sorted(species - {*self.states, *self.params})
        return f"{super().__repr__()[:-1]}, fixed={held})" if held else super().__repr__()

    def _identity(self) -> tuple[Any, ...]:
        return (*super()._identity(), self._steps)


def steps_of(model: Reactions) -> tuple[Step, ...]:
    return model._steps


def net_changes(model: Reactions) -> sp.Matrix:
    return sp.Matrix([[_change(step, name) for step in steps_of(model)] for name in model.states])


def label(step: Step) -> str:
    return f"{_written(step.reactants)} → {_written(step.products)}"


def _rate(step: Step) -> sp.Expr:
    return step.constant * sp.Mul(*(sp.Symbol(name) ** count for name, count in step.reactants))


def _change(step: Step, name: str) -> sp.Rational:
    return dict(step.products).get(name, sp.S.Zero) - dict(step.reactants).get(name, sp.S.Zero)


def _written(side: Side) -> str:
    return " + ".join(f"{'' if count == 1 else count}{name}" for name, count in side) or "0"
