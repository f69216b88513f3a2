"""The notebook that a reader downloads from a page."""

from contextlib import suppress

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.environment import BuildEnvironment

from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import SheetError
from bookbuild.site.pages import code_cells, read_page, tags
from bookbuild.site.plain import Book, plain_markdown


def how_to_install(repository: str) -> str:
    how = (
        f"run `%pip install git+{repository}` in a cell (this needs Git)"
        if repository
        else 'download the book\'s repository and run `%pip install "FOLDER"` in a cell, with the '
        "full path of that download, unzipped, in place of FOLDER"
    )
    # A page that loaded before anywidget was installed cannot show a live figure.
    return (
        f"*This notebook needs Python 3.11 or later and the book's package, `mathbio`. To install "
        f"it, {how}. Then shut Jupyter down and start it again.*"
    )


def standalone_notebook(env: BuildEnvironment, page: str) -> NotebookNode:
    """The notebook that a reader downloads. It has no outputs until they run it."""
    numbers = {
        target: ".".join(map(str, number))
        for kinds in env.toc_fignumbers.values()
        for targets in kinds.values()
        for target, number in targets.items()
    }
    book = Book(numbers, env.domaindata["cite"]["bibdata"].data.entries)
    notebook = read_page(env.doc2path(page))
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain_markdown(cell.source, book)
        elif "answer" in tags(cell):
            with suppress(SheetError):  # the build has warned of this already
                cell.source, cell.metadata = read_answer(cell.source).for_student(), {}
    if cells := code_cells(notebook):
        note = new_markdown_cell(how_to_install(env.config.book_repository))
        notebook.cells.insert(notebook.cells.index(cells[0]), note)
    # Jupytext's metadata would make Jupyter treat the download as half of a pair of files.
    notebook.metadata = {k: v for k, v in notebook.metadata.items() if k == "kernelspec"}
    return notebook
