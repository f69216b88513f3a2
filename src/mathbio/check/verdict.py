"""What a check returns, and the guard under which every check runs."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from html import escape
from typing import Any

import numpy as np
import sympy as sp

from mathbio import limits
from mathbio.errors import MathbioError
from mathbio.formulas.deadline import within_seconds
from mathbio.formulas.writing import written

_LOOKS = {
    "correct": ("✓", "#009e73"),
    "wrong": ("✗", "#d55e00"),
    "unreadable": ("?", "#e69f00"),
    "not attempted": ("○", "#888888"),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The judgement on an answer. It is true only when the answer is correct.

    Attributes:
        status: "correct", "wrong", "unreadable" or "not attempted".
        feedback: What to tell the student. It does not contain the right answer.
        reading: The answer as it was read, in LaTeX. It is empty if nothing could be read.
    """

    status: str
    feedback: str
    reading: str = field(default="", compare=False)

    @property
    def correct(self) -> bool:
        """Whether the answer is right."""
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]} {self.feedback}"

    def _repr_html_(self) -> str:
        sign, colour = _LOOKS[self.status]
        words, _, pointer = escape(self.feedback).partition("\n")
        style = f"border-left: 4px solid {colour}; padding: 0.3em 0.8em"
        # What a student typed may be quoted, and must not be typeset as if it were LaTeX.
        quoted = f'<span class="tex2jax_ignore mathjax_ignore">{words}</span>'
        pointer = f"<pre>{pointer}</pre>" if pointer else ""
        read = rf'<span class="math">\({escape(self.reading)}\)</span>'
        read = f' <div style="overflow-x: auto">Read as {read}</div>' if self.reading else ""
        body = f"<b>{sign}</b> {quoted}{pointer}{read}"
        return f'<div class="mathbio-verdict" style="{style}">{body}</div>'


class UnreadableError(MathbioError):
    """An answer that cannot be judged as it is typed."""


class WrongError(MathbioError):
    """An answer that is at odds with itself, whatever the right one may be."""


@dataclass
class Reading:
    """What was made of an answer's text, which the student is told along with the verdict.

    Attributes:
        latex: The whole answer, typeset.
        notes: How doubtful text was read, and what was read but is not marked.
        warnings: Likely causes of a wrong answer, which a right one does not need.
    """

    latex: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_all_that_is_wanted: bool = False

    def finish(self, latex: str) -> None:
        """The whole answer has been read, and marking is about to begin."""
        self.latex = latex
        if self.is_all_that_is_wanted:
            raise _Read


class _Read(Exception):
    """Ends a check once its answer has been read."""


_only_reading = ContextVar("only_reading", default=False)


def unmarked(check: Callable[[], Verdict]) -> Verdict:
    """Run a check only as far as reading the answer, as a page does while the student types."""
    token = _only_reading.set(True)
    try:
        return check()
    finally:
        _only_reading.reset(token)


def right(*remarks: str) -> Verdict:
    return Verdict("correct", " ".join(["Correct.", *filter(None, remarks)]))


def wrong(*reasons: str) -> Verdict:
    return Verdict("wrong", " ".join(["Not yet.", *filter(None, reasons)]))


def judge(answer: Any, mark: Callable[[str, Reading], Verdict]) -> Verdict:
    """Hand the answer to `mark` as text, unless it is blank, and stop if that takes too long."""
    reading = Reading(is_all_that_is_wanted=_only_reading.get())

    def work() -> Verdict:
        try:
            text = as_text(answer)
            if not text.strip(".…?;,()[]$ \n\t\u200b"):
                return Verdict("not attempted", "This part is not attempted yet.")
            with np.errstate(all="ignore"):  # a trial value often overflows or is not real
                return mark(text, reading)
        except _Read:
            return Verdict("not attempted", "")
        except WrongError as fault:
            return wrong(str(fault))
        except UnreadableError as fault:
            return Verdict("unreadable", f"This cannot be marked as it is typed. {fault}")

    verdict = within_seconds(limits.ALGEBRA_SECONDS, work)
    if verdict is None:
        verdict = Verdict("unreadable", "Marking this took too long. Simplify it and try again.")
    words, newline, pointer = verdict.feedback.partition("\n")
    remarks = dict.fromkeys([*reading.notes, *([] if verdict else reading.warnings)])
    words = " ".join([words, *(remark for remark in remarks if remark not in words)])
    return Verdict(verdict.status, words + newline + pointer, reading.latex)


def as_text(answer: Any, depth: int = 0) -> str:
    """Students who compute an answer hand over numbers, lists, arrays and SymPy."""
    answer = getattr(answer, "state", answer)
    if isinstance(answer, str):
        return answer
    if answer is None or answer is Ellipsis:
        return ""
    if hasattr(answer, "tolist"):
        return as_text(answer.tolist(), depth)
    if isinstance(answer, sp.Basic) and not isinstance(answer, Iterable):
        return written(answer)
    if (
        isinstance(answer, int | float | Fraction)
        and not isinstance(answer, bool)
        and -1e308 < answer < 1e308
    ):
        return str(answer)
    if isinstance(answer, Mapping) and depth < 3:
        return f"({', '.join(f'{k} = {as_text(v, depth + 1)}' for k, v in answer.items())})"
    if isinstance(answer, list | tuple | set | sp.Tuple | sp.FiniteSet) and depth < 3:
        joined = ", ".join(as_text(item, depth + 1) for item in answer)
        return f"({joined})" if depth else joined
    raise UnreadableError('Type the answer between quotes, as in answer = "1 - r".')
