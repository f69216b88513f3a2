"""Find and read the book's pages."""

import re
from collections.abc import Iterator
from pathlib import Path

from jupytext.myst import myst_to_notebook
from nbformat import NotebookNode

DIRECTIVE = re.compile(
    r"^(?P<fence>:{3,}|`{3,})\{(?P<kind>[\w:-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)


def find_pages(folder: Path) -> list[Path]:
    """Every page under a folder, whether or not it is in the contents."""
    return sorted(path for path in folder.rglob("*.md") if ".ipynb_checkpoints" not in path.parts)


def read_page(path: Path | str) -> NotebookNode:
    """A page as a notebook. Each cell's first line number is in `metadata.source_map`."""
    return myst_to_notebook(Path(path).read_text("utf-8"), add_source_map=True)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def numbered_cells(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, int]]:
    """Each cell of a page, with the line on which it begins."""
    return zip(notebook.cells, notebook.metadata.source_map, strict=True)


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def boxes(text: str) -> Iterator[re.Match[str]]:
    """Every directive in some Markdown, the nested ones too."""
    for box in DIRECTIVE.finditer(text):
        yield box
        yield from boxes(box["body"])


def option(box: re.Match[str], name: str) -> str:
    found = re.search(rf"^:{name}:(.*)", box["options"], re.MULTILINE)
    return found[1].strip() if found else ""
