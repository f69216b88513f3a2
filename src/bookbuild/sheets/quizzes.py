"""Turn the exercises of a page named quiz-*.md into questions that mark themselves.

Every builder gets lettered options in the question, and the key and reasons in the solution. HTML
then swaps the options for a form, which _static/quiz.js marks. See docs/quizzes.md.
"""

from html import escape
from pathlib import PurePosixPath
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata
from sphinx_exercise.nodes import exercise_node, is_exercise_node, solution_node

from bookbuild.browser.parts import digest, register
from bookbuild.sheets.quiz_questions import (
    Malformed,
    Question,
    number,
    read_question,
    require_proof,
)
from bookbuild.site.cells import awaits_picture, body, cells_in, is_cell, neighbour, tags

logger = logging.getLogger(__name__)


def is_quiz(page: str) -> bool:
    return PurePosixPath(page).name.startswith("quiz-")


def exercises(app: Sphinx, doctree: nodes.document) -> list[nodes.Element]:
    """The questions of the page being read, if it is a quiz."""
    found = doctree.findall(nodes.Element) if is_quiz(app.env.docname) else ()
    return [node for node in found if is_exercise_node(node)]


def adopt_drawings(app: Sphinx, doctree: nodes.document) -> None:
    """Let a figure inside a question take its picture from the cell before the question."""
    for exercise in exercises(app, doctree):
        figure, cell = exercise.next_node(awaits_picture), neighbour(exercise, -1)
        if figure and cell and is_cell(cell) and "solution" not in tags(cell):
            cell.parent.remove(cell)
            figure.parent.insert(figure.parent.index(figure), cell)


def move_code(exercise: nodes.Element, solution: nodes.Element) -> None:
    """Code may give the answer away, so what is folded in or before a question joins its checks."""
    cells = cells_in(exercise)
    if (before := neighbour(exercise, -1)) and is_cell(before):
        cells.insert(0, before)
    first_check = next(cell for cell in cells_in(solution) if "check" in tags(cell))
    for cell in cells:
        if cell.get("hide_mode"):
            cell.parent.remove(cell)
            first_check.parent.insert(first_check.parent.index(first_check), cell)


def prompt(question: Question) -> nodes.Element:
    """What follows the wording of a question, with nothing to show which answer is right."""
    if question.tolerance:
        request = nodes.paragraph("", f"Give a number, to within {question.tolerance}.")
        key, tolerance = float(number(question.key.value)), float(number(question.tolerance))
        return nodes.container("", request, quiz={"key": key, "tolerance": tolerance})
    items = [nodes.list_item("", answer.text) for answer in question.answers]
    options = nodes.enumerated_list("", *items, enumtype="upperalpha", prefix="", suffix=".")
    return nodes.container("", options, quiz={"key": question.key.value})


def explain(question: Question, solution: nodes.Element) -> None:
    """Open the solution with the key, and follow its working with the reasons."""
    working = body(solution)
    key = f"Answer: {question.key.value.replace('-', '−')}."
    working.insert(0, nodes.paragraph("", "", nodes.strong("", key)))
    reasons = nodes.container(classes=["quiz-reasons"])
    for answer in question.answers:
        if not answer.right:
            label = nodes.strong("", f"Not {answer.value.replace('-', '−')}. ")
            reason = nodes.container("", *answer.reason, classes=["quiz-reason"])
            reason["quiz_value"] = (
                float(number(answer.value)) if question.tolerance else answer.value
            )
            next(reason.findall(nodes.paragraph)).insert(0, label)
            reasons += reason
    end = len(working)
    while is_cell(working[end - 1]):
        end -= 1
    working.insert(end, reasons)


def retitle(app: Sphinx, exercise: nodes.Element, title: str) -> None:
    """Take a question out of the book's numbering of exercises, and give it a title of its own."""
    box = exercise_node("", *exercise.children, **exercise.attributes)
    box["title"] = title
    box[0][0] = nodes.Text(title)
    exercise.parent.replace(exercise, box)
    # The solution's title is made from this copy.
    vars(app.env)["sphinx_exercise_registry"][box["label"]]["node"] = box.deepcopy()


def set_question(
    app: Sphinx, exercise: nodes.Element, solution: nodes.Element | None, title: str
) -> None:
    wording = body(exercise)
    question = read_question(wording[-1] if len(wording) > 1 else None)
    if solution is None:
        raise Malformed("it has no {solution} on this page")
    checks = [cell for cell in cells_in(solution) if "check" in tags(cell)]
    require_proof(question, [next(cell.findall(nodes.literal_block)).astext() for cell in checks])
    words = " ".join(node.astext() for node in wording[:-1] if isinstance(node, nodes.paragraph))
    wording[-1] = form = prompt(question)
    asks = digest(form.astext(), form["quiz"], words)
    part = register(app.env, exercise["label"], asks, " ".join(words.split()), title)
    form.attributes.update(title=title, solution=solution["ids"][0], part=part)
    move_code(exercise, solution)
    explain(question, solution)


def set_questions(app: Sphinx, doctree: nodes.document) -> None:
    solutions = {node["target_label"]: node for node in doctree.findall(solution_node)}
    for count, exercise in enumerate(exercises(app, doctree), start=1):
        title, label = f"Question {count}", exercise["label"]
        try:
            set_question(app, exercise, solutions.get(label), title)
        except Malformed as fault:
            logger.warning("%s (%s): %s.", title, label, fault, location=exercise)
        retitle(app, exercise, title)


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def inputs(prompt: nodes.Element) -> list[nodes.Node]:
    """A box for a number, or a radio button for each option. The labels may hold mathematics."""
    if "tolerance" in prompt["quiz"]:
        box = '<input type="text" name="answer" spellcheck="false" autocapitalize="off">'
        return [html(f'<label class="quiz-number"><span>{prompt.astext()}</span>{box}</label>')]
    parts: list[nodes.Node] = []
    for index, item in enumerate(prompt.children[0].children):
        letter = chr(ord("A") + index)
        button = f'<input type="radio" name="answer" value="{letter}">'
        parts.append(html(f'<label class="quiz-option">{button}<b>{letter}</b> '))
        parts += [nodes.inline("", "", *item.children[0].children), html("</label>")]
    return parts


def form(prompt: nodes.Element) -> list[nodes.Node]:
    data = prompt["quiz"] | {"solution": prompt["solution"]}
    data |= {name: prompt["part"][name] for name in ("name", "title", "prompt")}
    attributes = " ".join(f'data-{name}="{escape(str(value))}"' for name, value in data.items())
    task = "Your answer" if "tolerance" in data else "Choose one"
    name = f'<span class="visually-hidden">, {prompt["title"]}</span>'
    opening = (
        f'<form class="quiz-question" id="{prompt["part"]["id"]}" autocomplete="off" {attributes}>'
        f"<fieldset><legend>{task}{name}</legend>"
    )
    closing = (
        f'</fieldset><div class="quiz-actions"><button disabled>Check{name}</button>'
        '<span class="quiz-tally">Marking needs JavaScript.</span></div>'
        '<div class="quiz-feedback" aria-live="polite" aria-atomic="true"></div>'
        '<div class="quiz-notice mathjax_ignore" role="status"></div></form>'
    )
    return [html(opening), *inputs(prompt), html(closing)]


class MakeForms(SphinxPostTransform):
    default_priority = 800
    formats = ("html",)

    def run(self, **options: Any) -> None:
        for node in list(self.document.findall(nodes.container)):
            if "quiz" in node:
                node[:] = form(node)
            elif "quiz_value" in node:
                opening = html(f'<div data-answer="{node["quiz_value"]}">')
                node[:] = [opening, *node.children, html("</div>")]


def prepare_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if not is_quiz(page):
        return
    app.add_js_file("saved.js", loading_method="defer")
    app.add_js_file("quiz.js", loading_method="defer")
    app.add_css_file("quiz.css")
    # The source shows the key, so it is not offered.
    buttons = context.get("header_buttons", [])
    buttons[:] = [button for button in buttons if button.get("label") != "download-buttons"]


def setup(app: Sphinx) -> ExtensionMetadata:
    # These stand on either side of cells.arrange.
    app.connect("doctree-read", adopt_drawings, priority=90)
    app.connect("doctree-read", set_questions, priority=120)
    app.add_post_transform(MakeForms)
    app.connect("html-page-context", prepare_page, priority=900)  # once the theme has its buttons
    return {"parallel_read_safe": True}
