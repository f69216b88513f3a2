"""Make the student's notebook from a sheet's source, with nothing built and nothing run."""

import hashlib
import json
import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pybtex.database import Entry, parse_file

from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import (
    PROBLEM_HEADING,
    SheetError,
    in_brackets,
    is_worksheet,
    without_solutions,
)
from bookbuild.site.download import how_to_install
from bookbuild.site.pages import DIRECTIVE, option, tags
from bookbuild.site.plain import Book, plain_markdown

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
EXERCISE = re.compile(r"^(:{3,}|`{3,})\{exercise\}(.*)", re.MULTILINE)
HEADING = re.compile(r"^(?=## )", re.MULTILINE)
HOW_TO_ANSWER = (
    "**This notebook is yours to write in.** Run each cell in turn with Shift and Enter. Where a "
    'cell has `answer = ""`, type your answer between the quotes and run the cell to have it '
    "marked. Leave the line below it as it is.\n\n"
    "Type a formula as `3ax^2/(1 + exp(-beta x))`; a list as `1, sqrt(a)`, `u = 1, v = 2` or "
    "`(1, 2), (3, a)`; a condition as `a < 3 and b > 1`; and a matrix row by row, as "
    "`[[1, a], [b, 2]]`. Any equivalent form will do, and the verdict shows how it was read."
)
HOW_TO_SIT = (
    "**This notebook is yours to write in.** Work on paper, or in the empty cell under each "
    "problem. Nothing here is marked for you."
)
HOW_TO_KEEP = "Save as you go. Binder keeps nothing, so there choose *File*, *Download* as well."


@cache
def read_sources(bibliography: Path) -> dict[str, Entry]:
    return parse_file(bibliography).entries


def sources_for(sheet: Path) -> dict[str, Entry]:
    files = (folder / "references.bib" for folder in sheet.resolve().parents)
    return next((read_sources(file) for file in files if file.is_file()), {})


def edition(notebook: NotebookNode) -> str:
    """A digest of everything that is written in a notebook's cells."""
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def sections(text: str, book: Book) -> Iterator[NotebookNode]:
    for section in filter(str.strip, HEADING.split(plain_markdown(text, book))):
        yield new_markdown_cell(section.strip().removesuffix("\n\n---"))


def prose_cells(text: str, book: Book) -> Iterator[NotebookNode]:
    """A cell for each section, and a folded one for each hint, which shows only its first line.

    A <details> element would fold too, but JupyterLab's MyST extension typesets nothing in one.
    """
    start = 0
    for box in DIRECTIVE.finditer(text):
        if "dropdown" in option(box, "class"):
            yield from sections(text[start : box.start()], book)
            hint = f"{box['title']} (click to show)\n\n{plain_markdown(box['body'], book).strip()}"
            yield new_markdown_cell(hint, metadata={"jupyter": {"source_hidden": True}})
            start = box.end()
    yield from sections(text[start:], book)


def student_cells(sheet: Path) -> Iterator[NotebookNode]:
    book, numbers = Book({}, sources_for(sheet)), count(1)

    def as_problem(exercise: re.Match[str]) -> str:
        title = in_brackets(exercise[2])
        return f"{exercise[1]}{{admonition}} Problem {next(numbers)}" + (title and f" ({title})")

    for cell in without_solutions(sheet, keep_answers=is_worksheet(sheet)).cells:
        if cell.cell_type == "markdown":
            yield from prose_cells(EXERCISE.sub(as_problem, cell.source), book)
        elif "answer" in tags(cell):
            try:
                yield new_code_cell(read_answer(cell.source).for_student())
            except SheetError as error:
                raise SheetError(f"{sheet}: {cell.source.splitlines()[0]!r}: {error}") from None
        else:
            yield cell


def with_room_to_work(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """The same cells, with an empty one at the end of each problem."""
    in_problem = False
    for cell in cells:
        if cell.cell_type == "markdown" and HEADING.match(cell.source):
            if in_problem:
                yield new_markdown_cell()
            in_problem = bool(PROBLEM_HEADING.match(cell.source))
        yield cell
    if in_problem:
        yield new_markdown_cell()


def student_notebook(sheet: Path, repository: str = "") -> NotebookNode:
    """A sheet's problems and hints, with a cell for each answer. It is the same every time."""
    cells = list(student_cells(sheet))
    notes = [HOW_TO_ANSWER if is_worksheet(sheet) else HOW_TO_SIT, HOW_TO_KEEP]
    if any(cell.cell_type == "code" for cell in cells):
        notes.append(f"{how_to_install(repository)} *Binder and `make lab` have it already.*")
    cells.insert(1, new_markdown_cell("\n\n".join(notes)))
    if not is_worksheet(sheet):
        cells = list(with_room_to_work(cells))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    notebook.metadata["mathbio"] = {"edition": edition(notebook)}
    return notebook
