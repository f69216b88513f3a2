"""A pytest plugin that gives nbval, which reads only .ipynb files, the book's MyST notebooks."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pytest
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell, IPyNbFile, find_metadata_tags

from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import SheetError, is_sheet
from bookbuild.sheets.student import student_notebook
from bookbuild.site.pages import code_cells, numbered_cells, read_page, tags


class MystNotebook(IPyNbFile):
    """A page whose cells run in order in one kernel. A cell that raises is a failed test."""

    def setup(self) -> None:
        # A kernel's ports are chosen before it starts, and a parallel test may take one meanwhile.
        try:
            super().setup()
        except RuntimeError:
            super().setup()

    def named_cells(self) -> Iterator[tuple[str, NotebookNode]]:
        self.nb = read_page(self.path)
        for cell, line in numbered_cells(self.nb):
            if cell.cell_type == "code":
                yield f"line {line}", cell
            if "answer" in tags(cell):
                with suppress(SheetError):  # the page's conventions report this
                    if (answer := read_answer(cell.source)).check == "number":
                        yield f"line {line}, precision", new_code_cell(answer.precision_test())

    def collect(self) -> Iterator[IPyNbCell]:
        for number, (name, cell) in enumerate(self.named_cells()):
            # The sources hold no outputs to compare, so nbval's own `check` option stays off.
            options = defaultdict(bool, find_metadata_tags(cell.metadata))
            yield IPyNbCell.from_parent(
                self, name=name, cell_num=number, cell=cell, options=options
            )


class StudentNotebook(MystNotebook):
    """The notebook made from a sheet, with nothing filled in, in a kernel of its own."""

    def named_cells(self) -> Iterator[tuple[str, NotebookNode]]:
        try:
            self.nb = student_notebook(self.path)
        except SheetError as error:
            raise self.CollectError(error) from None
        for number, cell in enumerate(code_cells(self.nb), 1):
            yield f"student cell {number}", cell


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> MystNotebook | None:
    if file_path.suffix == ".md" and code_cells(read_page(file_path)):
        return MystNotebook.from_parent(parent, path=file_path)
    return None


@pytest.hookimpl(specname="pytest_collect_file")
def pytest_collect_sheet(file_path: Path, parent: pytest.Collector) -> StudentNotebook | None:
    if file_path.suffix == ".md" and is_sheet(file_path):
        return StudentNotebook.from_parent(parent, path=file_path)
    return None
