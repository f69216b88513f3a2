"""Mark a derivative or a Jacobian matrix, in general or at one state."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from mathbio.check.entries import ListReader, flat, unwrapped
from mathbio.check.labels import note_position
from mathbio.check.question import Question, question_for, reader_for
from mathbio.check.reading import Entry, Reader, left_side
from mathbio.check.slips import agrees, slip
from mathbio.check.verdict import Reading, UnreadableError, Verdict, WrongError, judge, right, wrong
from mathbio.check.which_equilibrium import equilibrium_at, existence, read_place
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.comparing import equal
from mathbio.models import calculus
from mathbio.models.base import Model
from mathbio.models.kinds import ODE, Curve, Map, require
from mathbio.roots.cases import substitute

_CHANGE = "For a map, differentiate the next generation, and not the change in one step."


def derivative(model: Model, answer: Any, *, at: Any = None, assuming: Any = None) -> Verdict:
    """Mark the derivative of a curve, or of the right-hand side of a model with one state.

    >>> import mathbio as mb
    >>> ricker = mb.Map("N' = N*exp(r*(1 - N/K))")
    >>> mb.check.derivative(ricker, "1 - r", at="K").correct
    True
    >>> mb.check.derivative(ricker, "e^(r(1 - N/K))")
    ✗ Not yet. A term is missing. Did you use the product or quotient rule?
    """
    require(model, "check.derivative", Map, ODE, Curve)
    if len(model.states) > 1:
        raise ParameterError("This model has several states. Use check.jacobian.")
    return jacobian(model, answer, at=at, assuming=assuming)


def jacobian(model: Model, answer: Any, *, at: Any = None, assuming: Any = None) -> Verdict:
    """Mark a Jacobian matrix, typed row by row, and say which entries are wrong.

    >>> import mathbio as mb
    >>> hunt = mb.ODE("n' = n*(1 - p); p' = a*p*(n - 1)")
    >>> mb.check.jacobian(hunt, "[[0, 1], [a, 0]]", at="(1, 1)")
    ✗ Not yet. Row 1, column 2 is wrong. Check the sign.
    """
    require(model, "check.jacobian", Map, ODE, Curve)
    inputs = [model.input] if isinstance(model, Curve) else model.states
    variables, size, reader = sp.symbols(list(inputs)), len(inputs), reader_for(model)

    reader = reader.changed(varying=inputs)

    def mark(text: str, reading: Reading) -> Verdict:
        items = ListReader(reader, reading, values=reader.vocabulary.known, single=size == 1).read(
            text
        )
        entries = _matrix(items, size)
        note_position(entries, reading)
        question = question_for(model, assuming, entries, reading)
        if at is not None and any(entry.value.has(*variables) for entry in entries):
            return wrong(
                f"Put in the value of {' and '.join(inputs)}, once you have differentiated."
            )
        state = _state(question, variables, at)
        if size == 1:
            _check_labels(entries[0], question, reader, variables[0], state)
        true = [slope_at(slope, state) for slope in calculus.derivatives(question.rhs, variables)]
        entries = [replace(entry, value=question.valued(entry.value)) for entry in entries]
        domain = question.domain
        if state and not isinstance(model, Curve):  # the slope matters only where the state exists
            domain = domain.narrowed(*existence(question, tuple(state.values())))

        def misfits(targets: list[sp.Expr]) -> list[int]:
            return [i for i, e in enumerate(entries) if not agrees(e, targets[i], domain)]

        if not (faulty := misfits(true)):
            return right()
        if size > 1 and not misfits(list(sp.Matrix(size, size, true).T)):
            return wrong("Rows and columns are swapped. Each row belongs to one equation.")
        reasons = []
        for index in faulty:
            row, column = divmod(index, size)
            usual = _usual_slips(question.rhs[row], variables[column])
            if isinstance(model, Map) and row == column:
                usual = {true[index] - 1: _CHANGE, **usual}
            known = (
                advice
                for formula, advice in usual.items()
                if not (value := formula.xreplace(state)).has(sp.nan, sp.zoo)
                and not value.is_number
                and equal(entries[index].value, value, domain)
            )
            reasons.append(f"Row {row + 1}, column {column + 1} is wrong." if size > 1 else "")
            reasons.append(next(known, "") or slip(entries[index], true[index], reader, domain))
        return wrong(*reasons) if any(reasons) else wrong("Differentiate again, term by term.")

    return judge(answer, mark)


def _check_labels(
    entry: Entry, question: Question, reader: Reader, variable: sp.Symbol, state: dict[Any, Any]
) -> None:
    """Refuse a label that names another derivative, as df/dK does, or f'(0) for the slope at K."""
    for label in entry.labels:
        side, place = left_side(label), re.search(r"'\s*(\(.*\))$", label)
        by = side and side.steps is False and reader.vocabulary.find(side.time)
        if by and by in question.model.parameter_names:
            raise WrongError(f"The derivative that is wanted is with respect to {variable}.")
        if not (place and state):
            continue
        with suppress(UnreadableError):  # as for f'(x*), which names no place
            where = reader.entry(place[1][1:-1])
            where = replace(where, value=question.valued(where.value))
            if not (where.value.has(variable) or agrees(where, state[variable], question.domain)):
                raise WrongError(f"{label} is the slope at another point.")


def _matrix(items: list[Any], size: int) -> list[Any]:
    items = unwrapped(items)
    ragged = any(isinstance(row, list) and len(row) != size for row in items)
    if size == 1 and len(flat(items)) > 1:
        raise UnreadableError("Give one formula. Decimals take a point, not a comma.")
    if ragged or len(flat(items)) != size**2:
        raise UnreadableError(f"Give {size} rows of {size} entries, in the form [[a, b], [c, d]].")
    return flat(items)


def _state(question: Question, variables: list[sp.Symbol], at: Any) -> dict[sp.Symbol, sp.Expr]:
    if at is None:
        return {}
    place = tuple(question.valued(c) for c in read_place(question.model, at))
    has_rest = not isinstance(question.model, Curve) and question.free
    if has_rest and question.model.params and all(coordinate.is_number for coordinate in place):
        place = equilibrium_at(question, at) or place
    return dict(zip(variables, place, strict=True))


def slope_at(slope: sp.Expr, state: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    value = slope.xreplace(state)
    if value.has(sp.nan, sp.zoo) and len(state) == 1:
        value = substitute(slope, *next(iter(state.items())))
    if value is None or value.has(sp.nan, sp.zoo):
        raise AnalysisError("A derivative is undefined at the question's at=.")
    return value


def _usual_slips(side: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr, str]:
    """What comes of differentiating `side` in the usual wrong ways."""
    true, slips = calculus.derivative(side, variable), {}
    for term in sp.Add.make_args(side):
        pieces = sp.Add.make_args(calculus.derivative(term, variable))
        for piece in pieces if len(pieces) > 1 else ():
            slips[true - piece] = "A term is missing. Did you use the product or quotient rule?"
    for inner in side.atoms(sp.exp, sp.log, sp.Pow):
        inside = inner.args[0]
        if inside != variable and inside.has(variable):
            stand_in = sp.Dummy()
            outer = side.xreplace({inner: inner.func(stand_in, *inner.args[1:])})
            unchained = sum(calculus.derivatives([outer], [variable, stand_in]), sp.S.Zero)
            advice = "The chain rule needs the derivative of what is inside, too."
            slips.setdefault(unchained.xreplace({stand_in: inside}), advice)
    per_capita = calculus.derivative(side / variable, variable)
    slips.setdefault(
        per_capita, "Differentiate the whole right-hand side, not the per-capita rate."
    )
    return slips
