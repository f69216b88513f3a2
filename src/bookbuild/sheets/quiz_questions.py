"""Read the answers of a quiz question, and refuse any that could mark a student wrongly."""

import ast
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from string import ascii_uppercase

from docutils import nodes

BOX = re.compile(r"\[([ x=])\] +")


class Malformed(Exception):
    """A question that breaks a rule of docs/quizzes.md."""


@dataclass
class Answer:
    """One item in the list that ends a question."""

    right: bool
    text: nodes.paragraph
    reason: list[nodes.Node]
    value: str = ""  # what a student would give: an option's letter, or a number


@dataclass
class Question:
    """A choice between answers or, if it has a tolerance, a request for a number."""

    answers: list[Answer]
    tolerance: str = ""

    @property
    def key(self) -> Answer:
        return next(answer for answer in self.answers if answer.right)


def number(text: str) -> Fraction:
    """The value of a number in a question's source.

    >>> number("-3/4") == number("-75e-2")
    True
    """
    try:
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise Malformed(f"{text!r} is not a plain number, such as -0.75 or 4/3") from None


def read_answer(item: nodes.Element) -> tuple[str, Answer]:
    """The mark in an item's box, and the rest of the item."""
    text, *rest = item.deepcopy().children or [nodes.paragraph()]
    first = text.children[0] if text.children else None
    box = BOX.match(first) if isinstance(first, nodes.Text) else None
    if not (box and isinstance(text, nodes.paragraph)):
        raise Malformed("each answer is `- [ ]`, `- [x]` or `- [=]`, followed by its text")
    text[0] = nodes.Text(box.string[box.end() :])
    right, name = box[1] != " ", repr(text.astext())
    if right and rest:
        raise Malformed(f"the right answer {name} takes no reason; explain it in the solution")
    if right:
        return box[1], Answer(right, text, [])
    bullets = rest[0].children if len(rest) == 1 and isinstance(rest[0], nodes.bullet_list) else []
    if len(bullets) != 1 or not isinstance(bullets[0].next_node(), nodes.paragraph):
        raise Malformed(f"the wrong answer {name} needs one indented bullet that gives a reason")
    return box[1], Answer(right, text, list(bullets[0].children))


def read_question(listing: nodes.Node | None) -> Question:
    if not isinstance(listing, nodes.bullet_list):
        raise Malformed("a question must end with a list of answers, such as `- [x] Stable`")
    items = [read_answer(item) for item in listing.children if isinstance(item, nodes.list_item)]
    marks = [mark for mark, answer in items if answer.right]
    if len(marks) != 1:
        raise Malformed(f"exactly one answer must be marked [x] or [=], not {len(marks)}")
    question = Question([answer for _, answer in items])
    if marks == ["="]:
        read_numbers(question)
    else:
        letter_options(question)
    return question


def letter_options(question: Question) -> None:
    options = question.answers
    if not 2 <= len(options) <= len(ascii_uppercase):
        raise Malformed("a choice needs from 2 to 26 options; for a number, use [=]")
    if len({option.text.astext() for option in options}) < len(options):
        raise Malformed("two options are the same")
    for letter, option in zip(ascii_uppercase, options, strict=False):
        option.value = letter


def read_numbers(question: Question) -> None:
    for answer in question.answers:
        answer.value = answer.text.astext().replace("−", "-")
    parts = [part.strip() for part in re.split(r"±|\+/?-", question.key.value)]
    if len(parts) != 2 or number(parts[1]) <= 0:
        raise Malformed("give the number a positive tolerance, as in `- [=] 0.75 ± 0.01`")
    question.key.value, question.tolerance = parts
    values = sorted((number(answer.value), answer.value) for answer in question.answers)
    for (low, one), (high, other) in combinations(values, 2):
        if high - low <= 2 * number(question.tolerance):
            raise Malformed(f"{one} and {other} are too close to tell apart at this tolerance")


def require_proof(question: Question, checks: list[str]) -> None:
    """The last check must assert the very key by which the page marks, so running it tests that."""
    if question.tolerance:
        name = "value"
        proof = f"assert abs(value - ({question.key.value})) < {question.tolerance} / 10"
    else:
        name = "holds"
        proof = f"assert holds == {[answer.right for answer in question.answers]}"
    try:
        code, wanted = ast.parse(checks[-1] if checks else ""), ast.parse(proof).body[0]
    except SyntaxError as error:
        raise Malformed(f"its key and its last check must be plain Python: {error.msg}") from None
    names = [node for node in ast.walk(code) if isinstance(node, ast.Name)]
    computed = any(node.id == name and isinstance(node.ctx, ast.Store) for node in names)
    if not computed or ast.dump(code.body[-1]) != ast.dump(wanted):
        raise Malformed(
            f"the key is not the one checked. The solution's last check must work out `{name}` "
            f"from the model and, for the key as marked, end with `{proof}`"
        )
