"""Work out which equilibrium a question is about, as a formula in its free parameters."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.analysis.conservation import changes
from mathbio.analysis.equilibria import equilibria
from mathbio.analysis.steady import without_delays
from mathbio.check.entries import ListReader, flat
from mathbio.check.labels import arranged
from mathbio.check.question import Question, reader_for, state_labels
from mathbio.check.reading import part_of_question
from mathbio.check.sealing import unsealed
from mathbio.check.verdict import Reading, as_text
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.comparing import plain
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.sampling import Points, chosen, count, each, measure
from mathbio.models.arguments import every_state
from mathbio.models.base import Model
from mathbio.roots.cases import Case
from mathbio.roots.verify import satisfies
from mathbio.symbolic.closed_forms import solutions

Place = tuple[sp.Expr, ...]

_POINTS_TO_SOLVE_AT = 12
_SAME_BRANCH = 1e-3  # how near a decimal at= must be to the equilibrium that it stands for


def rest_equations(question: Question) -> tuple[sp.Expr, ...]:
    model = question.model
    return tuple(question.valued(without_delays(model, c)) for c in changes(model))


def present(question: Question, place: Place, points: Points, least: float = 0) -> Points:
    """The points at which every coordinate is real and, unless it is signed, at least `least`."""
    floors = [-np.inf if state in question.domain.signed else least for state in question.states]
    values, doubts = zip(*(measure(coordinate, points) for coordinate in place), strict=True)
    real = np.all(
        [
            np.isfinite(value) & (value >= floor)
            for value, floor in zip(values, floors, strict=True)
        ],
        axis=0,
    )
    # A value that is nearly all cancellation has too few digits left to test.
    clear = np.all([abs(v) >= doubt for v, doubt in zip(values, doubts, strict=True)], axis=0)
    return chosen(points, real & clear if np.any(real & clear) else real)


def solves(question: Question, place: Place, equations: tuple[sp.Expr, ...] = ()) -> bool:
    """Whether it is an equilibrium wherever it is not negative or, failing that, is real."""
    points = present(question, place, question.points)
    points = points if count(points) else present(question, place, question.points, -np.inf)
    equations = equations or rest_equations(question)
    for point in islice(each(points), _POINTS_TO_SOLVE_AT if question.free else 1):
        state = {s: measure(c, point)[0] for s, c in zip(question.states, place, strict=True)}
        for equation in equations:
            value, doubt = measure(equation, {**point, **state})
            undefined = value != value
            if not (satisfies(equation, {**point, **state}) if undefined else abs(value) <= doubt):
                return False
    return count(points) > 0


def existence(question: Question, place: Place) -> list[Any]:
    """Conditions for the place to be real, and negative only in states that are signed."""
    return [
        sp.Ge(
            sp.Abs(c, evaluate=False) if state in question.domain.signed else c, 0, evaluate=False
        )
        for state, c in zip(question.states, place, strict=True)
        if c != 0
    ]


def closed_forms(question: Question) -> list[Place]:
    """Formulas for the equilibria that can be free of negative coordinates, if SymPy finds any."""
    found = _solved(rest_equations(question), question.states)
    real = [place for place in found if not sp.Tuple(*place).has(sp.I, sp.nan, sp.zoo)]
    return [p for p in real if count(present(question, p, question.points)) and solves(question, p)]


@lru_cache(maxsize=128)
def _solved(equations: tuple[sp.Expr, ...], states: tuple[sp.Symbol, ...]) -> tuple[Place, ...]:
    def work() -> tuple[Place, ...]:
        found = solutions(Case(equations, states))
        return tuple(dict.fromkeys(tuple(solution[s] for s in states) for solution in found))

    try:
        return within_seconds(limits.ALGEBRA_SECONDS / 5, work) or ()
    except AnalysisError:
        return ()


def read_place(model: Model, at: Any, argument: str = "at", strict: bool = True) -> Place:
    """A state given as text, a number, a list, a dictionary or an `Equilibrium`."""
    at = unsealed(getattr(at, "state", at))
    if isinstance(at, Mapping):
        at = list(every_state(at, model.states, argument).values())
    reader = reader_for(model, (*model.states, *model.parameter_names))
    reader = reader if strict else reader.changed(others="names")
    place: list[sp.Expr] = []
    with part_of_question(f"{argument}="):
        for part in map(unsealed, at if isinstance(at, list | tuple | sp.Tuple) else [at]):
            if isinstance(part, sp.Expr):
                place.append(plain(part))
            else:
                entries = flat(ListReader(reader).read(as_text(part)))
                labels = state_labels(model, numbered=True)
                if all(
                    entry.labels and labels.slot(entry.labels[0]) is not None for entry in entries
                ):
                    entries = arranged(entries, labels, Reading())
                place += [entry.value for entry in entries]
    if len(place) != len(model.states):
        raise ParameterError(f"{argument}= needs one value for each of {', '.join(model.states)}.")
    return tuple(place)


def equilibrium_at(question: Question, at: Any) -> Place | None:
    """The equilibrium that `at` names, or the only positive one. None if there is no such thing.

    Numbers stand for the branch that passes through them at the model's own parameter values.
    """
    if at is None:
        found = closed_forms(question) if question.free else _numerical(question)
        least = float(np.finfo(float).tiny)
        positive = [p for p in found if count(present(question, p, question.points, least))]
        return positive[0] if len(positive) == 1 else None
    given = read_place(question.model, at)
    place = tuple(question.valued(coordinate) for coordinate in given)
    if solves(question, place):
        return place
    held = Question(question.model, None)
    found = closed_forms(question) if question.free else _numerical(question)
    near = [p for p in found if all(map(_is_close, map(held.valued, p), map(held.valued, given)))]
    return near[0] if len(near) == 1 else None


def required_equilibrium(question: Question, at: Any) -> Place:
    if (place := equilibrium_at(question, at)) is not None:
        return place
    if at is None:
        raise ParameterError(f'Say which {question.noun} is meant, as in at="K" or at="(1, 0)".')
    raise ParameterError(f"The question's at= is not a {question.noun} for all parameter values.")


def _is_close(a: sp.Expr, b: sp.Expr) -> bool:
    return bool(a.is_number and a.is_real and b.is_number and abs(a - b) <= _SAME_BRANCH * abs(a))


def _numerical(question: Question) -> list[Place]:
    return [
        tuple(sp.Float(value) if value else sp.S.Zero for value in point.state.values())
        for point in equilibria(question.model)
    ]
