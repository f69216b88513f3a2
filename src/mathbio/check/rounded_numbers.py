"""Compare an answer with numbers that the question supplies, to so many figures."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from mathbio.check.decimals import as_decimal
from mathbio.check.entries import ListReader, flat, note_units
from mathbio.check.keys import read_key
from mathbio.check.lists import mark_in_order
from mathbio.check.reading import Entry, Reader
from mathbio.check.slips import SIGN
from mathbio.check.units import conflicts, is_percentage
from mathbio.check.verdict import Reading, UnreadableError, Verdict, judge, wrong
from mathbio.errors import ParameterError
from mathbio.models.arguments import as_count
from mathbio.text.vocabulary import Vocabulary

# Half a unit in the last figure, and 2% more for an expected value that is itself rounded.
_ALLOWED_IF_EXACT, _ALLOWED = 0.5 + 1e-9, 0.51
_CLOSE = 0.05


def number(
    answer: Any,
    expected: Any,
    *,
    figures: int = 3,
    labels: str | Iterable[str] | None = None,
    unit: str = "",
    proportion: bool = False,
) -> Verdict:
    """Mark a number, or a list of them, as right to so many significant `figures`.

    Args:
        answer: What the student typed. A unit is allowed, and is not otherwise marked.
        expected: The right values, which may have labels as in `expression`.
        figures: How many significant figures must be right.
        labels: Labels to use instead, as in `"a or lowest, b or highest"`.
        unit: The unit wanted, such as `"days"`, so that one at odds with it is wrong.
        proportion: Whether the values are parts of a whole, so that 75% means 0.75 and not 75.

    >>> import mathbio as mb
    >>> mb.check.number("0.368", "1/e").correct, mb.check.number(0.37, "1/e").correct
    (True, False)
    >>> mb.check.number("b = 1.41, a = 2.72", "a = sqrt(2), b = e")
    ✗ Not yet. Check which value goes with which label.
    """
    figures = as_count(figures, "figures", 1)
    key = read_key(expected, labels, [], e_may_be_a_name=False)
    if not all(getattr(value, "is_number", False) and value.is_real for value in key.values):
        raise ParameterError("number needs real numbers. For a formula, use check.expression.")
    percentages = any(is_percentage(entry.unit) for entry in key.entries)

    exact = all(entry.text and as_decimal(entry.text) is None for entry in key.entries)
    near = partial(_near, figures=figures, allowed=_ALLOWED_IF_EXACT if exact else _ALLOWED)

    def value_of(form: Entry) -> float:
        value = float(form.value)
        if is_percentage(form.unit) and proportion:
            return value / 100
        if is_percentage(form.unit) and not percentages and 0 < abs(value) <= 1:
            raise UnreadableError(
                f"{form.text}% could be meant as {value:g} or {value / 100:g}. Leave out the %."
            )
        return value

    def fits(entry: Entry, true: Any) -> bool:
        return all(near(value_of(form), float(true)) for form in (entry, *entry.steps))

    def advice(entry: Entry, true: Any) -> str:
        form = next(f for f in (entry, *entry.steps) if not fits(replace(f, steps=()), true))
        which = f"Each side of = or ≈ must be right, and {form.text} is not. " * bool(entry.steps)
        return which + _advice(form, value_of(form), float(true), figures)

    def mark(text: str, reading: Reading) -> Verdict:
        items = ListReader(
            Reader(Vocabulary([])), reading, key.labels, single=len(key.entries) == 1
        ).read(text)
        forms = [replace(f, steps=()) for entry in flat(items) for f in (entry, *entry.steps)]
        for entry in flat(items):
            units = {form.unit for form in (entry, *entry.steps)} - {""}
            percent = not proportion and entry.steps and any(map(is_percentage, units))
            if percent or any(conflicts(one, other) for one in units for other in units):
                raise UnreadableError("Give each value in one unit only.")
        if odd := next((form.unit for form in forms if conflicts(form.unit, unit)), None):
            return wrong(f"The unit wanted is {unit}, and not {odd}.")
        note_units((f for f in forms if not (proportion and is_percentage(f.unit))), reading)
        return mark_in_order(items, key, fits, advice, reading)

    return judge(answer, mark)


def _near(given: float, true: float, figures: int, allowed: float = _ALLOWED) -> bool:
    if not true:
        return not given
    decade = 10.0 ** math.floor(math.log10(abs(true)))
    unit = decade * 10.0 ** (1 - figures)
    # Below a power of ten the figures are ten times finer, so 9.5 is not 10 to two of them.
    return abs(given - true) <= allowed * unit and abs(given) >= decade - allowed * unit / 10


def _advice(form: Entry, given: float, true: float, figures: int) -> str:
    if _near(-given, true, figures):
        return SIGN
    if (
        is_percentage(form.unit)
        and given == float(form.value)
        and _near(given / 100, true, figures)
    ):
        raise UnreadableError(f"It was read as {given:g}. Give a decimal or a fraction, with no %.")
    if any(_near(given * 10.0**power, true, figures) for power in range(-12, 13) if power):
        return (
            f"Read as {given:.6g}, its digits are right, but not its power of ten. Check the units."
        )
    if abs(given - true) < _CLOSE * abs(true):
        return f"It is close, but not right to {figures} significant figure{'s' * (figures > 1)}."
    return f"It was read as {given:.6g}."
