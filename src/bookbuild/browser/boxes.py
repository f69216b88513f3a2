"""Put a box under each marked part of a page. See docs/answer-boxes.md.

As the page runs, each `answer` cell prints its question as data, so the box has the very model that
the cell was tested with. The cell itself is left out of the book.
"""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from jupytext.myst import myst_to_notebook
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx_exercise.nodes import is_exercise_node

from bookbuild.browser.parts import asked_by, parts_of, register
from bookbuild.browser.runtime import add_marker
from bookbuild.sheets.answers import answer_cells, read_answer
from bookbuild.sheets.sources import SheetError, is_sheet, is_worksheet, notebook_path
from bookbuild.site.cells import body, cells_in, tags
from bookbuild.site.pages import read_page

logger = logging.getLogger(__name__)

STATIC = Path(__file__).with_name("static")
_FORM = """\
<form class="mathbio-answer mathjax_ignore" id="{id}" data-name="{name}" data-title="{title}" \
data-question="{question}" data-line="{line}">
<label for="{id}-field"><span class="visually-hidden">{title}: </span>\
<span class="answer-prompt">{prompt}</span></label>
<div class="answer-row"><input id="{id}-field" type="text" name="answer" autocomplete="off" \
autocapitalize="off" autocorrect="off" spellcheck="false" enterkeyhint="done" \
aria-describedby="{id}-reading"><button disabled>Check</button></div>
<div class="answer-reading" id="{id}-reading"></div>
<div class="answer-verdict" role="status" aria-live="polite" aria-atomic="true"></div>
<div class="answer-notice" aria-live="polite"></div>
<noscript>Marking needs JavaScript.</noscript>
</form>
"""


def ask_for_questions(app: Sphinx, page: str, source: list[str]) -> None:
    """Swap each answer cell's first comment for a line that prints its question."""
    if "answer" not in source[0] or "{code-cell}" not in source[0]:
        return
    lines = source[0].split("\n")
    for cell, line, _ in answer_cells(myst_to_notebook(source[0], add_source_map=True)):
        if cell.source.startswith("from bookbuild"):  # a withheld sheet has only that line
            continue
        try:
            code = read_answer(cell.source).describing_code()
        except SheetError as error:
            logger.warning(str(error), location=(page, line))
            continue
        lines[lines.index(cell.source.split("\n")[0], line - 1)] = code
    source[0] = "\n".join(lines)


def printed_question(cell: nodes.Element) -> str | None:
    outputs = (b.astext() for b in cell.findall(nodes.literal_block) if "output" in b["classes"])
    found = re.search(r'^\{"check".*', "\n".join(outputs), re.MULTILINE)
    return found[0] if found else None


def end_of_part(wording: nodes.Element, letter: str) -> int:
    """Where a box goes: after the part with this letter, or else after the whole question."""
    inside = ended = False
    for index, node in enumerate(wording.children):
        if isinstance(node, nodes.container) and "answer_box" in node:
            continue
        words = node.astext().strip()
        start = re.match(r"\((\w+)\)\s", words) if isinstance(node, nodes.paragraph) else None
        if inside and (start or ended):
            return index
        inside = inside or bool(start and start[1] == letter)
        # On a class test, whatever follows a part's marks leads into the next part.
        ended = bool(re.search(r"marks?\]$", words))
    return len(wording.children)


def numbered_part(wording: nodes.Element, number: str) -> nodes.Element | None:
    """The item with this number, where the parts are a numbered list."""
    items = next(wording.findall(nodes.enumerated_list), nodes.Element()).children
    found = items[int(number) - 1 : int(number)] if number.isdecimal() else []
    return next((item for item in found if isinstance(item, nodes.Element)), None)


def place_boxes(app: Sphinx, doctree: nodes.document) -> None:
    cells = [cell for cell in cells_in(doctree) if "answer" in tags(cell)]
    if not cells:
        return
    exercises = {node["label"]: node for node in doctree.findall(is_exercise_node)}
    written = answer_cells(read_page(app.env.doc2path(app.env.docname)))
    for cell, (source, line, label) in zip(cells, written, strict=True):
        cell.parent.remove(cell)
        question, exercise = printed_question(cell), exercises.get(label)
        if not (question and exercise):
            logger.warning("This answer cell gives no box.", location=(app.env.docname, line))
            continue
        letter, prompt = read_answer(source.source).letter_and_prompt()
        title = f"{_title(exercise)} ({letter})" if letter else _title(exercise)
        part = register(app.env, label, asked_by(json.loads(question)), prompt, title)
        box = nodes.container(answer_box=part | {"question": question, "line": line})
        wording = body(exercise)
        if item := numbered_part(wording, letter):
            item.append(box)
        else:
            wording.insert(end_of_part(wording, letter), box)


def _title(exercise: nodes.Element) -> str:
    """A sheet's problem goes by its number, and a lecture's exercise by its own title."""
    own = [
        part.astext() for part in exercise.children[0].children if isinstance(part, nodes.Element)
    ]
    return (
        exercise["title"] if exercise["title"].startswith("Problem") else "".join(own) or "Exercise"
    )


def form(box: dict[str, Any]) -> str:
    return _FORM.format_map({name: escape(str(value)) for name, value in box.items()})


class MakeForms(SphinxPostTransform):
    default_priority = 800

    def run(self, **options: Any) -> None:
        for node in list(self.document.findall(nodes.container)):
            if "answer_box" in node and self.app.builder.format == "html":
                node.replace_self(nodes.raw("", form(node["answer_box"]), format="html"))
            elif "answer_box" in node:
                node.parent.remove(node)


def load_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if 'class="mathbio-answer' not in context.get("body", "") or not parts_of(app.env, page):
        return
    notebook = notebook_path(page).as_posix() if is_sheet(page) else f"{page}.ipynb"
    settings = {"data-notebook": f"{'../' * page.count('/')}_sources/{notebook}"}
    if is_sheet(page) and not is_worksheet(page):
        settings["data-test"] = Path(page).name
    add_marker(app)
    for script in ("saved.js", "symbol-keys.js", "answer-box.js"):
        app.add_js_file(script, loading_method="defer")
    app.add_js_file("answers.js", loading_method="defer", **settings)  # type: ignore[arg-type]
    app.add_css_file("answers.css")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", lambda _, config: config.html_static_path.append(str(STATIC)))
    app.connect("source-read", ask_for_questions, priority=600)  # once solutions are withheld
    app.connect("doctree-read", place_boxes, priority=95)  # before cells.arrange
    app.add_post_transform(MakeForms)
    app.connect("html-page-context", load_scripts)
