"""The rules of docs/pages.md that can be checked without running a page."""

import re
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

from bookbuild.sheets.conventions import answer_faults, sheet_faults
from bookbuild.sheets.sources import PRIVATE_TAGS, is_sheet
from bookbuild.site.pages import boxes, code_cells, numbered_cells, option, read_page, tags
from bookbuild.site.plain import EQUATION_LABEL

TAGS = PRIVATE_TAGS | {"raises-exception"}
PREFIXES = {"figure": "fig-", "exercise": "ex-", "prf:theorem": "thm-", "prf:definition": "def-"}
EXAMPLE = re.compile(r"^(`{3,})\w+\n.*?^\1$", re.MULTILINE | re.DOTALL)
FORBIDDEN = {
    r"\{code-cell\}": "a nested code cell is never run; move it to the top level",
    r"\{(solution|exercise)-start\}": "JupyterLab cannot fold a gated box; tag the cells instead",
    r"\\(ce|newcommand|def)\b": "JupyterLab cannot show \\ce or macros",
    r"(?m)^:{3,}\{(?!prf:|admon|exer|solu|figure)": "use {admonition}, which JupyterLab has",
}


def faults(path: Path) -> list[str]:
    """Every broken convention in a page, as `line: what is wrong`."""
    notebook = read_page(path)
    found = [f"1: {fault}" for fault in page_faults(notebook)]
    for cell, line in numbered_cells(notebook):
        if cell.cell_type == "code":
            found += [f"{line}: {fault}" for fault in cell_faults(cell)]
        else:
            found += [f"{line} or after: {fault}" for fault in prose_faults(cell.source)]
    found += answer_faults(path, notebook)
    if is_sheet(path):
        found += sheet_faults(path, notebook)
    return found


def page_faults(notebook: NotebookNode) -> Iterator[str]:
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    prose = EXAMPLE.sub("", prose)
    if len(re.findall(r"^# ", prose, re.MULTILINE)) != 1:
        yield "a page has exactly one title, marked with a single #"
    form = notebook.metadata.get("jupytext", {}).get("text_representation", {}).get("format_name")
    kernel = notebook.metadata.get("kernelspec", {}).get("name")
    if code_cells(notebook) and (form, kernel) != ("myst", "python3"):
        yield "a page with code needs the front matter given in docs/pages.md"

    exercises = {option(box, "label") for box in boxes(prose) if box["kind"] == "exercise"}
    solved = {box["title"].strip() for box in boxes(prose) if box["kind"] == "solution"}
    for label in sorted(exercises - solved):
        yield f"exercise {label} has no solution"
    for label in sorted(solved - exercises):
        yield f"the solution to {label} has no exercise on this page"


def cell_faults(cell: NotebookNode) -> Iterator[str]:
    tagged = tags(cell)
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    asserts = re.search(r"^\s*(assert\b|[\w.]*assert_\w+\()", cell.source, re.MULTILINE)
    for tag in sorted(tagged - TAGS):
        yield f"unknown tag {tag}; the tags are {', '.join(sorted(TAGS))}"
    if tagged & PRIVATE_TAGS and not folded:
        yield "fold this cell with :jupyter: {source_hidden: true}"
    if "check" in tagged and not cell.source.startswith("# Check: "):
        yield "a check begins with the comment `# Check: ...`"
    elif folded and not cell.source.startswith("# "):
        yield "a folded cell begins with a comment, which JupyterLab shows in its place"
    if "check" in tagged and not asserts:
        yield "this check asserts nothing"
    if re.search(r"\binteract(ive)?\(|@interact\b", cell.source):
        yield "ipywidgets.interact leaves no figure in the book and can stall the build"


def prose_faults(text: str) -> Iterator[str]:
    text = EXAMPLE.sub("", text)
    for pattern, fault in FORBIDDEN.items():
        if re.search(pattern, text):
            yield fault
    if len(re.findall(r"(?m)^:{3,}\{", text)) != len(re.findall(r"(?m)^:{3,} *$", text)):
        yield "a ::: box is not closed, or has a code cell inside it"
    for label in EQUATION_LABEL.findall(text):
        if not label.startswith("eq-"):
            yield f"the equation label {label} must begin with eq-"
    for box in boxes(text):
        kind, label = box["kind"], option(box, "name") or option(box, "label")
        if not label.startswith(PREFIXES.get(kind, "")):
            yield f"this {kind} needs a label that begins with {PREFIXES[kind]}"
        if kind == "figure" and not option(box, "alt"):
            yield f"figure {label} has no alt text"
        if kind == "figure" and not box["body"].strip():
            yield f"figure {label} has no caption"
        if kind == "solution" and "dropdown" not in option(box, "class"):
            yield f"the solution to {box['title']} needs :class: dropdown"
