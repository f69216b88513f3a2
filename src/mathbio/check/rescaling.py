"""Mark a nondimensionalisation, by the chain rule."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from mathbio.check.decimals import minding_decimals
from mathbio.check.definitions import (
    Definitions,
    read_statements,
    reader_with_new_names,
    solve_definitions,
    starting_values,
)
from mathbio.check.equations import require_kind, typeset_equations
from mathbio.check.keys import premise
from mathbio.check.question import reader_for
from mathbio.check.reading import left_side, part_of_question
from mathbio.check.sealing import unsealed
from mathbio.check.verdict import Reading, Verdict, judge, right, wrong
from mathbio.formulas.comparing import equal, gap_in, rank_of
from mathbio.formulas.sampling import Domain, measure, shown
from mathbio.models.base import Model, symbols
from mathbio.models.calculus import derivative, derivatives
from mathbio.models.kinds import ODE, Map, require
from mathbio.text import names


def scaling(model: Model, answer: Any, *, given: str = "", assuming: Any = None) -> Verdict:
    """Mark a change of variables together with the equations that it leads to.

    The question may supply either half as `given`. If it supplies neither, the answer must leave
    as few parameters as rescaling can.

    >>> import mathbio as mb
    >>> fishery = mb.ODE("N' = r*N*(1 - N/K) - h")
    >>> mb.check.scaling(fishery, "n = N/K; tau = r t; c = h/(r K); n' = n(1 - n) - c").correct
    True
    >>> mb.check.scaling(fishery, "N = K n; tau = r t; c = h/K", given="n' = n(1 - n) - c").correct
    False
    """
    require(model, "check.scaling", Map, ODE)
    model_reader = reader_for(model)
    with part_of_question("given="):
        supplied = read_statements(model_reader.plain(unsealed(given))) if given else []
    assumed = Domain(premise(assuming, model_reader), frozenset(symbols(model.signed)))

    def mark(text: str, reading: Reading) -> Verdict:
        typed = read_statements(model_reader.plain(text))
        statements = [*supplied, *typed]
        reader = reader_with_new_names(model, supplied, statements)
        typeset_equations(typed, reader, reading)
        starts = map(reader.vocabulary.find, starting_values(model, statements))
        old = [*model_reader.vocabulary.known, *filter(None, starts)]
        equations = [
            (found, reader.formula(s)) for left, s in statements if (found := left_side(left))
        ]
        relations = [(left, side) for left, side in statements if not left_side(left)]
        definitions = solve_definitions(relations, reader, set(symbols(old)))
        if not equations:
            return wrong("Give the scaled equations too, as in n' = ...")

        for left, _ in equations:
            require_kind(left, model)
        states = [reader.formula(left.state) for left, _ in equations]
        sides = [side for _, side in equations]
        times = [reader.formula(left.time) for left, _ in equations if left.time]
        if len(set(times)) > 1:
            return wrong("Use the same time in every equation.")
        used = sp.Tuple(*states, *sides, *times).free_symbols
        if undefined := sorted(map(str, used - set(definitions) - set(symbols(old)))):
            return wrong(f"Define {names.listed(undefined)} in terms of the original names.")
        if fault := next(_faults(model, definitions, states, sides, times, assumed), None):
            return wrong(fault)

        chosen = {reader.vocabulary.find(left) for left, _ in supplied} & {
            str(new) for new, value in definitions.items() if value.has(*symbols(model.states))
        }
        if unused := sorted(chosen - set(map(str, states)), key=str):
            return wrong(f"Give the equation for {unused[0]}, as the question defines it.")
        groups = _parameters(model, definitions, sides)
        if any(left_side(left) for left, _ in supplied) or len(groups) <= _fewest(model):
            return right()
        if not supplied:
            return wrong(
                "That is consistent, but fewer parameters will do. Name each group that is left."
            )
        constants = [definitions[new] for new in _parameters(model, definitions, [*definitions])]
        absorbed = groups & sp.Tuple(*constants).free_symbols
        if absorbed:
            left_over = names.listed(sorted(map(str, absorbed)))
            return wrong(f"That is consistent, but {left_over} should no longer appear.")
        return right()

    return judge(answer, minding_decimals(mark))


def _faults(
    model: Model,
    definitions: Definitions,
    states: list[sp.Expr],
    sides: list[sp.Expr],
    times: list[sp.Expr],
    assumed: Domain,
) -> Iterator[str]:
    time, originals = sp.Symbol(model.time), symbols(model.states)
    clocks = [new for new, value in definitions.items() if value.has(time) and new not in states]
    clock = (times or clocks or [time])[0]
    pace = derivative(definitions.get(clock, clock), time)
    if isinstance(model, Map) and (pace != 1 or clocks):
        yield "A map counts generations, so its time cannot be scaled."
    forwards = measure(pace, assumed.points(pace.free_symbols))[0] > 0
    if pace.has(time, *originals) or not forwards.any():
        yield f"{clock} must be a positive multiple of {time}."
    meanings = [definitions.get(state, state) for state in states]
    slopes = [derivatives([meaning], originals) for meaning in meanings]
    if len(set(states)) != len(originals) or rank_of(slopes, assumed) < len(originals):
        yield f"Give one scaled variable and equation for each of {', '.join(model.states)}."
    for name in sorted(sp.Tuple(*sides).free_symbols - {*states, clock}, key=str):
        if definitions.get(name, name).has(time, *originals):
            yield f"{name} varies, so it cannot stay in the scaled equations."

    for state, meaning, slope, side in zip(states, meanings, slopes, sides, strict=True):
        if isinstance(model, Map):
            true = meaning.xreplace(dict(zip(originals, model.rhs.values(), strict=True)))
        else:
            flows = [d * rate for d, rate in zip(slope, model.rhs.values(), strict=True)]
            true = sp.Add(*flows, derivative(meaning, time)) / pace
        if not equal(side, true, assumed, definitions):
            advice = (
                "Substitute the definitions into it, and compare it with the model term by term."
            )
            if pace != 1 and any(equal(side, true * pace**n, assumed, definitions) for n in (1, 2)):
                advice = "Check the factor that comes from changing the time variable."
            yield f"The equation for {state} does not follow from the definitions. {advice}"
    for state, meaning in zip(states, meanings, strict=True):
        gap = gap_in(meaning, sp.Add(*originals), assumed) if model.signed else None
        if gap and any(gap.get(name, 0) < 0 for name in assumed.signed):
            yield f"{state} is not a real number at {shown(gap)}."


def _parameters(model: Model, definitions: Definitions, sides: list[sp.Expr]) -> set[sp.Symbol]:
    variables = symbols((*model.states, model.time))
    return {n for n in sp.Tuple(*sides).free_symbols if not definitions.get(n, n).has(*variables)}


def _fewest(model: Model) -> int:
    """The number of parameters, less one for each independent change of units that alters them."""
    states, time = symbols(model.states), sp.Symbol(model.time)
    # An exponent has no units, and the units of the other parameters can depend on it.
    powers = sp.Tuple(*(power.exp for power in sp.Tuple(*model.rhs.values()).atoms(sp.Pow)))
    pure = {
        n for exponent in powers if not exponent.has(time, *states) for n in exponent.free_symbols
    }
    parameters = [name for name in symbols(model.parameter_names) if name not in pure]
    scaled = [*parameters, *states, *([] if isinstance(model, Map) else [time])]
    points = {n: values[:120:3] for n, values in Domain().points([*scaled, time]).items()}
    points |= {name: 0.3 + 0.137 * index for index, name in enumerate(sorted(pure, key=str))}
    blocks = []
    for state, side in zip(states, model.rhs.values(), strict=True):
        # Changing units by these small factors must leave the equation as it was.
        terms = [
            n * derivative(side, n) + side * (int(n == time) - int(n == state)) for n in scaled
        ]
        blocks.append(np.array([measure(term, points)[0] for term in terms]).T)
    matrix = np.concatenate(blocks)
    matrix = matrix[np.isfinite(matrix).all(axis=1)]
    matrix /= np.maximum(abs(matrix).max(axis=1, keepdims=True), 1e-300)
    units = matrix[:, len(parameters) :]
    return len(pure) + int(
        np.linalg.matrix_rank(matrix, tol=1e-9) - np.linalg.matrix_rank(units, tol=1e-9)
    )
