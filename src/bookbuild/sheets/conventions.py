"""The rules of docs/worksheets.md that can be checked without running a sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from bookbuild.sheets.answers import answer_cells, read_answer
from bookbuild.sheets.sources import PROBLEM_HEADING, SheetError, drop_solutions, is_worksheet
from bookbuild.site.pages import boxes, numbered_cells, option, tags
from bookbuild.site.plain import EQUATION_LABEL


@dataclass
class Problem:
    """A numbered heading, and the exercises, hints, solutions and answers under it, in order."""

    number: int
    line: int
    parts: list[str] = field(default_factory=list)


def box_kinds(text: str) -> Iterator[str]:
    for box in boxes(text):
        if "hint" in option(box, "class").split():
            yield "hint" if "dropdown" in option(box, "class") else "unfolded hint"
        elif box["kind"] in ("exercise", "solution"):
            yield box["kind"]


def outline(notebook: NotebookNode) -> list[Problem]:
    """A sheet's problems, after a problem 0 that stands for its opening."""
    problems = [Problem(0, 1)]
    for cell, line in numbered_cells(notebook):
        if cell.cell_type == "markdown":
            before, *rest = PROBLEM_HEADING.split(cell.source)
            problems[-1].parts += box_kinds(before)
            for number, text in zip(rest[::2], rest[1::2], strict=True):
                problems.append(Problem(int(number), line, list(box_kinds(text))))
        elif "answer" in tags(cell):
            problems[-1].parts.append("answer")
    return problems


def outline_faults(notebook: NotebookNode, worksheet: bool) -> Iterator[str]:
    opening, *problems = outline(notebook)
    if not problems or {"exercise", "answer"} & set(opening.parts):
        yield "1: each problem comes under a numbered heading, such as `## 1. Moths in a meadow`"
    form, wanted = (
        ("exercise( hint)+ solution( answer)*", "an exercise, a folded hint, a solution, answers")
        if worksheet
        else (
            "exercise solution( answer)*",
            "an exercise, a solution and any answers, with no hint",
        )
    )
    for place, problem in enumerate(problems, 1):
        where = f"{problem.line} or after: problem {problem.number}"
        if problem.number != place:
            yield f"{where} should be numbered {place}"
        if not re.fullmatch(form, " ".join(problem.parts)):
            yield f"{where} needs {wanted}; it has: {', '.join(problem.parts) or 'none of these'}"


def sheet_faults(path: Path, notebook: NotebookNode) -> Iterator[str]:
    """Every broken convention that is special to sheets, as `line: what is wrong`."""
    yield from outline_faults(notebook, is_worksheet(path))
    for cell, line in numbered_cells(notebook):
        if cell.cell_type == "markdown":
            text = drop_solutions(cell.source)
            if re.search(r"\{(eq|numref|prf:ref)\}`", text) or EQUATION_LABEL.search(text):
                yield (
                    f"{line} or after: the student's notebook has no numbers, so outside a "
                    "solution use no {eq}, {numref}, {prf:ref} or labelled equation"
                )


def answer_faults(path: Path, notebook: NotebookNode) -> Iterator[str]:
    """What is wrong with the answer cells of any page, as `line: what is wrong`."""
    for cell, line, exercise in answer_cells(notebook):
        if tags(cell) != {"answer"}:
            yield f"{line}: an answer cell has no other tag"
        if not exercise or path.name.startswith("quiz-"):
            yield f"{line}: an answer cell follows an exercise and its solution, and not in a quiz"
        try:
            read_answer(cell.source)
        except SheetError as error:
            yield f"{line}: {error}"
