"""Read an `answer` cell, without running it, and write the student's version of it."""

import ast
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from nbformat import NotebookNode

import mathbio as mb
from bookbuild.sheets.sources import SheetError
from bookbuild.site.pages import boxes, numbered_cells, option, tags

WITH_A_KEY = ("expression", "number")  # these take (answer, expected), and the rest (model, answer)
SEALED = ("at", "assuming", "labels")
WIDTH = 88


@dataclass(frozen=True)
class Answer:
    """One marked part. `subject`, the model or the expected value, and `options` are Python."""

    comments: str
    check: str
    subject: str
    options: dict[str, str]
    right: str
    wrong: list[str]

    def letter_and_prompt(self) -> tuple[str, str]:
        """The letter of the part, if any, and what the comments ask for."""
        words = " ".join(re.sub(r"(?m)^#", "", self.comments).split())
        lettered = re.fullmatch(r"\((\w{1,4})\) (.*)", words)
        return (lettered[1], lettered[2]) if lettered else ("", words)

    def _public(self) -> tuple[str, list[str]]:
        """The subject and the options as code that gives no answer away."""
        options = [
            f"{name}={sealed(literal(code)) if name in SEALED else code}"
            for name, code in self.options.items()
        ]
        return sealed(self.right) if self.check in WITH_A_KEY else self.subject, options

    def describing_code(self) -> str:
        """One line of code that prints the question, for its box in the web page."""
        subject, options = self._public()
        call = ast.parse(f"print(_describe({', '.join([repr(self.check), subject, *options])}))")
        return f"from bookbuild.browser.questions import describe as _describe; {ast.unparse(call)}"

    def for_student(self) -> str:
        """The cell in which a student answers."""
        subject, options = self._public()
        pair = ["answer", subject] if self.check in WITH_A_KEY else [subject, "answer"]
        arguments = [*pair, *options]
        call = f"mb.check.{self.check}({', '.join(arguments)})"
        if len(call) > WIDTH:
            call = f"mb.check.{self.check}(\n    {', '.join(arguments)}\n)"
        return f'{self.comments}\nanswer = ""\n{call}'

    def precision_test(self) -> str:
        """Code to show that a number's model answer is close enough to replace the derived one."""
        figures = f"{self.options.get('figures', 3)} + 2"
        options = [f"{name}={code}" for name, code in (self.options | {"figures": figures}).items()]
        call = f"mb.check.number({self.right!r}, ({self.subject}), {', '.join(options)})"
        advice = "Students are marked against the model answer: give it to two more figures."
        return f"assert {call}.correct, {advice!r}"


def sealed(text: str) -> str:
    return json.dumps(mb.check.seal(text))


def literal(code: str) -> str:
    return ast.literal_eval(f"({code})")  # the brackets allow text that runs over several lines


def is_text(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def tried(statement: ast.stmt, ending: str) -> str | None:
    """The text in a statement of the form `assert mark("text")<ending>`."""
    text = next((node for node in ast.walk(statement) if isinstance(node, ast.Call)), None)
    if text and len(text.args) == 1 and is_text(text.args[0]):
        typed = ast.unparse(text.args[0])
        if ast.unparse(statement) == f"assert mark({typed}){ending}":
            return literal(typed)
    return None


def read_call(statement: ast.stmt, source: str) -> tuple[str, str, dict[str, str]]:
    """The name, the subject and the options of the check on an answer cell's first line."""
    call = getattr(getattr(statement, "value", None), "body", None)
    form = re.match(r"mark = lambda answer: mb\.check\.(\w+)\(", ast.unparse(statement))
    if not (form and isinstance(call, ast.Call) and ast.unparse(call.func).endswith(form[1])):
        raise SheetError("an answer cell's code begins `mark = lambda answer: mb.check.NAME(...)`")
    check, arguments = form[1], list(call.args)
    options = {keyword.arg or "**": keyword.value for keyword in call.keywords}
    if "expected" in options:
        arguments.append(options.pop("expected"))
    place, order = (0, "answer, expected") if check in WITH_A_KEY else (1, "model, answer")
    if len(arguments) != 2 or ast.unparse(arguments.pop(place)) != "answer" or "**" in options:
        raise SheetError(f"write mb.check.{check}({order}), and name each further argument")
    for name in SEALED:
        if name in options and not is_text(options[name]):
            raise SheetError(f"write {name}= as text in quotes, so that it can be sealed")

    def code(node: ast.expr) -> str:
        return ast.get_source_segment(source, node) or ast.unparse(node)

    return check, code(arguments[0]), {name: code(node) for name, node in options.items()}


def read_answer(source: str) -> Answer:
    """Take an answer cell apart, or raise a SheetError that says how it departs from the form."""
    comments = "\n".join(takewhile(lambda line: line.startswith("#"), source.splitlines()))
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        raise SheetError(f"this answer cell is not Python: {error.msg}") from None
    if not comments:
        raise SheetError("an answer cell begins with a comment that says what to type")
    if len(statements) < 3:
        raise SheetError("an answer cell needs a check, a model answer and a wrong answer")
    check, subject, options = read_call(statements[0], source)
    right = tried(statements[1], ".correct")
    wrong = [tried(statement, ".status == 'wrong'") for statement in statements[2:]]
    if not right:
        raise SheetError('the model answer follows the check, as `assert mark("...").correct`')
    if not all(wrong):
        raise SheetError('after the model answer come only `assert mark("...").status == "wrong"`')
    return Answer(comments, check, subject, options, right, list(filter(None, wrong)))


def answer_cells(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, int, str]]:
    """Each answer cell of a page, with its line and the label of the exercise before it."""
    exercise = ""
    for cell, line in numbered_cells(notebook):
        if cell.cell_type == "markdown":
            labels = [
                option(box, "label") for box in boxes(cell.source) if box["kind"] == "exercise"
            ]
            exercise = labels[-1] if labels else exercise
        elif "answer" in tags(cell):
            yield cell, line, exercise
