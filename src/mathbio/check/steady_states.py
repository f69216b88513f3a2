"""Mark a list of equilibria: each must be one, none may repeat, and none may be missing."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, islice
from typing import Any

import numpy as np
import sympy as sp

from mathbio.analysis import equilibria as analysis
from mathbio.analysis.steady import require_autonomous
from mathbio.check.classifying import can_be_called
from mathbio.check.decimals import EXACT_WANTED, nudged, rounds_to
from mathbio.check.entries import ListReader, flat, unwrapped
from mathbio.check.labels import arranged, note_unmarked
from mathbio.check.question import Question, question_for, reader_for, state_labels
from mathbio.check.reading import Entry, Reader
from mathbio.check.slips import repair
from mathbio.check.type_words import asserted
from mathbio.check.verdict import Reading, UnreadableError, Verdict, judge, right, wrong
from mathbio.check.which_equilibrium import Place, closed_forms, present, rest_equations, solves
from mathbio.formulas.comparing import equal
from mathbio.formulas.measure import precise
from mathbio.formulas.sampling import Domain, Points, count, each, first, measure, rounded_to
from mathbio.models.base import Model
from mathbio.models.kinds import ODE, Map

_TRIALS, _TRIALS_FOR_EACH_FORMULA = 6, 2
_CLOSE, _SAME_STATE = 0.05, 1e-9
_NONE = re.compile(
    r"(?i)\s*(there (is|are) )?(none|no (steady states?|fixed points?|equilibri(a|um)))\W*"
)


def equilibria(model: Model, answers: Any, *, assuming: Any = None) -> Verdict:
    """Mark a list of all the steady states or fixed points that have no negative coordinate.

    The model's `signed` states may be negative.

    Args:
        model: A map, ODE or delay equation. Leave out its parameters' values to ask for formulas.
        answers: Text such as `"0, K"` or `"(0, 0), (1, 1/a)"`, or a list of such texts.
        assuming: A condition that the parameters satisfy, such as `"a < 1"`.

    >>> import mathbio as mb
    >>> fishery = mb.ODE("N' = r*N*(1 - N/K) - E*N")
    >>> mb.check.equilibria(fishery, "0, K(r - E)/r").correct
    True
    >>> mb.check.equilibria(fishery, "0, K(1 + E/r)")
    ✗ Not yet. K(1 + E/r) is not a steady state. One sign is wrong.
    """
    require_autonomous(model, "check.equilibria")
    reader = reader_for(model, (*model.parameter_names, *model.states))

    def mark(text: str, reading: Reading) -> Verdict:
        if none := _NONE.fullmatch(text):
            reading.finish(r"\text{none}")
        typed = [] if none else _states(text, model, reader, reading)
        question = question_for(model, assuming, flat(typed), reading)
        places = [_place(question, entries) for entries in typed]
        faults = [
            _why_not(question, entries, reader)
            for entries, place in zip(typed, places, strict=True)
            if place is None
        ]
        found = [(_quoted(e), p) for e, p in zip(typed, places, strict=True) if p is not None]
        for (earlier, a), (later, b) in combinations(found, 2):
            if all(equal(x, y, question.domain) for x, y in zip(a, b, strict=True)):
                faults.append(f"{later} repeats {earlier}. List each {question.noun} once.")
        for entries, place in zip(typed, places, strict=True):
            for label in dict.fromkeys(n for e in entries for n in e.remarks if place):
                if not _is_apt(label, question, place):
                    faults.append(
                        f"{_quoted(entries)} is a {question.noun}, but for some or all parameter "
                        f"values it is not {label}."
                    )
        if faults:
            return wrong(*faults[:4])
        if missing := next(_missing(question, [place for _, place in found]), None):
            return wrong(f"At least one {question.noun} is missing.", _where_to_look(missing))
        negative = [
            text for text, place in found if not count(present(question, place, question.points))
        ]
        return right(" ".join(f"{text} is negative, so it is not needed." for text in negative))

    return judge(answers, mark)


def _states(text: str, model: Model, reader: Reader, reading: Reading) -> list[list[Entry]]:
    labels, size = state_labels(model, numbered=True), len(model.states)
    text = re.sub(r"(?i)\b(the )?origin\b(?!\s*[(=:])", f"({', '.join('0' * size)})", text)
    items = ListReader(reader, reading, labels, model.parameter_names, types=True).read(text)
    if any(str(name) in model.states for e in flat(items) for name in e.value.free_symbols):
        raise UnreadableError("Give each value in terms of the parameters alone.")
    if size == 1:
        typed = [label for entry in flat(items) for label in entry.labels]
        note_unmarked([label for label in typed if labels.slot(label) is None], reading)
        return [[entry] for entry in flat(items)]
    items = unwrapped(items)
    if all(isinstance(item, Entry) and item.labels for item in items):
        points: list[list[Entry]] = [[]]
        for entry in items:
            if len(arranged(points[-1], labels, reading)) == size:
                points.append([])
            points[-1].append(entry)
        items = points
    elif all(isinstance(item, Entry) for item in items):
        items = [items]
    states = [arranged(flat([item]), labels, reading) for item in items]
    if any(len(state) != size for state in states):
        form = f"({', '.join(model.states)})"
        raise UnreadableError(f"Write each one as {form}, with commas between them.")
    return states


def _is_apt(label: str, question: Question, place: Any) -> bool:
    if not (
        isinstance(question.model, Map | ODE) and count(present(question, place, question.points))
    ):
        raise UnreadableError(f"Leave out the word {label[:30]}, and give the values alone.")
    return can_be_called(question, place, asserted(label))


def _quoted(entries: list[Entry]) -> str:
    joined = ", ".join(entry.text for entry in entries)
    return f"({joined})" if len(entries) > 1 else joined


def _place(question: Question, entries: list[Entry]) -> Place | None:
    """The equilibrium that the entries give, exactly or as rounded decimals."""
    place = tuple(question.valued(entry.value) for entry in entries)
    if solves(question, place):
        return place
    for state in () if question.free else _computed(question.model):
        true = tuple(map(sp.Float, state))
        if all(
            rounds_to(entry.text, value)
            or (exact == 0 if value.is_zero else equal(exact, value, Domain()))
            for entry, exact, value in zip(entries, place, true, strict=True)
        ) and any(rounds_to(e.text, v) for e, v in zip(entries, true, strict=True)):
            return true
    return None


def _why_not(question: Question, entries: list[Entry], reader: Reader) -> str:
    place = tuple(question.valued(entry.value) for entry in entries)
    problem = f"{_quoted(entries)} is not a {question.noun}."
    state = dict(zip(question.states, place, strict=True))
    exact = all(coordinate.is_Symbol or coordinate in (0, 1) for coordinate in place)
    if exact and any(e.xreplace(state).has(sp.nan, sp.zoo) for e in rest_equations(question)):
        return f"{problem} The model has no value there."
    if len(place) == 2 and solves(question, place[::-1]):
        order = f"Give its coordinates in the order {', '.join(question.model.states)}."
        return f"{problem} {'Check its labels.' if entries[0].labels else order}"
    if isinstance(question.model, Map) and solves(question, place, tuple(question.rhs)):
        return f"{problem} It makes the next generation zero, and not equal to this one."
    for index, entry in enumerate(entries):

        def fits(formula: sp.Expr, index: int = index) -> bool:
            changed = (*place[:index], question.valued(formula), *place[index + 1 :])
            return formula != 0 and _nearly_solves(question, changed) and solves(question, changed)

        if advice := repair(entry.text, reader, fits):
            return f"{problem} {advice}"
    if not question.free and all(coordinate.is_Rational for coordinate in place):
        values = [float(coordinate) for coordinate in place]
        if any(np.allclose(values, state, _CLOSE, 0) for state in _computed(question.model)):
            return f"{problem} It is close: give it exactly, or rounded to three or more figures."
    if (
        question.free
        and any(nudged(entry.text) for entry in entries)
        and _is_close(question, place)
    ):
        return f"{problem} {EXACT_WANTED}"
    return f"{problem} Put it back into the model to see what is left over."


def _is_close(question: Question, place: Place) -> bool:
    points = first(question.points, 40)
    values = [measure(coordinate, points)[0] for coordinate in place]
    others = ([measure(c, points)[0] for c in other] for other in closed_forms(question))
    return any(np.isclose(values, other, _CLOSE, 0).all(axis=0).mean() > 0.5 for other in others)


def _nearly_solves(question: Question, place: Place) -> bool:
    """A quick look in floats, which spares most repairs the full test."""
    points = first(question.points, 40)
    state = {s: measure(c, points)[0] for s, c in zip(question.states, place, strict=True)}
    results = [measure(equation, {**points, **state}) for equation in rest_equations(question)]
    return all(np.any(abs(value) <= 100 * doubt) for value, doubt in results)


@lru_cache(maxsize=512)
def _computed(model: Model) -> list[list[float]]:
    return [list(point.state.values()) for point in analysis.equilibria(model)]


def _missing(question: Question, places: list[Place]) -> Iterator[list[float]]:
    """Equilibria that the solver finds, at some parameter values, and the answer lacks."""
    for point in _trials(question):
        given = [[float(measure(coordinate, point)[0]) for coordinate in p] for p in places]
        for state in _computed(question.model_at(point)):
            there = {**point, **dict(zip(question.states, map(precise.mpf, state), strict=True))}
            # One that exists only as a limit, as 0 does for x ln x, may be left out.
            defined = all(
                np.isfinite(float(measure(e, there)[0])) for e in rest_equations(question)
            )
            if defined and not any(np.allclose(values, state, _SAME_STATE, 0) for values in given):
                yield state


def _trials(question: Question) -> Iterator[Points]:
    """Ordinary parameter values, then some at which each equilibrium with a formula is present."""

    def some(points: Points, number: int) -> Iterator[Points]:
        return each(rounded_to(6, first(points, number)))

    yield from islice(some(question.points, _TRIALS), _TRIALS if question.free else 1)
    for place in closed_forms(question) if question.free else ():
        yield from some(present(question, place, question.points), _TRIALS_FOR_EACH_FORMULA)


def _where_to_look(state: list[float]) -> str:
    if not any(state):
        return "Did you divide by something that can be zero? Factorise instead."
    if not all(state):
        return "Go through every way of making one factor in each equation zero."
    return "Check that you have solved every factor, and taken every root."
