"""When a decimal may stand for an exact value."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from mathbio.check.verdict import Reading, Verdict, wrong
from mathbio.text.handwriting import DECIMAL

_WRITTEN = re.compile(rf"([-+]?{DECIMAL})(?:(?:[eE]|[×*·⋅]10(?:\^|\*\*)?)\(?([-+]?\d{{1,3}})\)?)?")
_LEAST_FIGURES = 3
_SIMPLE_DENOMINATOR = 30
_SOLVER_ERROR = 1e-12  # beyond twelve figures a computed decimal carries this
EXACT_WANTED = "It is close, but not exact. An exact value is wanted, so do not round."


def as_decimal(text: str) -> Decimal | None:
    """The digits of a number written as 0.976, 9.76e-1 or 9.76×10^-1, and None for a formula."""
    text = re.sub("10(?=[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹])", "10^", "".join(text.split()))
    found = _WRITTEN.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-"))
    if not found or re.search(r"[×*·⋅]10\d", text):
        return None
    return Decimal(f"{found[1]}e{found[2] or 0}")


def rounds_to(text: str, true: Any) -> bool:
    """Whether the text is a decimal of three or more figures, and is `true` correctly rounded."""
    if (decimal := as_decimal(text)) is None:
        return False
    _, digits, exponent = decimal.as_tuple()
    allowed = max(0.5 * float(Decimal(1).scaleb(int(exponent))), _SOLVER_ERROR * abs(float(true)))
    close = abs(float(decimal) - float(true)) <= allowed * (1 + 1e-9)
    return len(digits) >= _LEAST_FIGURES and close


def nudged(text: str) -> list[str]:
    """The text with each decimal in turn moved up, and down, by one in its last place."""
    changed = []
    for found in re.finditer(r"(?<![\w.])\d*\.(\d+)", text):
        if len(found[0].replace(".", "").lstrip("0")) > 1:
            step = Decimal(1).scaleb(-len(found[1]))
            moved = (Decimal(found[0]) + step, Decimal(found[0]) - step)
            changed += [f"{text[: found.start()]}{m:f}{text[found.end() :]}" for m in moved]
    return changed


def minding_decimals(mark: Callable[[str, Reading], Verdict]) -> Callable[[str, Reading], Verdict]:
    """The same marking, which also says when a wrong answer's only fault is 0.333 for 1/3."""

    def as_fraction(decimal: re.Match[str]) -> str:
        simple = Fraction(decimal[0]).limit_denominator(_SIMPLE_DENOMINATOR)
        rounded = simple != Fraction(decimal[0]) and rounds_to(decimal[0], simple)
        return f"({simple})" if rounded else decimal[0]

    def careful(text: str, reading: Reading) -> Verdict:
        verdict = mark(text, reading)
        exact = re.sub(r"(?<![\w.])\d*\.\d{2,12}(?![\d.]|[eE][-+]?\d)", as_fraction, text)
        if verdict.status == "wrong" and exact != text and mark(exact, Reading()):
            return wrong(EXACT_WANTED)
        return verdict

    return careful
