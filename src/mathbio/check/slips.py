"""Recognise the usual slips in a wrong formula, and say so without showing the right one."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import sympy as sp

from mathbio.check.decimals import EXACT_WANTED, nudged, rounds_to
from mathbio.check.reading import Entry, Reader
from mathbio.check.verdict import UnreadableError
from mathbio.formulas.comparing import equal, gap_in, matches
from mathbio.formulas.sampling import Domain, chosen, count, first, in_whole_steps, measure, shown
from mathbio.text.answers import answer_tokens

_MOST_REPAIRS = 200
_POINTS, _SAME_RATIO = 30, 1e-9  # for a quick look in floats
_CLOSE, _CLOSE_IF_ROUNDED = 0.02, 0.05
SIGN = "Check the sign."


def agrees(entry: Entry, expected: sp.Expr, domain: Domain) -> bool:
    """Whether the entry is the expected formula or, if that is a number, its decimal."""
    if expected.is_number and expected.is_real and rounds_to(entry.text, expected):
        return True
    return matches(entry.value, expected, domain)


def slip(entry: Entry, expected: sp.Expr, reader: Reader, domain: Domain) -> str:
    """A sentence on how a wrong entry differs from the expected formula, or nothing."""
    if equal(entry.value, expected, domain):
        gap = gap_in(entry.value, expected, domain)
        return f"It is not a real number at {shown(gap)}, where the answer is." if gap else ""
    points = domain.points(entry.value.free_symbols | expected.free_symbols)
    points = in_whole_steps(points, expected, domain)
    points = first(chosen(points, np.isfinite(measure(expected, points)[0])), _POINTS)
    true = measure(expected, points)[0]

    def ratios(formula: sp.Expr) -> np.ndarray:
        usable = count(points) and formula.free_symbols <= set(points)
        return measure(formula, points)[0] / true if usable else np.array([np.nan])

    def ratio(formula: sp.Expr) -> float:
        """The constant by which the formula is a multiple of the expected one, or else NaN."""
        usual = np.median(found := ratios(formula))
        return float(usual) if np.allclose(found, usual, _SAME_RATIO, 0) else np.nan

    def fits(formula: sp.Expr) -> bool:
        quick = abs(ratio(formula) - 1) < _SAME_RATIO or expected == 0
        return quick and equal(formula, expected, domain)

    factor = ratio(entry.value)
    if fits(-entry.value):
        return SIGN
    if nudged(entry.text) and np.median(abs(ratios(entry.value) - 1)) < _CLOSE_IF_ROUNDED:
        return EXACT_WANTED
    if abs(factor - 1) < _CLOSE:
        return f"It is close, but not exact{'' if expected.is_number else ' for every value'}."
    if mended := repair(entry.text, reader, fits):
        return mended
    if expected.is_number:
        return ""
    if entry.value != 0 and fits(1 / entry.value):
        return "A fraction is upside down."
    return "A numerical factor is wrong." if np.isfinite(factor) and factor else ""


def repair(text: str, reader: Reader, fits: Callable[[sp.Expr], bool]) -> str:
    """Try small changes to the text, and name the kind of one that makes it fit."""
    for changed, advice in islice(_changes(text), _MOST_REPAIRS):
        try:
            if fits(reader.formula(changed)):
                return advice
        except UnreadableError:
            continue
    return ""


def _changes(text: str) -> Iterator[tuple[str, str]]:
    tokens = answer_tokens(text)
    yield f"-({text})", SIGN
    one_sign = "One sign is wrong."
    for token in tokens:
        before, after = text[: token.position], text[token.position + 1 :]
        if token.kind in ("+", "-"):
            yield f"{before}{'-' if token.kind == '+' else '+'}{after}", one_sign
        elif token.kind == "(":
            yield f"{before}(-{after}", one_sign
    yield f"-{text}", one_sign
    for inner in re.finditer(r"\([^()]*[-+−][^()]*\)", text):
        yield f"{text[: inner.start()]}(-{inner[0]}){text[inner.end() :]}", SIGN

    brackets = "A pair of brackets is missing: see how far each /, ^ and product reaches."
    for begin, opening in enumerate(tokens):
        depth = 0
        for last in range(begin, len(tokens) - 1) if opening.kind not in "+*/^)" else ():
            depth += (tokens[last].kind == "(") - (tokens[last].kind == ")")
            if depth < 0:
                break
            if last > begin and depth == 0 and tokens[last].kind in ("name", "number", ")"):
                start, end = opening.position, tokens[last + 1].position
                yield f"{text[:start]}({text[start:end]}){text[end:]}", brackets
