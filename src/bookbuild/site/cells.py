"""Arrange a page's code cells: fold them, caption their figures, and tuck them into solutions.

MyST-NB can do all this from cell metadata, but JupyterLab shows none of that. The conventions
here (docs/pages.md) are written in forms that JupyterLab does understand.
"""

import re
from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.directives.patches import Figure
from sphinx.util import logging
from sphinx_exercise.nodes import solution_node

logger = logging.getLogger(__name__)

# What Jupyter prints when a cell ends on a Matplotlib call with no semicolon.
STRAY_TEXT = re.compile(r"\[?<(Axes|matplotlib|mpl_toolkits)|array\(\[+<Axes|\[?Text\(")


class CellFigure(Figure):
    """A `{figure}` that, given no file, takes its picture from a code cell."""

    required_arguments = 0
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        if self.arguments:
            return list(super().run())
        self.arguments = ["awaiting-a-cell"]
        figure, *messages = super().run()
        if isinstance(figure, nodes.figure):
            del figure[0]  # the image of a file that does not exist
            figure["cell_alt"] = self.options.get("alt", "")
        return [figure, *messages]


def is_cell(node: nodes.Node | None) -> bool:
    return isinstance(node, nodes.container) and node.get("nb_element") == "cell_code"


def cells_in(node: nodes.Element) -> list[nodes.Element]:
    return [cell for cell in node.findall(nodes.container) if is_cell(cell)]


def body(box: nodes.Element) -> nodes.Element:
    """What an exercise or a solution holds beneath its title."""
    return box.next_node(nodes.section) or box


def awaits_picture(node: nodes.Node) -> bool:
    return isinstance(node, nodes.figure) and "cell_alt" in node


def tags(cell: nodes.Element) -> list[str]:
    return cell["cell_metadata"].get("tags", [])


def pictures(cell: nodes.Element) -> Iterator[nodes.Element]:
    """The outputs of a cell that have an image among their forms."""
    for node in cell.findall(nodes.container):
        if node.get("nb_element") == "mime_bundle" and node.next_node(nodes.image):
            yield node


def neighbour(node: nodes.Element, step: int) -> nodes.Element | None:
    """The sibling just after (step 1) or just before (step -1) a node."""
    index = node.parent.index(node) + step
    sibling = node.parent[index] if 0 <= index < len(node.parent) else None
    return sibling if isinstance(sibling, nodes.Element) else None


def fold(cell: nodes.Element) -> None:
    """Fold in the book whatever is folded in JupyterLab."""
    if "check" in tags(cell):
        source = cell.next_node(nodes.literal_block)
        comment = re.match(r"# (Check\b.*)", source.astext()) if source else None
        label = comment[1] if comment else "Check"
        cell.attributes.update(hide_mode="all", prompt_show=label, prompt_hide=label)
    elif cell["cell_metadata"].get("jupyter", {}).get("source_hidden"):
        cell.attributes.update(hide_mode="input", prompt_show="Show code", prompt_hide="Hide code")


def adopt_cells(solution: nodes.Element) -> None:
    """Move the cells tagged `solution` that follow a solution inside it."""
    working = body(solution)
    figures = list(solution.findall(awaits_picture))
    while (cell := neighbour(solution, 1)) and is_cell(cell) and "solution" in tags(cell):
        cell.parent.remove(cell)
        if figures and any(pictures(cell)):
            figure = figures.pop(0)
            figure.parent.insert(figure.parent.index(figure), cell)
        else:
            working.append(cell)


def fill(figure: nodes.Element) -> None:
    """Move the picture drawn by the cell before a figure into that figure."""
    alt = figure.attributes.pop("cell_alt")
    cell = neighbour(figure, -1)
    drawn = list(pictures(cell)) if cell and is_cell(cell) else []
    if len(drawn) != 1:
        message = "A {figure} with no file must follow a code cell that draws one picture, not %d."
        logger.warning(message, len(drawn), location=figure)
        return
    picture, outputs = drawn[0], drawn[0].parent
    outputs.remove(picture)
    if not outputs.children:
        outputs.parent.remove(outputs)
    for image in picture.findall(nodes.image):
        image["alt"] = alt
        image.attributes.pop("height", None)  # so that it keeps its shape on a narrow screen
    figure.insert(0, picture)
    figure["classes"].append("cell-figure")


def warn_of_loose_ends(cell: nodes.Element) -> None:
    if any(pictures(cell)):
        logger.warning("This cell draws a picture but no {figure} captions it.", location=cell)
    if "solution" in tags(cell) and not inside_solution(cell):
        logger.warning("A cell tagged `solution` must follow its {solution}.", location=cell)
    for block in cell.findall(nodes.literal_block):
        if "output" in block["classes"] and STRAY_TEXT.match(block.astext()):
            logger.warning("Stray text output: end the cell's last line with `;`.", location=cell)


def inside_solution(node: nodes.Element) -> bool:
    parent = node.parent
    return parent is not None and (isinstance(parent, solution_node) or inside_solution(parent))


def arrange(app: Sphinx, doctree: nodes.document) -> None:
    for solution in list(doctree.findall(solution_node)):
        adopt_cells(solution)
    for figure in list(doctree.findall(nodes.figure)):
        if awaits_picture(figure):
            fill(figure)
    for cell in cells_in(doctree):
        fold(cell)
        warn_of_loose_ends(cell)


def setup(app: Sphinx) -> None:
    app.add_directive("figure", CellFigure, override=True)
    app.connect("doctree-read", arrange, priority=100)  # before Sphinx collects images and labels
