"""Worksheets and class tests: which pages they are, and what is left of one without solutions."""

import re
from pathlib import Path

from nbformat import NotebookNode

from bookbuild.site.pages import DIRECTIVE, find_pages, read_page, tags

PROBLEM_HEADING = re.compile(r"^## (\d+)\. ", re.MULTILINE)
PRIVATE_TAGS = {"answer", "check", "solution"}


class SheetError(ValueError):
    """A sheet departs so far from docs/worksheets.md that no safe copy of it can be made."""


def is_sheet(page: Path | str) -> bool:
    """Whether a file, or a page as Sphinx names it, is a worksheet or a class test.

    >>> is_sheet("chapters/practice/class-test-2"), is_sheet("docs/worksheets.md")
    (True, False)
    """
    return bool(re.fullmatch(r"(worksheet|class-test)-\d+(\.md)?", Path(page).name))


def is_worksheet(page: Path | str) -> bool:
    return is_sheet(page) and Path(page).name.startswith("worksheet")


def find_sheets(folder: Path) -> list[Path]:
    return [page for page in find_pages(folder) if is_sheet(page)]


def notebook_path(sheet: Path | str) -> Path:
    """Where the student's notebook goes.

    >>> notebook_path("chapters/practice/class-test-2").as_posix()
    'chapters/practice/my-class-test-2.ipynb'
    """
    return Path(sheet).with_name(f"my-{Path(sheet).stem}.ipynb")


def in_brackets(title: str) -> str:
    """An exercise's title as it follows "Problem 3".

    >>> in_brackets("Routine, 10 minutes"), in_brackets("SIR model")
    ('routine, 10 minutes', 'SIR model')
    """
    return re.sub(r"^[A-Z](?=[a-z])", lambda first: first[0].lower(), title.strip())


def drop_solutions(text: str) -> str:
    """Some Markdown without its solution boxes."""

    def drop(box: re.Match[str]) -> str:
        if box["kind"] == "solution":
            return ""
        opening = box.string[box.start() : box.start("body")]
        return opening + DIRECTIVE.sub(drop, box["body"]) + box["fence"]

    return DIRECTIVE.sub(drop, text)


def without_solutions(sheet: Path, keep_answers: bool = False) -> NotebookNode:
    """A sheet with its solutions, their cells and its checks taken out."""
    notebook = read_page(sheet)
    del notebook.metadata["source_map"]
    private = PRIVATE_TAGS - {"answer"} if keep_answers else PRIVATE_TAGS
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = drop_solutions(cell.source).strip()
            if re.search(r"\{solution(-start)?\}", cell.source):
                raise SheetError(
                    f"{sheet}: a solution could not be taken out. Open it with :::{{solution}} at "
                    "the start of a line, close it with :::, and put its code cells after it."
                )
    notebook.cells = [cell for cell in notebook.cells if cell.source and not tags(cell) & private]
    return notebook
