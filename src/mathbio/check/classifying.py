"""Mark the type of an equilibrium, given in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.analysis.equilibria import Equilibrium, classified
from mathbio.analysis.stability import margins
from mathbio.analysis.steady import Steady, require_autonomous, state_box
from mathbio.check.question import Question
from mathbio.check.stable_range import jacobian_at
from mathbio.check.subjects import require_named, without_subject
from mathbio.check.type_words import asserted, typeset_words, with_implied
from mathbio.check.verdict import Reading, Verdict, judge, right, wrong
from mathbio.check.which_equilibrium import Place, present, required_equilibrium
from mathbio.errors import AnalysisError
from mathbio.formulas.sampling import (
    Points,
    chosen,
    count,
    each,
    joined,
    measure,
    near_zeros,
    rounded_to,
    shown,
    truth,
)
from mathbio.models.base import Model
from mathbio.models.kinds import ODE, Map

_STABILITY = {"stable", "unstable", "semi-stable", "non-hyperbolic"}
_CONTRADICTIONS = (
    {"stable", "unstable"}, {"monotone", "oscillatory"}, {"node", "spiral"}, {"node", "saddle"},
)  # fmt: skip
_DISTINCT = (
    1e-4  # the least gap between eigenvalues, beside their size, that floats can be trusted on
)


@dataclass(frozen=True)
class _Case:
    """The type at some parameter values: what must be said of it, and all that may be."""

    needed: set[str]
    true: set[str]
    point: Points


def kind(model: Model, answer: Any, *, at: Any = None, assuming: Any = None) -> Verdict:
    """Mark a type, such as `stable spiral`. It must say all that holds for every parameter value.

    >>> import mathbio as mb
    >>> hunt = mb.ODE("n' = n*(1 - p); p' = a*p*(n - 1)")
    >>> mb.check.kind(hunt, "a saddle point", at="(0, 0)").correct
    True
    >>> mb.check.kind(hunt, "unstable", at="(0, 0)")
    ✗ Not yet. That is true, but say more: which type is it?
    """
    require_autonomous(model, "check.kind", Map, ODE)

    def mark(text: str, reading: Reading) -> Verdict:
        named, text = without_subject(text, model)
        said = asserted(text)
        reading.finish(typeset_words(said))
        claim = with_implied(said)
        question = Question(model, assuming)
        place = required_equilibrium(question, at)
        require_named(named, question, place)
        cases = _cases(question, place)
        needed = set.intersection(*(case.needed for case in cases))
        if not needed:
            raise AnalysisError("The type depends on the parameters. Narrow them with assuming=.")
        if any(pair <= claim for pair in _CONTRADICTIONS):
            return wrong("These words contradict each other.")
        if refuting := [case for case in cases if not claim <= case.true]:
            if len(refuting) < len(cases):
                where = shown(refuting[0].point)
                return wrong(f"That is so for some parameter values, but not at {where}.")
            if claim & _STABILITY and all(claim & _STABILITY <= case.true for case in cases):
                return wrong("The stability is right, but not the type.", _advice(model, True))
            return wrong(_advice(model, False))
        claim |= {"spiral"} if "oscillatory" in claim else set()
        on_a_line = len(place) == 1 and not isinstance(model, Map)
        if needed <= claim or (on_a_line and needed == {"non-hyperbolic"} and claim & _STABILITY):
            return right()
        more = "which type is it?" if claim & _STABILITY else "is it stable?"
        if len(place) == 1 and claim & _STABILITY and isinstance(model, Map):
            more = "are orbits near it monotone or oscillatory?"
        return wrong(f"That is true, but say more: {more}")

    return judge(answer, mark)


def can_be_called(question: Question, place: Place, words: set[str]) -> bool:
    """Whether the words are true of the equilibrium, for all parameter values."""
    return all(with_implied(words) <= case.true for case in _cases(question, place))


def _cases(question: Question, place: Place) -> list[_Case]:
    """Each type that occurs, with parameter values that give it."""
    points = question.points
    edges = near_zeros((c for c in place if c.free_symbols), points)
    points = rounded_to(3, joined(points, *edges) if question.free else chosen(points, [0]))
    points = present(question, place, chosen(points, truth(question.domain.premise, points) > 0))
    if not count(points):
        raise AnalysisError(
            f"The question's {question.noun} is negative, or does not exist. If its states may be "
            "negative, give the model signed=."
        )
    cases = []
    for point in each(chosen(points, _examples(question, place, points))):
        model = question.model_at(point)
        state = np.array([float(measure(coordinate, point)[0]) for coordinate in place])
        found = classified(Steady(model), state, state_box(model, None))
        needed = with_implied(asserted(found.kind))
        cases.append(_Case(needed, needed | _also_true(question, place, point, found), point))
    # A borderline that only some points fall on is an accident of rounding.
    return [case for case in cases if "non-hyperbolic" not in case.needed] or cases


def _also_true(question: Question, place: Place, point: Points, found: Equilibrium) -> set[str]:
    """What may truly be said of an equilibrium, besides its type."""
    values, discrete = found.eigenvalues, isinstance(question.model, Map)
    if len(place) == 1 and not discrete:
        by_signs = _by_signs(question, place, point) if found.stable is None else found.kind
        words = {by_signs, "source"} if by_signs == "unstable" else {by_signs}
        linear = "degenerate" if found.stable is None else "hyperbolic"
        return words | {"node", "monotone", linear}
    if np.isnan(values).any():
        return set()
    borderline = "hyperbolic" in found.kind or found.stable is None
    swings = values.imag.any() or (discrete and (values.real < 0).any())
    facts = {
        "oscillatory" if swings else "monotone": True,
        "degenerate" if borderline else "hyperbolic": True,
        "source": not borderline and (margins(values, discrete) > 0).all(),
        "superstable": discrete and not values.any(),
    }
    if len(place) == 2 and not borderline:
        a, b, c, d = jacobian_at(question, place)
        repeated, *scalar = (_vanishes(f, point) for f in ((a - d) ** 2 + 4 * b * c, b, c))
        facts |= {"star" if all(scalar) else "degenerate": repeated}
    return {word for word, holds in facts.items() if holds}


def _vanishes(formula: sp.Expr, point: Points) -> bool:
    value, doubt = measure(formula, point)
    return bool(abs(value) <= doubt)


def _examples(question: Question, place: Place, points: Points) -> list[int]:
    """Sort the points by their eigenvalues in floats, and pick the first two of each group."""
    entries, doubts = np.array([
        np.broadcast_arrays(*measure(entry, points)) for entry in jacobian_at(question, place)
    ]).swapaxes(0, 1)  # fmt: skip
    values = np.linalg.eigvals(
        np.nan_to_num(entries, posinf=0, neginf=0).T.reshape(-1, *[len(place)] * 2)
    )
    margin = margins(values, isinstance(question.model, Map))
    # Near a tie between eigenvalues, or beside a far larger entry, rounding decides the type.
    gaps = abs(values[:, :, None] - values[:, None, :]) + np.diag([np.inf] * len(place))
    clear = gaps.min(axis=(1, 2)) > _DISTINCT * abs(values).max(axis=1)
    clear &= abs(margin).min(axis=1) > 100 * doubts[:: len(place) + 1].max(axis=0)
    powers = [
        measure(power.exp, points)[0]
        for power in sp.Tuple(*question.rhs).atoms(sp.Pow)
        if not power.exp.has(*question.states)
    ]
    clear &= np.isfinite(entries).all(axis=0) & np.all(np.abs(powers) < limits.EXPONENT, axis=0)
    clear[0] = True
    signs = np.sum([margin > 0, values.imag > 0, values.real < 0], axis=2).T
    groups = np.unique(signs, axis=0, return_inverse=True)[1].ravel()
    return sorted(i for group in set(groups) for i in np.flatnonzero(clear & (groups == group))[:2])


def _by_signs(question: Question, place: Place, point: Points) -> str:
    """On a line, the direction of flow on each side decides what linearisation cannot."""
    there, state = measure(place[0], point)[0], question.states[0]
    step = (abs(there) or 1) / 10**6
    below, above = (measure(question.rhs[0], {**point, state: there + s})[0] for s in (-step, step))
    if below * above > 0:
        return "semi-stable"
    return "stable" if above < 0 else "unstable"


def _advice(model: Model, stability_is_right: bool) -> str:
    if len(model.states) == 1:
        return "Find the sign and size of the derivative there."
    if stability_is_right:
        return "Are the eigenvalues real or complex, and do they all grow or all decay?"
    return "Look again at the trace and determinant of the Jacobian there."
