"""Mark the differential equations of a reaction scheme, and read equations for other checks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from mathbio.check.entries import ListReader, flat
from mathbio.check.labels import label_latex
from mathbio.check.question import Question, question_for, reader_for
from mathbio.check.reading import Entry, LeftSide, Reader, left_side
from mathbio.check.slips import slip
from mathbio.check.verdict import Reading, UnreadableError, Verdict, judge, right, wrong
from mathbio.formulas.comparing import equal, matches
from mathbio.models.base import Model
from mathbio.models.kinds import ODE, Map, require
from mathbio.models.reactions import Reactions, label, net_changes, steps_of
from mathbio.text import names


def odes(
    model: Model, answer: Any, *, states: Iterable[str] | None = None, assuming: Any = None
) -> Verdict:
    """Mark the differential equations of a scheme: all of them, or those for some `states`.

    >>> import mathbio as mb
    >>> pairing = mb.Reactions("2A -> B : k")
    >>> mb.check.odes(pairing, "d[A]/dt = -2k[A]^2; b' = k a^2").correct
    True
    >>> mb.check.odes(pairing, "A' = -k A^2", states=["A"]).feedback
    'Not yet. The equation for A is wrong. How many of A does 2A → B make or use up?'
    """
    require(model, "check.odes", ODE)
    chosen = states.replace(",", " ").split() if isinstance(states, str) else states or model.states
    wanted = [names.resolve(state, model.states, "state") for state in chosen]
    reader = reader_for(model)

    def mark(text: str, reading: Reading) -> Verdict:
        typed = _equations(text, model, wanted, reader, reading)
        question = question_for(model, assuming, list(typed.values()), reading)
        faults = []
        for state, entry in typed.items():
            true = question.rhs[model.states.index(state)]
            if not matches(question.valued(entry.value), true, question.domain):
                faults.append(f"The equation for {state} is wrong.")
                entry = replace(entry, value=question.valued(entry.value))
                advice = _faulty_step(question, state, entry.value)
                faults.append(advice or slip(entry, true, reader, question.domain))
        if missing := [state for state in wanted if state not in typed]:
            faults.append(f"There is no equation for {names.listed(missing)}.")
        return wrong(*faults) if faults else right()

    return judge(answer, mark)


def _equations(
    text: str, model: Model, wanted: list[str], reader: Reader, reading: Reading
) -> dict[str, Entry]:
    found = {}
    for entry in flat(ListReader(reader, reading, values=reader.vocabulary.known).read(text)):
        for left in map(left_side, entry.labels or [f"{wanted[0]}'" * (len(wanted) == 1)]):
            state = reader.vocabulary.find(left.state) if left else None
            if not left or state not in model.states or left.time not in ("", model.time):
                raise UnreadableError(
                    f"Begin each equation as in {wanted[0]}' = or d{wanted[0]}/d{model.time} =, "
                    f"with semicolons between them. They are needed for {names.listed(wanted)}."
                )
            require_kind(left, model)
            if state in found:
                raise UnreadableError(f"{state} has two equations.")
            found[state] = entry
    return found


def require_kind(left: LeftSide, model: Model) -> None:
    if left.steps is (not isinstance(model, Map)):
        wanted = "a rate of change" if left.steps else "the next generation"
        raise UnreadableError(f"Each equation must give {wanted}, as in {left.state}' = ...")


def typeset_equations(statements: list[tuple[str, str]], reader: Reader, reading: Reading) -> None:
    shown = []
    for left, side in statements:
        reader.note(entry := reader.entry(side), reading)
        shown.append(
            f"{label_latex(left) if left_side(left) else reader.entry(left).latex} = {entry.latex}"
        )
    reading.finish(r";\ ".join(shown))


def _faulty_step(question: Question, state: str, claim: sp.Expr) -> str:
    """Name the step of the scheme whose term is the only thing wrong."""
    model = question.model
    if not isinstance(model, Reactions):
        return ""
    true = question.rhs[model.states.index(state)]
    changes = net_changes(model).row(model.states.index(state))
    for rate, step, change in zip(model.rates, map(label, steps_of(model)), changes, strict=True):
        rate = question.valued(rate)
        for typed in {0, 1, -1, 2, -2, 3, -3, -change} - {change}:
            if equal(claim, true + (typed - change) * rate, question.domain):
                if typed == 0:
                    return f"Have you allowed for {step}?"
                if typed == -change:
                    return f"Check the sign of the term for {step}."
                return f"How many of {state} does {step} make or use up?"
    return ""
