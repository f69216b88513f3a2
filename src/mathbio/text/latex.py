"""Turn the LaTeX in an answer into plain text that says what the LaTeX prints."""

import re
import unicodedata
from typing import NoReturn

from mathbio import limits
from mathbio.errors import EquationError, LimitError
from mathbio.text.grammar import FUNCTIONS

_JOIN = "\u2062"  # an invisible multiplication sign, which ends a name and is not a space
_SIGNS = {
    "cdot": " * ", "times": "×", "div": "/", "pm": "±", "mp": "∓", "ast": "*", "star": "*",
    "le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥",
    "lt": "<", "gt": ">", "ne": "≠", "neq": "≠", "approx": "≈", "simeq": "≈", "sim": "≈",
    "in": "∈", "cup": "∪", "infty": "∞", "prime": "'", "partial": "∂", "nabla": "∇",
    "land": " and ", "wedge": " and ", "lor": " or ", "vee": " or ", "forall": " for all ",
    "implies": "⇒", "Rightarrow": "⇒", "iff": "⇔", "Leftrightarrow": "⇔",
    "lvert": "|", "rvert": "|", "vert": "|", "mid": "|", "det": " det ", "ldots": "…", "dots": "…",
    "{": "(", "}": ")", "%": "%", "\\": ";",
    **dict.fromkeys([",", ";", ":", " ", "quad", "qquad"], " "),
    **dict.fromkeys(["!", "(", ")", "[", "]", "left", "right", "displaystyle", "rm"], ""),
    **{size + side: "" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
}  # fmt: skip
# What stands before and after the one argument of a command.
_WRAPPERS = {
    **dict.fromkeys(["mathrm", "mathit", "mathbf", "boldsymbol", "boxed"], ("", "")),
    **dict.fromkeys(["text", "textrm", "mbox", "operatorname"], (" ", " ")),
    **dict.fromkeys(["bar", "overline"], ("", f"_bar{_JOIN}")),
    "hat": ("", f"_hat{_JOIN}"),
    "dot": ("", "'"),
}
_FRACTIONS = ("frac", "dfrac", "tfrac")
# In "\beta" typed between Python's quotes, \b has already become a backspace.
_ESCAPED = {
    "\a": "a(?=lpha|pprox|rc|st)", "\b": "b(?=eta|egin|ig|ar|oxed)", "\f": "f(?=rac|orall)",
    "\t": "t(?=au|heta|imes|ext|frac|an)", "\r": "r(?=ight|ho|vert)", "\v": "v(?=ar|ert|ee)",
    "\n": "n(?=eq|abla)",
}  # fmt: skip
_PIECE = re.compile(r"\\(?:[A-Za-z]+|.)|.", re.DOTALL)
_ENVIRONMENT = re.compile(
    r"(?:\\left[(\[])?\s*\\begin\{(\w+\*?)\}(?:(?<=array\})\{\w+\})?(.*?)\\end\{\1\}(?:\s*\\right[)\]])?",
    re.DOTALL,
)
_DIFFERENTIAL = re.compile(r"\s*d\s*\[?[^\W\d]\w*\]?\W*")


def from_latex(text: str) -> str:
    r"""Plain text for LaTeX. Text with none in it changes only its curly brackets.

    >>> from_latex(r"$\frac{r K}{4} \le \sqrt{\beta}$")
    '((r K)/(4)) ≤  sqrt(β)'
    """
    for control, letter in _ESCAPED.items():
        text = re.sub(control + letter[1:], rf"\\{letter[0]}", text)
    if re.search(r"(?<![\w.^])\d+\s*\\[dt]?frac\s*(\{\d+\}|\d)\s*(\{\d+\}|\d)", text):
        _fail("A whole number before a fraction is ambiguous. Put + or * between them.")
    text = _ENVIRONMENT.sub(_rows, text.replace("$", "").replace("{,}", " "))
    return _Printed(text).until_closed(0)


def _rows(found: re.Match[str]) -> str:
    rows = [row for row in re.split(r"\\\\?(?=\s)|\\\\", found[2]) if row.strip()]
    if found[1] in ("matrix", "pmatrix", "bmatrix", "array", "smallmatrix"):
        return "[" + ", ".join(f"[{row.replace('&', ',')}]" for row in rows) + "]"
    if found[1].rstrip("*") in ("aligned", "align", "cases", "gathered"):
        return "; ".join(row.replace("&", "") for row in rows)
    _fail(f"The LaTeX environment {found[1][:20]} is not known here.")


def _fail(problem: str) -> NoReturn:
    raise EquationError(problem)


class _Printed:
    def __init__(self, text: str) -> None:
        self.pieces = _PIECE.findall(text)[::-1]

    def until_closed(self, depth: int, closing: str = "}") -> str:
        if depth > limits.NESTING:
            raise LimitError(f"Brackets, signs and powers may nest only {limits.NESTING} deep.")
        plain = ""
        while self.pieces and not (depth and self.pieces[-1] == closing):
            plain += self._next(depth)
        if depth and not self.pieces:
            _fail("A curly bracket is never closed.")
        del self.pieces[-1:]
        return plain

    def _upcoming(self) -> str:
        return next((piece for piece in reversed(self.pieces) if not piece.isspace()), "")

    def _argument(self, depth: int) -> str:
        while self.pieces and self.pieces[-1].isspace():
            self.pieces.pop()
        if not self.pieces or depth > limits.NESTING:
            _fail("A LaTeX command lacks its argument.")
        if self.pieces[-1] != "{":
            return self._next(depth + 1)
        self.pieces.pop()
        return self.until_closed(depth + 1)

    def _next(self, depth: int) -> str:
        piece = self.pieces.pop()
        if piece == "{":
            return f"({self.until_closed(depth + 1)})"
        if piece == "_" and self._upcoming() == "{":
            below = "".join(self._argument(depth).split())
            return f"_{below}{_JOIN}" if re.fullmatch(r"[-−]?\w+|[-+∞]", below) else f"[{below}]"
        if len(piece) == 1:
            return piece
        return self._command(piece[1:], depth)

    def _command(self, name: str, depth: int) -> str:
        if name in _SIGNS:
            return _SIGNS[name]
        if name in FUNCTIONS and name != "sqrt":
            return f" {name}" + ("" if self._upcoming() == "_" else " ")
        if name in _WRAPPERS:
            before, after = _WRAPPERS[name]
            return before + self._argument(depth) + after
        if name in _FRACTIONS:
            above, below = self._argument(depth), self._argument(depth)
            rate = self._upcoming() == "=" and all(map(_DIFFERENTIAL.fullmatch, (above, below)))
            return "".join(f"{above}/{below}".split()) if rate else f"(({above})/({below}))"
        if name == "sqrt" and self.pieces[-1:] == ["["]:
            self.pieces.pop()
            degree = self.until_closed(depth + 1, "]")
            return f"(({self._argument(depth)})^(1/({degree})))"
        if name == "sqrt":
            return f" sqrt({self._argument(depth)})"
        case = "SMALL" if name.islower() else "CAPITAL"
        letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
        try:
            return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
        except KeyError:
            _fail(f"The LaTeX command \\{name[:20]} is not known here.")
