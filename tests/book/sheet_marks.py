"""The checks in a student's notebook, as functions of the answer."""

import re
from collections import Counter

import matplotlib.pyplot as plt

BLANK = 'answer = ""'


def marks_in(cells):
    """Run (kind, source) cells, and give each marked part by a name such as 3c, or 3c.2."""
    names, seen, marks, problem = {"display": repr}, Counter(), {}, ""
    for kind, source in cells:
        if kind == "markdown":
            problem = next(iter(re.findall(r"^## (\d+)\. ", source)), problem)
        elif BLANK in source:
            part = problem + source[len("# (")]
            seen[part] += 1
            part += f".{seen[part]}" if seen[part] > 1 else ""
            marks[part] = eval(f"lambda answer: {source.rpartition(BLANK)[2].strip()}", dict(names))
        else:
            with plt.rc_context():  # a sheet sets the book's style
                exec(source, names)
            plt.close("all")
    return marks


def notebook_marks(notebook):
    return marks_in((cell.cell_type, cell.source) for cell in notebook.cells)
