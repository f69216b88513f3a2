"""A sheet as a page of the book: problems numbered from 1, and a box that leads to its notebook."""

import ast
import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_exercise.directive import ExerciseDirective
from sphinx_exercise.nodes import is_exercise_node

from bookbuild.browser.parts import parts_of
from bookbuild.sheets.sources import in_brackets, is_sheet, is_worksheet, notebook_path
from bookbuild.site.buttons import launch_address
from bookbuild.site.cells import cells_in, inside_solution, neighbour

FOLD = "The model, in Python"
SETTING_UP = re.compile(
    r"(import|from) .*|mb\.plot\.use_style\(\)|\w+|\w+ = ['\"].*"
    r"|[\w, ()]+ = \(?(mb\.[\w.]+(, )?)+\)?"  # short names, as in same = mb.symbolic.same
    r"|\w+ = (mb\.(Map|ODE|DDE|Reactions|Curve)|\w+\.with_params)\(.*\)"
)


class Problem(ExerciseDirective):
    """An `{exercise}` that, on a sheet, takes no number from the chapter's exercises."""

    def run(self) -> list[nodes.Node]:
        if not is_sheet(self.env.docname):
            return super().run()
        self.options["nonumber"] = None
        self.arguments[:] = map(in_brackets, self.arguments)
        number = self.env.new_serialno("problem") + 1
        made = super().run()
        for box in made:
            box["title"] = f"Problem {number}"
            box[0][0] = nodes.Text(box["title"])
            # "Solution to" is followed by the title of this copy.
            copy = self.env.sphinx_exercise_registry[box["label"]]["node"]
            copy[0][:] = [nodes.Text(f"problem {number}")]
        return made


class ReferToProblems(SphinxPostTransform):
    """Let `{numref}` give "Problem 3", though Sphinx has not numbered it."""

    default_priority = 5  # before references are resolved

    def run(self, **options: Any) -> None:
        exercises = getattr(self.env, "sphinx_exercise_registry", {})
        for link in self.document.findall(addnodes.pending_xref):
            target = exercises.get(link.get("reftarget"))
            if link.get("reftype") == "numref" and target and is_sheet(target["docname"]):
                link["reftype"] = "ref"


def only_sets_up(code: str) -> bool:
    """Whether a cell does no more than import, set the style, and name or show models."""
    try:
        statements = [ast.unparse(statement) for statement in ast.parse(code).body]
    except SyntaxError:  # one of IPython's own commands
        return False
    return all(SETTING_UP.fullmatch(statement) for statement in statements)


class HideSettingUp(SphinxPostTransform):
    """Leave out the cells that only the notebook needs, or fold them in a computing problem."""

    default_priority = 150  # before MyST-NB folds cells
    formats = ("html",)

    def run(self, **options: Any) -> None:
        for cell in cells_in(self.document) if is_sheet(self.env.docname) else ():
            code = cell.next_node(nodes.literal_block)
            if inside_solution(cell) or not (code and only_sets_up(code.astext())):
                continue
            problem = neighbour(cell, -1)
            if problem and is_exercise_node(problem) and _speaks_of_code(problem):
                cell.attributes.update(hide_mode="all", prompt_show=FOLD, prompt_hide=FOLD)
            else:
                cell.parent.remove(cell)


def _speaks_of_code(problem: nodes.Element) -> bool:
    computing = re.search(r"(?i)\bcomput(ing|er)\b|\bcell below\b", problem.astext())
    return bool(computing or problem.next_node(nodes.literal))


def notebook_box(app: Sphinx, page: str) -> nodes.admonition:
    file = f"{'../' * page.count('/')}_sources/{notebook_path(page).as_posix()}"
    if is_worksheet(page):
        title, use = "Have your answers marked", "a cell for each answer that marks what you type"
        how = "Type each answer in its box and press Enter. Your work is saved in this browser."
    else:
        title, use = "Sitting the test", "room for your working"
        how = (
            "Work on paper, and type each result in its box. Nothing is marked until you press the "
            "button after the last problem."
        )
    links = nodes.paragraph("", "To work in Python, ")
    links += nodes.reference("", "download the notebook", refuri=file, classes=["get-notebook"])
    if app.config.book_binder:
        links += nodes.Text(" or ")
        links += nodes.reference("", "open it on Binder", refuri=launch_address(app.config, page))
    links += nodes.Text(f". It has these problems, no solutions, and {use}.")
    opening = [nodes.paragraph("", how)] if parts_of(app.env, page) else []
    classes = ["tip", "sheet-notebook"]
    return nodes.admonition("", nodes.title("", title), *opening, links, classes=classes)


def offer_notebook(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if is_sheet(page) and app.builder.name == "html":
        for section in doctree.findall(nodes.section):
            if re.match(r"1\. ", section[0].astext() if section.children else ""):
                section.parent.insert(section.parent.index(section), notebook_box(app, page))
                return


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx_exercise")
    app.add_directive("exercise", Problem, override=True)
    app.add_post_transform(ReferToProblems)
    app.add_post_transform(HideSettingUp)
    app.connect("doctree-resolved", offer_notebook)
