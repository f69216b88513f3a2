"""Decide whether two formulas are the same, as the marker would, each way round."""

from typing import Any

import numpy as np
import sympy as sp

from mathbio.errors import AnalysisError, ParameterError
from mathbio.formulas.comparing import agreement, gap_in, plain
from mathbio.formulas.conditions import counterexample, target_of
from mathbio.formulas.sampling import Domain, EmptyDomainError, is_condition, truth
from mathbio.symbolic.formulas import as_formula

_NOTHING_TO_COMPARE = "The two cannot be compared: they are hardly ever both real."


def same(first: Any, second: Any, assuming: Any = None) -> bool:
    """Whether two formulas, matrices, tuples or conditions agree when their names are positive.

    Each may be text or SymPy. Points where `assuming` fails are passed over. Elsewhere, if one
    formula is real the other must equal it, and conditions must agree on their boundaries too.

    >>> import mathbio as mb
    >>> mb.symbolic.same("(2 - gamma)/gamma", "2/gamma - 1"), mb.symbolic.same("1/3", "0.333")
    (True, False)
    >>> mb.symbolic.same("abs(1 - r) < 1", "r < 2")
    True
    >>> mb.symbolic.same("sqrt((1 - x)^2)", "1 - x", assuming="x < 1")
    True
    """
    premise = sp.true if assuming is None else plain(as_formula(assuming))
    if not is_condition(premise):
        raise ParameterError('assuming must be a condition, such as "r > 1".')
    try:
        with np.errstate(all="ignore"):
            return _same(plain(as_formula(first)), plain(as_formula(second)), Domain(premise))
    except EmptyDomainError:
        raise AnalysisError("The two cannot be compared: assuming hardly ever holds.") from None


def _same(first: Any, second: Any, domain: Domain) -> bool:
    if _shape(first) or _shape(second):
        return _shape(first) == _shape(second) and all(
            _same(a, b, domain) for a, b in zip(first, second, strict=True)
        )
    if is_condition(first) != is_condition(second):
        return False
    ways = (first, second), (second, first)
    if is_condition(first):
        names = first.free_symbols | second.free_symbols
        points = domain.points(names)
        if not np.any(truth(first, points) * truth(second, points)):
            raise AnalysisError(_NOTHING_TO_COMPARE)
        return not any(counterexample(a, target_of(b), names, domain) for a, b in ways)
    agreed = agreement(first, second, domain)
    if agreed is None:
        raise AnalysisError(_NOTHING_TO_COMPARE)
    return agreed and not any(gap_in(a, b, domain) for a, b in ways)


def _shape(formula: Any) -> tuple[int, ...] | None:
    if isinstance(formula, sp.MatrixBase):
        return (len(formula),) if formula.cols == 1 else formula.shape
    return (len(formula),) if isinstance(formula, sp.Tuple) else None
