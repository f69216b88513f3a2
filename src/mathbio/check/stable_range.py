"""Mark a condition for stability, and find parameter values at which a wrong one fails."""

from contextlib import suppress
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from mathbio.analysis.linear import jury_conditions
from mathbio.analysis.steady import require_autonomous
from mathbio.check.derivatives import slope_at
from mathbio.check.question import Question, reader_for
from mathbio.check.ranges import beyond_the_domain, rounded_end
from mathbio.check.sentences import STABILITY, Claim, ConditionReader, only_subject
from mathbio.check.subjects import require_named, without_subject
from mathbio.check.verdict import Reading, Verdict, judge, right, wrong
from mathbio.check.which_equilibrium import Place, existence, required_equilibrium
from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.boundaries import boundaries
from mathbio.formulas.conditions import Target, counterexample
from mathbio.formulas.sampling import Points, chosen, count, each, first, truth
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivatives
from mathbio.models.kinds import ODE, Map

_TOPIC = STABILITY | {"exists", "positive"}
_ORDINARY_POINTS = 2000


def stability(model: Model, answer: Any, *, at: Any = None, assuming: Any = None) -> Verdict:
    """Mark the condition for an equilibrium to exist, with no negative coordinate, and be stable.

    Args:
        model: A map or an ODE. Its `signed` states may be negative.
        answer: A condition on the parameters, or `always` or `never`.
        at: The equilibrium, as in `"K"` or `"(1, 1/a)"`. By default, the only positive one.
        assuming: What the student may take for granted, such as `"r > 1"`.

    >>> import mathbio as mb
    >>> ricker = mb.Map("N' = N*exp(r*(1 - N/K))")
    >>> mb.check.stability(ricker, "|1 - r| < 1", at="K").correct
    True
    >>> mb.check.stability(ricker, "r > 0", at="K")
    ✗ Not yet. At r = 5 your condition holds, but the fixed point is unstable.
    """
    require_autonomous(model, "check.stability", Map, ODE)
    for name, value in model.params.items():
        if value < 0 and name not in model.signed:
            raise ParameterError(
                f"Parameters must be positive: write {name}'s sign in the model, or list it in "
                "signed=."
            )
    subject = only_subject(lambda: _true_condition(model, at, assuming, []).deciding_names())
    reader = ConditionReader(reader_for(model, model.parameter_names), _TOPIC, subject, True)

    def mark(text: str, reading: Reading) -> Verdict:
        named, text = without_subject(text, model)
        claims = reader.read(text, reading)
        stated = [claim.entry.value for claim in claims]
        truly = _true_condition(model, at, assuming, stated)
        require_named(named, truly.question, truly.place)
        for claim in claims:
            whose = "your condition" if len(claims) == 1 else claim.entry.text
            if fault := truly.fault_in(claim, whose, reader):
                return wrong(fault)
        question = truly.question
        remarks = [beyond_the_domain(stated[0], question.domain)]
        if sp.Tuple(*stated).has(sp.Le, sp.Ge):
            remarks.append("At a boundary of stability, though, linearisation decides nothing.")
        if np.all(truly.exists(question.points) < 0):
            remarks.append(
                f"The {question.noun} is never real and non-negative. If its states may be "
                "negative, the model needs signed=."
            )
        return right(*remarks)

    return judge(answer, mark)


class _Condition:
    """Where the question's equilibrium exists and is stable."""

    def __init__(self, question: Question, at: Any) -> None:
        place = required_equilibrium(question, at)
        self.question, self.place, self.present = question, place, existence(question, place)
        self.decaying = [sp.Gt(m, 0, evaluate=False) for m in _margins(question, place)]
        # Any answer would pass wherever nothing is decided.
        ordinary = first(question.points, _ORDINARY_POINTS)
        unclear = chosen(ordinary, self.stable(ordinary) == 0)
        if count(unclear) > count(ordinary) / 100 and all(
            self.stable(point) == 0 for point in islice(each(unclear), 3)
        ):
            raise AnalysisError(
                f"Linearisation does not decide this {question.noun}'s stability for all parameter "
                "values. Narrow them with assuming=, or eliminate a state if a total is conserved."
            )

    def exists(self, points: Points, ties: bool = False) -> Any:
        return reduce(np.minimum, (truth(part, points, -1, ties) for part in self.present), 1)

    def stable(self, points: Points, ties: bool = False) -> Any:
        """It is 0 where linearisation is silent at a state that exists."""
        decays = (truth(part, points) for part in self.decaying)
        return reduce(np.minimum, decays, self.exists(points, ties))

    def deciding_names(self) -> set[sp.Symbol]:
        points = first(self.question.points, _ORDINARY_POINTS)
        found = {
            name
            for name in self.question.free
            if np.any(self.stable(points) * self.stable({**points, name: points[name][::-1]}) < 0)
        }
        return found or set(self.question.free)

    def fault_in(self, claim: Claim, whose: str, reader: ConditionReader) -> str:
        question, noun = self.question, self.question.noun

        def region(points: Points, ties: bool = False) -> Any:
            # Where the state does not exist, it may be called unstable or left out.
            stable = self.stable(points, ties)
            return -stable * (self.exists(points, ties) > 0) if claim.opposite else stable

        factors = [factor for part in self.decaying for factor in sp.Mul.make_args(part.lhs)]
        edges = [*boundaries(*self.present), *(f for f in factors if f.free_symbols)]
        target = Target(region, lambda point: region(point, ties=True), edges)
        stated = question.valued(claim.entry.value)
        found = counterexample(stated, target, question.free, question.domain)
        if found is None:
            return ""
        if claim.opposite == found.claimed:
            clash = f"{'holds' if found.claimed else 'fails'}, but the {noun} is stable"
        elif claim.opposite:
            clash = f"fails, but the {noun} is unstable"
        elif self.exists(found.point, ties=True) < 0:
            clash = f"holds, but the {noun} is negative or does not exist"
        else:
            clash = f"holds, but the {noun} is unstable"
        rounded = rounded_end(claim.entry, found, target, reader, question.points)
        return f"{found.where} {whose} {clash}. {rounded}".strip()


def _true_condition(model: Model, at: Any, assuming: Any, claims: list[Any]) -> _Condition:
    if len(model.params) < len(model.parameter_names):
        return _Condition(Question(model, assuming, claims), at)
    # Every parameter has a value. Unless the claim names one that matters, it is about them all.
    with suppress(AnalysisError, ParameterError):
        narrow = _Condition(Question(model, assuming, claims), at)
        if np.ptp(narrow.stable(narrow.question.points)) == 2 or not model.params:
            return narrow
    return _Condition(Question(model, assuming, symbols(model.parameter_names)), at)


def jacobian_at(question: Question, place: Place) -> sp.Matrix:
    size, state = len(place), dict(zip(question.states, place, strict=True))
    slopes = derivatives(question.rhs, question.states)
    return sp.Matrix(size, size, [slope_at(slope, state) for slope in slopes])


def _margins(question: Question, place: Place) -> list[sp.Expr]:
    """Formulas that are all positive exactly when every small disturbance dies away."""
    matrix = jacobian_at(question, place)
    size = matrix.rows
    # Stand-ins keep SymPy from multiplying out the entries.
    general = sp.Matrix(size, size, lambda i, j: sp.Dummy() if matrix[i, j] != 0 else 0)
    entries = {symbol: entry for symbol, entry in zip(general, matrix, strict=True) if symbol != 0}
    if isinstance(question.model, Map):
        margins = list(jury_conditions(general).values())
    else:  # Routh and Hurwitz
        p = dict(enumerate(general.charpoly(sp.Dummy()).all_coeffs()))
        hurwitz = sp.Matrix(size, size, lambda i, j: p.get(2 * j - i + 1, 0))
        margins = [p[size], *(hurwitz[:n, :n].det(method="berkowitz") for n in range(1, size))]
    return [sp.sympify(margin).xreplace(entries) for margin in margins]
