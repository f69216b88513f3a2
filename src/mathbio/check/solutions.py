"""Mark a claimed solution of a differential equation or a map, by putting it in."""

from dataclasses import replace
from typing import Any

import sympy as sp

from mathbio.check.decimals import minding_decimals
from mathbio.check.entries import ListReader, flat
from mathbio.check.labels import arranged
from mathbio.check.question import Question, question_for, reader_for, state_labels
from mathbio.check.slips import repair
from mathbio.check.verdict import Reading, UnreadableError, Verdict, judge, right, wrong
from mathbio.check.which_equilibrium import read_place
from mathbio.formulas.comparing import agreement, equal, gap_in, rank_of
from mathbio.formulas.sampling import Domain, measure, shown
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivative, derivatives
from mathbio.models.kinds import ODE, Map, require
from mathbio.text import names

_GENERATIONS, _LATER_GENERATIONS = range(6), (11, 40, 150, 1200)


def solution(model: Model, answer: Any, *, start: Any = None, assuming: Any = None) -> Verdict:
    """Mark a formula in time for each state. With no `start`, it must be the general solution.

    >>> import mathbio as mb
    >>> decay = mb.ODE("c' = -k*c")
    >>> mb.check.solution(decay, "c0 e^(-k t)", start={"c": "c0"}).correct
    True
    >>> mb.check.solution(decay, "e^(-k t)", start={"c": "c0"})
    ✗ Not yet. It satisfies the equation, but c starts at the wrong value.
    """
    require(model, "check.solution", Map, ODE)
    time = sp.Symbol(model.time)
    first = () if start is None else read_place(model, start, "start", strict=False)
    given = sorted(map(str, sp.Tuple(*first).free_symbols))
    known = dict.fromkeys([model.time, *model.parameter_names, *given, *model.states])
    reader = reader_for(model, known).changed(others="constants" if start is None else "refused")
    labels = state_labels(model)

    def mark(text: str, reading: Reading) -> Verdict:
        items = ListReader(reader, reading, labels, model.parameter_names).read(text)
        entries = arranged(flat(items), labels, reading)
        claims = [entry.value for entry in entries]
        if len(claims) != len(model.states) or sp.Tuple(*claims).has(*symbols(model.states)):
            wanted = names.listed(model.states)
            raise UnreadableError(f"Give {wanted} in terms of {time} and constants alone.")
        question = question_for(model, assuming, entries, reading)
        # A signed state may start from a negative value.
        starts = [
            value
            for state, value in zip(model.states, first, strict=False)
            if state in model.signed
        ]
        question.domain = replace(
            question.domain,
            signed=question.domain.signed
            | (
                {value for value in starts if value.is_Symbol} - set(symbols(model.parameter_names))
            ),
        )
        claims = [question.valued(claim) for claim in claims]

        def unsatisfied(claims: list[sp.Expr]) -> list[str]:
            return [s for i, s in enumerate(model.states) if not _satisfies(question, claims, i)]

        def misplaced(claims: list[sp.Expr]) -> list[str]:
            return [
                state
                for state, claim, value in zip(model.states, claims, first, strict=False)
                if not equal(claim, question.valued(value), *_at(question, sp.S.Zero))
            ]

        if failed := unsatisfied(claims):
            which = "" if len(claims) == 1 else f" for {names.listed(failed)}"
            advice = len(claims) == 1 and repair(
                entries[0].text,
                reader,
                lambda claim: not (unsatisfied([v := question.valued(claim)]) or misplaced([v])),
            )
            fallback = "Put it into both sides, and compare them."
            return wrong(f"It does not satisfy the equation{which}.", advice or fallback)
        if failed := misplaced(claims):
            return wrong(f"It satisfies the equation, but {failed[0]} starts at the wrong value.")
        for claim, value in zip(claims, first, strict=False):
            if gap := gap_in(claim, question.valued(value), *_at(question, sp.S.Zero)):
                return wrong(f"It is not a real number at the start when {shown(gap)}.")
        if start is None:
            constants = sorted(sp.Tuple(*claims).free_symbols - set(symbols(known)), key=str)
            rows = [derivatives([claim], constants) for claim in claims]
            if not constants or rank_of(rows, question.domain) < len(claims):
                return wrong("That is a solution, but not the general one: a constant is missing.")
            for state, claim in zip(model.states, claims, strict=True):
                if state in model.signed and _misses_a_sign(question, claim, constants):
                    return wrong(f"That is not general: {state} may start with either sign.")
        return right()

    return judge(answer, minding_decimals(mark))


def _at(question: Question, moment: sp.Expr) -> tuple[Domain, dict[sp.Symbol, sp.Expr]]:
    """The domain and the time, for a comparison at one moment."""
    return question.domain, {sp.Symbol(question.model.time): moment}


def _satisfies(question: Question, claims: list[sp.Expr], index: int) -> bool:
    time, side = sp.Symbol(question.model.time), question.rhs[index]
    states = dict(zip(question.states, claims, strict=True))
    if not isinstance(question.model, Map):
        return equal(derivative(claims[index], time), side, question.domain, states)
    after = claims[index].xreplace({time: time + 1})

    def holds(generation: int) -> bool | None:
        return agreement(after, side, question.domain, {time: sp.Integer(generation), **states})

    # A late generation may be too large to work out, which is no fault.
    return all(map(holds, _GENERATIONS)) and False not in map(holds, _LATER_GENERATIONS)


def _misses_a_sign(question: Question, claim: sp.Expr, constants: list[sp.Symbol]) -> bool:
    domain = replace(question.domain, signed=question.domain.signed | set(constants))
    values = measure(claim, domain.points(claim.free_symbols))[0]
    return not ((values > 0).any() and (values < 0).any())
