"""Read one formula or condition of an answer, in a question's names."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from mathbio import limits
from mathbio.check.decimals import rounds_to
from mathbio.check.verdict import Reading, UnreadableError, WrongError
from mathbio.errors import MathbioError, ParameterError
from mathbio.formulas.writing import written
from mathbio.text import names
from mathbio.text.answers import SUBJECT, AnswerParser
from mathbio.text.grammar import Node
from mathbio.text.handwriting import NAME, plain_text
from mathbio.text.meaning import Meaning, single
from mathbio.text.typeset import typeset
from mathbio.text.vocabulary import Vocabulary

WHICH_NAME = "Say which name the range is for, as in r ∈ (0, 2)."
_BRACKETS_AND_SEPARATORS = r"[(\[)\]]|(?P<separator>{})"


@dataclass(frozen=True)
class Entry:
    """One formula or condition in an answer.

    Attributes:
        text: As typed, in plain spelling.
        value: As SymPy.
        doubtful: Whether it could have been read in another way.
        labels: What stood before it, as the L of `L = 30.6`.
        steps: The other sides, if it was given in several forms joined by = or ≈.
        remarks: What was said of an equilibrium's type, as in `K (stable)`.
        comparison: What was said of its size, as in `e^r > 1`.
    """

    text: str
    value: Any
    latex: str = ""
    doubtful: bool = False
    labels: tuple[str, ...] = ()
    steps: tuple["Entry", ...] = ()
    unit: str = ""
    remarks: tuple[str, ...] = ()
    comparison: Any = sp.true

    @property
    def read_as(self) -> str:
        return f"It was read as {written(self.value).replace('log(', 'ln(')}."


@dataclass(frozen=True)
class Reader:
    """Reads text in a vocabulary. In a scheme, the brackets of a species' [S] are optional."""

    vocabulary: Vocabulary
    species: Collection[str] = ()

    def changed(self, **changes: Any) -> "Reader":
        return replace(self, vocabulary=replace(self.vocabulary, **changes))

    def plain(self, text: str) -> str:
        if len(text) > limits.ANSWER_LENGTH:
            raise UnreadableError(f"It is longer than {limits.ANSWER_LENGTH:,} characters.")
        with _unreadable_if_refused():
            text = plain_text(text, x_is_a_name=bool(self.vocabulary.find("x")))
        for name in self.species:
            text = re.sub(rf"\[ *({name}|{name.lower()}) *\](_?0|₀)?", "\u2062\\1\\2\u2062", text)
        return text.strip()

    def formula(self, text: str) -> sp.Expr:
        return self.entry(text).value

    def entry(self, text: str) -> Entry:
        return self._read(text, _Answer.expression)

    def comparisons(self, text: str, subject: Callable[[set[Any]], sp.Symbol] | None) -> Entry:
        """A condition. `subject` says what a bare interval is about, given the names in it."""
        return self._read(text, _Answer.condition, subject)

    def note(self, entry: Entry, reading: Reading) -> None:
        """Tell the student of anything in the entry that may not have been read as it was meant."""
        if entry.doubtful:
            reading.notes.append(entry.read_as.replace("It", entry.text, 1))
        if (name := self.vocabulary.find("e")) and re.search(r"e\s*(\^|\*\*)", entry.text):
            role = "a species" if name in self.species else "a parameter or variable"
            reading.warnings.append(f"Here e is {role}, so type exp(...) for the exponential.")

    def _read(self, text: str, meaning: Callable[[Any, Node], Any], subject: Any = None) -> Entry:
        with _unreadable_if_refused():
            parser = AnswerParser(text, self.vocabulary)
            tree, answer = single(parser), _Answer(parser, self.vocabulary)
            value, looks = meaning(answer, tree), {}
            if value.has(unnamed := sp.Symbol(SUBJECT)):
                if not subject:
                    raise UnreadableError(WHICH_NAME)
                name = subject(value.free_symbols - {unnamed})
                value, looks = value.xreplace({unnamed: name}), {SUBJECT: names.latex(name.name)}
            latex = typeset(tree, {SUBJECT: r"\cdot"} | looks)
            return Entry(text.strip(), value, latex, parser.doubtful)


class _Answer(Meaning):
    def __init__(self, parser: AnswerParser, vocabulary: Vocabulary) -> None:
        super().__init__(parser)
        self.e_is_a_name = "e" in vocabulary.known

    def name(self, node: Node) -> sp.Expr:
        return sp.E if node.text == "e" and not self.e_is_a_name else super().name(node)

    def _call(self, node: Node) -> sp.Expr:
        value = super()._call(node)
        return value.rewrite(sp.log) if node.text == "atanh" else value

    def condition(self, node: Node) -> Any:
        return super().condition(self._without_glosses(node) if node.kind == "comparison" else node)

    def _without_glosses(self, node: Node) -> Node:
        """In r > 4/3 ≈ 1.33 the decimal must be right, and then adds nothing."""
        parts, signs = [node.parts[0]], [""]
        for sign, part in zip(node.signs[1:], node.parts[1:], strict=True):
            before, after = self.expression(parts[-1]), self.expression(part)
            if sign in "=≈" and len(node.parts) > 2 and before.is_number and after.is_number:
                digits = part.parts[0].text if part.kind == "negative" else part.text
                if before != after and not (before * after > 0 and rounds_to(digits, abs(before))):
                    raise WrongError(f"The two sides of {sign} do not agree to three figures.")
            elif sign == "≈":
                self.fail("A condition needs <, > or =, and not ≈.", part)
            else:
                parts, signs = [*parts, part], [*signs, sign]
        if len(parts) == 1:
            self.fail("Expected a comparison, such as r < 2.", node)
        return replace(node, parts=tuple(parts), signs=tuple(signs))


@contextmanager
def _unreadable_if_refused() -> Iterator[None]:
    try:
        yield
    except (UnreadableError, WrongError):
        raise
    except MathbioError as fault:
        raise UnreadableError(str(fault)) from None
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise UnreadableError("Part of it is not a real number.") from None


def cut(text: str, separators: str) -> list[str]:
    """The pieces between the separators that are outside all brackets, and those separators."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(_BRACKETS_AND_SEPARATORS.format(separators), text):
        if mark["separator"] is None:
            depth += 1 if mark[0] in "([" else -1
        elif depth == 0:
            pieces += [text[start : mark.start()].strip(), mark[0].strip()]
            start = mark.end()
    return [*pieces, text[start:].strip()]


def split(text: str, words: bool = True) -> list[str]:
    """Cut at the commas, semicolons, line ends and joining words outside all brackets."""
    text = re.sub(r"(?<=[-+*/=])[^\S\n]*\n", " ", text)  # such a line carries on
    joining = r"|&|\b(?:and|or|where|then)\b|\bwith\b(?=[^,;:]*[=≈\d/])(?<!^with)" if words else ""
    pieces = [piece for piece in cut(text, rf"[,;\n]{joining}")[::2] if piece]
    if not pieces:
        raise UnreadableError("A formula is missing.")
    return pieces


def is_list(text: str) -> bool:
    depth = 0
    for letter in text[:-1]:
        depth += (letter in "([") - (letter in ")]")
        if depth == 0:
            return False
    if len(text) < 3 or text[0] + text[-1] not in ("()", "[]"):
        return False
    inner = text[1:-1].strip()
    return text[0] == "[" or len(split(inner)) > 1 or "=" in inner or is_list(inner)


@dataclass(frozen=True)
class LeftSide:
    """The start of an equation. `steps` is True for x[t+1], False for dx/dt and None for x'."""

    state: str
    time: str
    steps: bool | None


def left_side(text: str) -> LeftSide | None:
    state, time = f"(?P<state>{NAME})", f"(?P<time>{NAME})"
    forms = {
        rf"{state}'(?:\({time}\))?": None,
        rf"d{state}(?:\(\w+\))?/d{time}": False,
        rf"d/d{time}\(?{state}\)?": False,
        rf"{state}_?[\[(]{time}\+1[\])]": True,
        rf"{state}_{time}\+1": True,
    }
    for form, steps in forms.items():
        if found := re.fullmatch(form, re.sub("[\\s\u2062]", "", text)):
            named = (names.canonical(found[part] or "") for part in ("state", "time"))
            return LeftSide(next(named).rstrip("_"), next(named), steps)
    return None


@contextmanager
def part_of_question(argument: str) -> Iterator[None]:
    """Text that cannot be read here is the fault of whoever set the question."""
    try:
        yield
    except (UnreadableError, WrongError) as fault:
        raise ParameterError(f"The question's {argument} cannot be read. {fault}") from None
