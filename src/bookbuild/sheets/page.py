"""A sheet as a page of the book: problems numbered from 1, and a box that leads to its notebook."""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_exercise.directive import ExerciseDirective

from bookbuild.sheets.sources import in_brackets, is_sheet, is_worksheet, notebook_path
from bookbuild.site.buttons import launch_address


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


def notebook_box(app: Sphinx, page: str) -> nodes.admonition:
    file = f"{'../' * page.count('/')}_sources/{notebook_path(page).as_posix()}"
    links = nodes.paragraph()
    links += nodes.reference("", "Download the notebook", refuri=file, classes=["get-notebook"])
    if app.config.book_binder:
        links += nodes.Text(" or ")
        links += nodes.reference("", "open it on Binder", refuri=launch_address(app.config, page))
    if is_worksheet(page):
        title, use = "Have your answers marked", "a cell for each answer that marks what you type"
    else:
        title, use = "The test as a notebook", "room for your working"
    links += nodes.Text(f". It has these problems, no solutions, and {use}.")
    return nodes.admonition("", nodes.title("", title), links, classes=["tip", "sheet-notebook"])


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
    app.connect("doctree-resolved", offer_notebook)
