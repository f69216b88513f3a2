"""Read the definitions in a change of variables, whichever way round they are written."""

import re
from typing import Any

import sympy as sp

from mathbio.check.question import reader_for
from mathbio.check.reading import Reader, left_side, split
from mathbio.check.verdict import UnreadableError
from mathbio.errors import ParameterError
from mathbio.formulas.comparing import equal
from mathbio.formulas.sampling import Domain
from mathbio.models.base import Model
from mathbio.symbolic.rescaling import invert
from mathbio.text import names
from mathbio.text.grammar import RESERVED
from mathbio.text.vocabulary import Vocabulary

Definitions = dict[sp.Symbol, sp.Expr]


def read_statements(text: str) -> list[tuple[str, str]]:
    text = re.sub(r"(?i)\b(let|set|put|take|define|so|giv(es|ing)|to get)\b:?", ";", text)
    pieces = [piece.replace(":=", "=").partition("=") for piece in split(text)]
    if not all(equals for _, equals, _ in pieces):
        raise UnreadableError("Write definitions and equations, as in n = N/K; n' = n(1 - n).")
    return [(left.strip(), side.strip()) for left, _, side in pieces]


def starting_values(model: Model, statements: list[tuple[str, str]]) -> list[str]:
    """Names such as N0, which may serve as scales unless they are given a definition."""
    defined = {left.replace("_", "") for left, _ in statements}
    starts = {f"{form}0" for state in model.states for form in (state, state.lower())} - defined
    typed = names.canonical(" ".join(map(" ".join, statements))).replace("_", "")
    return sorted(name for name in starts if name in typed)


def reader_with_new_names(
    model: Model, supplied: list[tuple[str, str]], statements: list[tuple[str, str]]
) -> Reader:
    """Knows the new names too. A small letter is its species, unless it is a scaled variable."""
    sides = [side for left, _ in statements if (side := left_side(left))]
    scaled = [name for side in sides for name in (side.state, side.time) if name]
    plain = reader_for(model).vocabulary
    aliases = {short: name for short, name in plain.aliases.items() if short not in scaled}
    others = [left.strip("\u2062") for left, _ in statements]
    others += [word for _, side in supplied for word in re.findall(r"\w+", side)]
    new = [
        names.canonical(n) for n in others if n.isidentifier() and n not in (*aliases, *RESERVED)
    ]
    if "e" not in [left for left, _ in statements]:
        new = [name for name in new if name != "e"]
    known = dict.fromkeys([*plain.known, *scaled])
    for name in (*new, *starting_values(model, statements)):
        known |= {} if names.find(name, known) else {name: None}
    time = next((side.time for side in sides if side.time), model.time)
    varying = [side.state for side in sides]
    return Reader(Vocabulary(known, "symbols", aliases, varying, time))


def solve_definitions(
    relations: list[tuple[str, str]], reader: Reader, old: set[Any]
) -> Definitions:
    """Each new name in terms of the old, whichever way round it was written."""
    waiting = [(reader.formula(left), reader.formula(side)) for left, side in relations]
    found: Definitions = {}
    while waiting:
        waiting.sort(key=lambda pair: len(sp.Tuple(*pair).free_symbols - old - set(found)))
        left, side = waiting.pop(0)
        new = sorted(sp.Tuple(left, side).free_symbols - old - set(found), key=str)
        if len(new) > 1:
            raise UnreadableError(f"{names.listed(map(str, new))} need a definition each.")
        if not new and not equal(left, side, Domain(), found):
            raise UnreadableError(f"{left} already has a meaning. Give a new quantity a new name.")
        if new:
            try:
                value = side if left == new[0] else invert(sp.S.Zero, left - side, new[0])
            except ParameterError:
                value = sp.nan
            if value.has(new[0], sp.nan, sp.zoo) or value == 0:
                raise UnreadableError(f"Define {new[0]} by a formula, as in {new[0]} = ...")
            # A number in place of a name could make SymPy work out a tower of powers.
            found[new[0]] = value.xreplace({k: v for k, v in found.items() if not v.is_number})
    return found
