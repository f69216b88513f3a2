"""Put a student's notebook beside each sheet, and never write over anyone's work."""

import argparse
import json
import os
import sys
from itertools import count
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from bookbuild.sheets.sources import SheetError, find_sheets, notebook_path
from bookbuild.sheets.student import edition, student_notebook


def examine(path: Path) -> tuple[str | None, bool]:
    """The edition that a file began as, and whether it is provably still untouched."""
    try:
        notebook = nbformat.from_dict(json.loads(path.read_text("utf-8")))
        began_as = notebook.metadata.mathbio.edition
        for cell in notebook.cells:
            cell.source = "".join(cell.source)
        traces = ("outputs", "execution_count", "attachments")
        used = any(cell.get(trace) for cell in notebook.cells for trace in traces)
        return began_as, edition(notebook) == began_as and not used and not path.is_symlink()
    except (OSError, ValueError, AttributeError, TypeError):
        return None, False  # damaged or someone else's, and in either case not ours to replace


def write(notebook: NotebookNode, path: Path) -> None:
    """Write all of a notebook or none, since half of one would be taken for a student's."""
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    draft.write_text(nbformat.writes(notebook), "utf-8")
    draft.replace(path)


def hand_out(sheet: Path) -> str:
    """See that the sheet's present edition is beside it, and return anything worth saying."""
    notebook, usual = student_notebook(sheet), notebook_path(sheet)
    current = notebook.metadata.mathbio.edition
    began_as, untouched = examine(usual)
    if began_as == current:
        return ""
    if untouched or not os.path.lexists(usual):
        write(notebook, usual)
        return ""
    if any(examine(path)[0] == current for path in usual.parent.glob(f"{usual.stem}-*.ipynb")):
        return ""
    names = (usual.with_stem(f"{usual.stem}-edition-{number}") for number in count(2))
    spare = next(path for path in names if not os.path.lexists(path) or examine(path)[1])
    write(notebook, spare)
    reason = "holds your work on an earlier edition" if began_as else "is not a notebook made here"
    return f"{usual} {reason}, so it is left alone. The new edition is beside it: {spare.name}"


def hand_out_all(folder: Path) -> int:
    """Hand out every sheet that can be, and return the exit status."""
    status = 0
    for sheet in find_sheets(folder):
        try:
            if news := hand_out(sheet):
                print(news)
        except (SheetError, OSError) as error:
            print(f"No notebook was made for {sheet.stem}. {error}", file=sys.stderr)
            status = 1
    return status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("FOLDER", type=Path, nargs="?", default=Path("chapters"))
    folder = parser.parse_args().FOLDER
    if not folder.is_dir():
        parser.error(f"there is no folder {folder}; run this from the top of the book's repository")
    return hand_out_all(folder)
