"""Equilibria and cycles as formulas. Either all are found, or none is returned."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.analysis.conservation import changes
from mathbio.analysis.cycles import checked_period
from mathbio.analysis.steady import require_autonomous, without_delays
from mathbio.errors import AnalysisError, NotIsolatedError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.measure import Point, measure_precisely, precise
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivative
from mathbio.models.kinds import Map
from mathbio.roots.cases import Case, hide_functions, split, vanishing_factors
from mathbio.roots.verify import satisfies
from mathbio.symbolic.formulas import tidy

Solution = dict[sp.Symbol, sp.Expr]

_ADVICE = "Give the parameters values, and use the numerical function of the same name."


def equilibria(model: Model) -> list[dict[str, sp.Expr]]:
    """Formulas for all the equilibria, shortest first, or an error if any has no closed form.

    Negative solutions are kept, and so are those that are real only for some parameter values.
    A fractional power is taken to have a positive base. Parameters are taken to be unrelated, and
    positive unless given a negative value or left without one in a ratio of polynomials.

    >>> import mathbio as mb
    >>> mb.symbolic.equilibria(mb.Map("N' = gamma*N/(1 + N^2)"))
    [{'N': 0}, {'N': sqrt(gamma - 1)}, {'N': -sqrt(gamma - 1)}]
    """
    require_autonomous(model, "symbolic.equilibria")
    return _solve(model, [without_delays(model, change) for change in changes(model)], [])


def cycles(model: Map, period: int) -> list[dict[str, sp.Expr]]:
    """Formulas for the points that lie on orbits of exactly this period.

    >>> import mathbio as mb
    >>> first, second = mb.symbolic.cycles(mb.Map("x' = r*x*(1 - x)"), 2)
    >>> (first["x"] + second["x"]).simplify()
    (r + 1)/r
    """
    require_autonomous(model, "symbolic.cycles", Map)
    period, states = checked_period(period), symbols(model.states)

    def returns() -> list[list[sp.Expr]]:
        image, found = states, []
        for _ in range(period):
            now = dict(zip(states, image, strict=True))
            image = tuple(side.xreplace(now) for side in model.rhs.values())
            found.append([after - before for after, before in zip(image, states, strict=True)])
        return found

    found = within_seconds(limits.ALGEBRA_SECONDS / 5, returns)
    if found is None:
        raise AnalysisError(f"The formulas grow too long. {_ADVICE}")
    return _solve(model, found[-1], [found[d - 1] for d in range(1, period) if period % d == 0])


def _solve(
    model: Model, equations: Sequence[sp.Expr], unwanted: Sequence[Sequence[sp.Expr]]
) -> list[dict[str, sp.Expr]]:
    states = symbols(model.states)

    def work() -> list[Solution]:
        # In one dimension, the shorter cycles are factors that need no formula of their own.
        shorter = [e for system in unwanted for e in system] if len(states) == 1 else []
        skipped = [factor for e in shorter for factor in vanishing_factors(e, states) or ()]
        found = solutions(Case(tuple(equations), states), skipped)
        return _genuine(list(found), equations, unwanted, _trials(model))

    found = within_seconds(limits.ALGEBRA_SECONDS / 2, work)
    if found is None:
        raise AnalysisError(f"No closed form was found in the time allowed. {_ADVICE}")
    tidied = [{state.name: tidy(solution[state]) for state in states} for solution in found]
    return sorted(tidied, key=lambda s: (sum(v != 0 for v in s.values()), len(str(s)), str(s)))


def solutions(whole: Case, skipped: Sequence[sp.Expr] = ()) -> Iterator[Solution]:
    for case in split(whole, skipped):
        if not case.free:
            solution: Solution = {}
            for unknown, formula in case.solved:
                solution[unknown] = formula.xreplace(solution)
            yield solution
            continue
        if not case.equations:
            raise NotIsolatedError(
                f"The solutions are not isolated: {case.free[0]} can take a range of values."
            )
        equations = list(case.equations)
        if len(case.free) > 1 and all(e.is_polynomial(*case.free) for e in equations):
            equations = sp.groebner(equations, *case.free, order="lex").exprs
            if equations == [1]:
                continue
        lone = [
            (e, u) for e in equations for u in case.free if e.free_symbols & set(case.free) == {u}
        ]
        if not lone:
            raise _no_closed_form(equations[0])
        equation, unknown = min(lone, key=lambda pair: sp.count_ops(pair[0]))
        for value in _isolate(equation, unknown):
            others = (sp.simplify(e.xreplace({unknown: value})) for e in equations if e != equation)
            free = tuple(symbol for symbol in case.free if symbol != unknown)
            yield from solutions(Case(tuple(others), free, ((unknown, value), *case.solved)))


def _isolate(equation: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    """Solve a polynomial in the unknown, or in one function of it that can be undone."""
    hidden: dict[sp.Expr, sp.Dummy] = {}
    masked = hide_functions(equation, hidden).as_numer_denom()[0]
    shown = {dummy: original for original, dummy in hidden.items()} | {unknown: unknown}
    holders = [symbol for symbol, part in shown.items() if part.has(unknown) and masked.has(symbol)]
    if not holders:
        return []
    if len(holders) == 1:
        polynomial, part = sp.Poly(masked, holders[0]), shown[holders[0]]
        roots = sp.roots(polynomial, trig=not polynomial.free_symbols_in_domain)
        values = [root.xreplace(shown) for root in roots]
        if sum(roots.values()) == polynomial.degree():
            if part == unknown:
                return values
            if undone := _undo(part, unknown, values):
                return [root for inner in undone for root in _isolate(inner, unknown)]
    return _balance(equation, unknown)


def _balance(equation: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    """Solve a*x^m = b*x^n, whatever the powers."""
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(equation, force=True)):
        coefficient, power = term.as_independent(unknown, as_Add=False)
        exponent = sp.simplify(unknown * derivative(power, unknown) / power)
        coefficients[exponent] = coefficients.get(exponent, 0) + coefficient * power.subs(
            unknown, 1
        )
    if len(coefficients) != 2 or sp.Tuple(*coefficients).has(unknown):
        raise _no_closed_form(equation)
    (m, a), (n, b) = coefficients.items()
    return [sp.S.Zero, (-b / a) ** (1 / (m - n))]


def _no_closed_form(equation: sp.Expr) -> AnalysisError:
    shown = f" for {equation} = 0".replace("**", "^") if len(str(equation)) < 100 else ""
    return AnalysisError(f"No closed form was found{shown}. {_ADVICE}")


def _undo(part: sp.Expr, unknown: sp.Symbol, values: Sequence[sp.Expr]) -> list[sp.Expr] | None:
    """Simpler equations that say `part` equals each of the values."""
    if isinstance(part, sp.exp):
        return [part.args[0] - sp.log(value) for value in values]
    if isinstance(part, sp.log):
        return [part.args[0] - sp.exp(value) for value in values]
    if part.is_Pow and not part.exp.has(unknown):
        return [part.base - value ** (1 / part.exp) for value in values]
    if part.is_Pow and not part.base.has(unknown):
        return [part.exp - sp.log(value) / sp.log(part.base) for value in values]
    return None


def _trials(model: Model) -> list[Solution]:
    """Positive parameter values, then some of either sign, which x' = r + x^2 needs."""
    random, parameters = np.random.default_rng(0), symbols(model.parameter_names)
    trials = [
        {p: sp.Float(10 ** random.normal(0, width), 70) for p in parameters}
        for width in np.repeat([0.5, 1.5, 4], 60 if parameters else 1)
    ]
    rational = all(side.is_rational_function() for side in model.rhs.values())
    signed = [p for p in parameters if model.params.get(p.name, 0 if rational else 1) <= 0]
    return trials + [
        trial | {p: trial[p] * int(random.choice([-1, 1])) for p in signed}
        for trial in (trials[::3] if signed else ())
    ]


def _genuine(
    candidates: Sequence[Solution],
    equations: Sequence[sp.Expr],
    unwanted: Sequence[Sequence[sp.Expr]],
    trials: Sequence[Solution],
) -> list[Solution]:
    """Drop repeats, and formulas that never give a real root, by trying many parameter values."""
    kept: list[Solution] = []
    for solution in candidates:
        for trial in trials:
            point = _real_point(solution, trial)
            if point is None or not all(satisfies(e, point) for e in equations):
                continue
            repeats = [[unknown - formula for unknown, formula in other.items()] for other in kept]
            if not any(all(_holds(e, point) for e in system) for system in (*unwanted, *repeats)):
                kept.append(solution)
            break
    return kept


def _holds(equation: sp.Expr, point: Point) -> bool:
    measured = measure_precisely(equation, point)
    return bool(measured and abs(measured[0]) <= 1e-40 * measured[1])


def _real_point(solution: Solution, trial: Solution) -> Point | None:
    point = {parameter: precise.mpf(value) for parameter, value in trial.items()}
    values = {}
    for unknown, formula in solution.items():
        if measured := measure_precisely(formula, point):
            values[unknown] = measured[0]
            continue
        # Cardano's formula reaches real roots by way of complex numbers.
        if not any(power.exp == sp.Rational(1, 3) for power in formula.atoms(sp.Pow)):
            return None
        real, imaginary = formula.xreplace(trial).evalf(precise.dps).as_real_imag()
        if not (real.is_finite and abs(imaginary) <= 1e-40 * abs(real)):
            return None
        values[unknown] = precise.mpf(real)
    return point | values
