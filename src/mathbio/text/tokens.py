"""Cut text into numbers, names and signs, remembering where each came from."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

from mathbio import limits
from mathbio.errors import EquationError, LimitError
from mathbio.text.names import canonical

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# One character for one, so that positions still point into what the user typed.
_PASTED = str.maketrans("−–‐‑×·⋅∙∗÷⁄∕′’ʹ´ˆ", "----*****///''''^")
_SPELLINGS = {
    "**": "^", "≤": "<=", "≥": ">=", "==": "=", "\n": ";", "→": "->", "⟶": "->",
    "⇌": "<->", "⇄": "<->", "↔": "<->", "<=>": "<->",
}  # fmt: skip
_TOKEN = re.compile(
    rf"""
      (?P<blank>[^\S\n]+|[\u200b\ufeff\u2061\u2062]|\#[^\n]*)
    | (?P<raised>[⁻⁺]?[{_RAISED}]+)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<name>[^\W\d_{_RAISED}](?:[^\W{_RAISED}]|₋)*)
    | (?P<sign><->|<=>|->|\*\*|[<>=]=|[-+*/^()\[\],;:'=<>√≤≥→⟶⇌⇄↔\n])
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Token:
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    position: int
    typed: str = ""  # a name before it was given its plain spelling


def tokenise(text: str, extra_signs: str = "") -> list[Token]:
    if not isinstance(text, str):
        raise EquationError(f"Equations are written as text in quotes, not {type(text).__name__}.")
    if len(text) > limits.TEXT_LENGTH:
        raise LimitError(
            f"The text has {len(text):,} characters, and the limit is {limits.TEXT_LENGTH:,}."
        )
    plain = text.translate(_PASTED)
    tokens: list[Token] = []
    position = depth = 0
    while position < len(plain):
        match = _TOKEN.match(plain, position)
        if match is None and plain[position] in extra_signs:
            tokens.append(Token(plain[position], plain[position], position))
            position += 1
            continue
        if match is None:
            raise EquationError(_stray(text[position]), text, position)
        kind, word = match.lastgroup, match.group()
        if kind == "number":
            tokens.append(Token("number", word, position))
        elif kind == "name":
            tokens.append(Token("name", _name(word, text, position), position, word))
        elif kind == "raised":
            tokens += _raised_power(word, position)
        elif kind == "sign" and not (word == "\n" and _line_goes_on(tokens, depth)):
            depth += (word in "([") - (word in ")]")
            tokens.append(Token(_SPELLINGS.get(word, word), word, position))
        position = match.end()
    _refuse_false_exponents(tokens, text)
    return [*tokens, Token("end", "", len(text.rstrip()))]


def _refuse_false_exponents(tokens: list[Token], text: str) -> None:
    """Where E is a name, 4E-2I is far more likely to mean 4*E - 2*I than 0.04*I."""
    names = {token.text for token in tokens if token.kind == "name"}
    for number, after in pairwise(tokens):
        letter = re.search(r"[eE](?=[-+])", number.text) if number.kind == "number" else None
        if (
            letter
            and letter[0] in names
            and after.kind == "name"
            and after.text not in ("and", "or")
        ):
            raise EquationError(
                f"This is ambiguous, because {letter[0]} is also a name. For a number, put * after "
                f"{number.text}. For the name, put * before {letter[0]}.",
                text,
                number.position + letter.start(),
            )


def _line_goes_on(tokens: list[Token], depth: int) -> bool:
    return depth > 0 or (bool(tokens) and tokens[-1].kind in "+-*/=")


def _name(word: str, text: str, position: int) -> str:
    name = canonical(word)
    # Letters such as ˣ and signs such as ½ would otherwise pass as part of a name.
    for offset, letter in enumerate(word):
        if unicodedata.decomposition(letter).startswith(("<super>", "<fraction>")):
            raise EquationError(_stray(letter), text, position + offset)
    if not name.isidentifier():
        raise EquationError(f"{word!r} is not a name: begin with a letter.", text, position)
    return name


def _raised_power(word: str, position: int) -> list[Token]:
    digits = unicodedata.normalize("NFKC", word.lstrip("⁻⁺"))
    minus = [Token("-", "-", position)] if word[0] == "⁻" else []
    return [Token("^", "^", position), *minus, Token("number", digits, position)]


def _stray(character: str) -> str:
    hints = {
        "{": " Use round brackets, or N[t] for a generation.",
        "|": " Write abs(x) for an absolute value.",
        "_": " A name begins with a letter.",
        "\\": " Write names without a backslash, as in gamma.",
    }
    return f"{character!r} has no meaning in an equation.{hints.get(character, '')}"
