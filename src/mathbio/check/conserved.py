"""Mark the quantities that a model conserves."""

import re
from dataclasses import replace
from typing import Any

import sympy as sp

from mathbio.analysis.conservation import conservation_laws
from mathbio.check.decimals import minding_decimals
from mathbio.check.entries import ListReader, flat
from mathbio.check.labels import note_unmarked
from mathbio.check.question import Question, reader_for
from mathbio.check.reading import Entry, Reader, cut, split
from mathbio.check.slips import repair
from mathbio.check.verdict import Reading, UnreadableError, Verdict, judge, right, wrong
from mathbio.formulas.comparing import equal, rank_of
from mathbio.models.base import Model
from mathbio.models.calculus import derivatives
from mathbio.models.kinds import ODE, require
from mathbio.models.reactions import Reactions, net_changes
from mathbio.text import names

# What a conserved quantity is said to equal: a word for constant, or a name of the student's own.
_TOTAL = re.compile(
    r"(?i:(?:an? )?const(?:ant|\.)?\w?|conserved|fixed|total\b[\w ]*)"
    r"|(?:[^\W\d]|[A-Z]T)(?:_\w+|\d|[₀₁₂₃]|tot(?:al)?|\(0\))?\u2062?"
)
_DERIVATIVE_IS_ZERO = re.compile(r"(?:d/dt\s*([(\[].*[)\]])|d\s*(\(.*\))\s*/dt|(\(.*\))')\s*=\s*0")
_ONLY_LINEAR = "Only linear laws are asked for, and a model may conserve other quantities too."


def conservation(model: Model, answer: Any, *, assuming: Any = None) -> Verdict:
    """Mark a full set of independent linear laws, or one conserved quantity of a model with none.

    Where there are linear laws, only those are asked for. Any other must be right, if it is given.

    >>> import mathbio as mb
    >>> enzyme = mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2")
    >>> mb.check.conservation(enzyme, "e + c = e0, s + c + p = s0").correct
    True
    >>> mb.check.conservation(enzyme, "E + C")
    ✗ Not yet. That is conserved, but there is at least one more independent law.
    """
    require(model, "check.conservation", ODE)

    reader = reader_for(model)

    def mark(text: str, reading: Reading) -> Verdict:
        if text.lower().strip(". ") == "none":
            reading.finish(r"\text{none}")
            if isinstance(model, Reactions) and not _laws(model):
                return right(_ONLY_LINEAR)
            return wrong("The question asks for a quantity whose derivative is zero.")
        entries = [
            e for piece in split(reader.plain(text)) for e in _quantities(piece, reader, reading)
        ]
        reading.finish(r",\ ".join(entry.latex for entry in entries))
        question = Question(model, assuming, [entry.value for entry in entries])

        def gradient(quantity: sp.Expr) -> tuple[sp.Expr, ...]:
            return derivatives([question.valued(quantity)], question.states)

        def conserved(quantity: sp.Expr) -> bool:
            flows = [d * side for d, side in zip(gradient(quantity), question.rhs, strict=True)]
            drift = derivatives([quantity], [sp.Symbol(model.time)])[0]
            return equal(sp.Add(*flows[1:], drift), -flows[0], question.domain)

        def rank(quantities: list[sp.Expr]) -> int:
            return rank_of([gradient(quantity) for quantity in quantities], question.domain)

        for entry in entries:
            if rank([entry.value]) == 0:
                return wrong(f"{entry.text} does not depend on {names.listed(model.states)}.")
            if not conserved(entry.value):
                advice = repair(entry.text, reader.changed(others="symbols"), conserved)
                advice = advice if "sign" in advice else ""  # brackets can mimic a weight
                fallback = "Differentiate it, and see which terms fail to cancel."
                return wrong(f"{entry.text} is not conserved.", advice or fallback)
        claims = [entry.value for entry in entries]
        if rank(claims) < len(claims):
            return wrong("These are conserved, but one of them follows from the others.")
        if rank([*claims, *(laws := _laws(model))]) > len(claims):
            those = "That is" if len(claims) == 1 else "Those are"
            return wrong(f"{those} conserved, but there is at least one more independent law.")
        return right(_ONLY_LINEAR if laws else "One such quantity is all that is asked for.")

    return judge(answer, minding_decimals(mark))


def _quantities(piece: str, reader: Reader, reading: Reading) -> list[Entry]:
    if found := _DERIVATIVE_IS_ZERO.fullmatch(piece):
        piece = next(filter(None, found.groups()))
    sides = cut(piece, r"=|:|\b(?:is|are)\b")[::2]
    if len(sides) == 1:
        entries = flat(ListReader(reader, Reading(notes=reading.notes)).read(piece))
        if not any(e.steps or e.unit or e.comparison != sp.true for e in entries):
            note_unmarked((label for entry in entries for label in entry.labels), reading)
            return entries
        sides = []
    totals = [
        s for s in sides if _TOTAL.fullmatch(s) and not reader.vocabulary.find(s.strip("\u2062"))
    ]
    rest = [reader.changed(others="symbols").entry(side) for side in sides if side not in totals]
    if not 0 < len(rest) < 3:
        raise UnreadableError("Give each law as a sum, such as A + B, or as A + B = constant.")
    for entry in rest:
        reader.note(entry, reading)
    varying = [
        entry
        for entry in rest
        if entry.value.free_symbols & set(map(sp.Symbol, reader.vocabulary.known))
    ]
    if totals or len(varying) < len(rest):
        reading.notes.append("What each total equals is not marked.")
    if len(rest) == 1 or len(varying) == 1:
        return varying or rest
    left, other = rest
    text, latex = f"{left.text} - ({other.text})", rf"{left.latex} - \left({other.latex}\right)"
    return [replace(left, text=text, value=left.value - other.value, latex=latex)]


def _laws(model: Model) -> list[sp.Expr]:
    """A scheme's laws are those that hold whatever its rate constants."""
    if not isinstance(model, Reactions):
        return conservation_laws(model)
    return [row.dot(sp.symbols(list(model.states))) for row in net_changes(model).T.nullspace()]
