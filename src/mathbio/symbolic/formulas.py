"""Accept a formula in any form, and tidy one without taking for ever."""

from typing import Any

import sympy as sp

from mathbio import limits
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import exact
from mathbio.models.arguments import as_number
from mathbio.text.meaning import parse


def as_formula(given: Any) -> Any:
    """SymPy from text, SymPy, a number, or a list of those."""
    if isinstance(given, str):
        return parse(given)
    if isinstance(given, sp.MatrixBase):
        return given.as_immutable()
    if isinstance(given, sp.Basic):
        return given
    if isinstance(given, list | tuple):
        return sp.Tuple(*map(as_formula, given))
    return exact(as_number(given, "A formula that is not text or SymPy"))


def tidy(expression: sp.Expr) -> sp.Expr:
    """The shortest of a few equivalent forms, taking names as positive unless signs matter."""
    names = [] if expression.has(sp.Abs, sp.sign, sp.Max, sp.Min) else expression.free_symbols
    positive = {s: sp.Symbol(s.name, positive=True) for s in names if s.is_real is None}

    def shortest() -> sp.Expr:
        assumed = expression.xreplace(positive)
        simple = sp.simplify(assumed)
        by_term = sp.Add(*map(sp.factor, sp.Add.make_args(assumed)))
        forms = [by_term, simple, sp.factor(simple), sp.expand(simple), assumed]
        return min(forms, key=sp.count_ops)

    best = within_seconds(limits.ALGEBRA_SECONDS / 5, shortest)
    if best is None or (best.has(sp.I) and not expression.has(sp.I)):  # Keep sqrt(-r) as it is.
        return expression
    return best.xreplace({v: k for k, v in positive.items()})
