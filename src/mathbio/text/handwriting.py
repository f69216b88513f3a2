"""Put the habits of handwriting, phones and LaTeX into one spelling, before an answer is parsed."""

import re
import unicodedata
from collections.abc import Callable

from mathbio.errors import EquationError
from mathbio.text.grammar import FUNCTIONS
from mathbio.text.latex import from_latex

NAME = r"[^\W\d]\w*"
DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = rf"(?<![\w.])({DECIMAL})"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾"
_RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
_VULGAR = "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_POWERS_OF_TEN = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9}
_LOOKALIKES = str.maketrans(
    {chr(0xFF00 + code): chr(0x20 + code) for code in range(1, 95)}
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("′’‘ʹ´", "'")
    | dict.fromkeys("~≃≅", "≈")
    | {"∗": "*", "⩽": "≤", "⩾": "≥", "∧": " and ", "∨": " or ", "∊": "∈", "∆": "Δ", "\r": ""}
)

_REFUSED = {
    "#": "Leave out the # and what follows it, since nothing in an answer goes unread.",
    r"\d[·∙⋅]\d(?!0\s*[\^⁰¹²³⁴⁵⁶⁷⁸⁹⁻])": (
        "A raised dot between digits could be a decimal point or a product. Type . or *."
    ),
    rf"\d\s*[{_VULGAR}]": "A whole number before a fraction is ambiguous. Put + or * between them.",
}


def _spelled_out(found: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", found[0]).replace("−", "-").replace("⁄", "/")


# Each pattern is replaced in turn.
_HABITS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"\b(?:np|sp|math|numpy|sympy)\.(?=[a-z])": "",
    r"_\(?-(\d)\)?": r"m\1",  # k_-1 is km1
    r"_\((\w+)\)": r"_\1",
    r"_\(([^()]*)\)": r"[\1]",
    "ₜ₊₁": "[t+1]",
    "ₜ": "_t",
    r"\blog_?(?:10|₁₀)(?![\d.])(?=\s*[\w(\u2062])": "log10 ",
    r"\blog(?:_2|₂)(?![\d.])": "log2 ",
    r"\blog_e\b": "ln ",
    rf"[{_RAISED}]*[{_RAISED_LETTERS}][{_RAISED}{_RAISED_LETTERS}]*": (
        lambda found: f"^({_spelled_out(found)})"
    ),
    f"[{_VULGAR}]": lambda found: f"({_spelled_out(found)})",
    # The star of N*, where it cannot be a sign of multiplication left unfinished.
    r"\^(?:\*|\(\*\))": "",
    r"\^\(\*(?=\d)": "^(",
    r"\^\('\)": "'",
    rf"(?<![\w.])({NAME})\*(?=\s*[/)^,=≈<>≤≥\]]|\s[-+]\s)": r"\1",
    r"(?<![\w*])(\d*[^\W\d])\*\s*$": r"\1",
    r"\+/?-|\bplus or minus\b": "±",
    r"-/?\+": "∓",
    r"\ba(?:rc?)?tanh\b": "tanh^-1",
    r"\bplus\b": "+",
    r"\bminus\b": "-",
    r"\bdivided by\b": "/",
    r"\btimes\b(?=\s*[\d(]|\s+[^\W\d]\b)": "*",
    r"\s*\bsquared\b": "^2",
    r"\s*\bcubed\b": "^3",
    r"\b(?:square )?root(?: of)?(?![^\W\d])(?!\s*(?:[=≈:]|is\b))": "sqrt ",
    r"(?i)\b(?:inf|infinity|oo)\b": "∞",
    "=≈|≈=": "≈",
    "==": "=",
    "=<": "<=",
    "!=|<>|=/=": "≠",
    r"(?<![\w.^])\d{1,3}(?:[ \u2009\u202f]\d{3})+(?![\d/])": lambda found: "".join(
        found[0].split()
    ),
    rf"(?<![/^])(?<![/^] ){_NUMBER}\s*({'|'.join(_POWERS_OF_TEN)})\b(?!\s*\^)": (
        lambda found: f"{found[1]}×10^{_POWERS_OF_TEN[found[2]]}"
    ),
    r"(?<=\d)(?:\.{3}|…)": "",
    r"(?<=[^\s.])\.\s*$": "",
}


def plain_text(text: str, x_is_a_name: bool = False) -> str:
    """The answer in the spelling that `AnswerParser` reads.

    >>> plain_text("0.976 x 10^1, 1 +- k_{-1}")
    '0.976×10^1, 1 ± km1\\u2062'
    """
    text = re.sub(
        r"(?:∈|\\in\b|\bin\b)(?=\s*(?:\\left)?\\?\{)", "=", text
    )  # a set, not an interval
    text = from_latex(text.translate(_LOOKALIKES))
    for pattern, problem in _REFUSED.items():
        if re.search(pattern, text):
            raise EquationError(problem)
    if not x_is_a_name:
        text = re.sub(r"(?<=\d)\s*[xX]\s*(?=\d)", "×", text)
    elif re.search(r"\d\s*x\s*10\s*[\^⁻]", text):
        raise EquationError("x is a name here, so use * before a power of ten.")
    for pattern, meant in _HABITS.items():
        text = re.sub(pattern, meant, text)
    return text


def is_function(word: str) -> bool:
    """Whether it is a function's name, with any capitals that a phone has put in."""
    return word.lower() in FUNCTIONS
