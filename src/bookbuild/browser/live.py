"""Put live figures in the HTML book, with their script loaded once on each page that has any."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from bookbuild.site.cells import pictures
from mathbio.live.script import page_script, stylesheet

OPENING = re.compile(r'<div class="mb-live" data-figure="[^"]*">')
SCRIPT, STYLE = "mathbio-live.js", "mathbio-live.css"


def wrap_stills(app: Sphinx, doctree: nodes.document) -> None:
    """Leave each live figure an ordinary picture, inside the element that the script looks for.

    So it gets its file, its alt text and its place on paper as any other picture does.
    """
    for picture in list(pictures(doctree)):
        for form in list(picture.children):
            raw = form.next_node(nodes.raw)
            if raw is not None and (opening := OPENING.match(raw.astext())):
                picture.remove(form)
                before, after = (
                    nodes.raw("", tag, format="html") for tag in (opening[0], "</div>")
                )
                place = picture.parent.index(picture)
                picture.parent.insert(place + 1, after)
                picture.parent.insert(place, before)


def load_script(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if OPENING.search(context.get("body", "")):
        app.add_js_file(SCRIPT, loading_method="defer")
        app.add_css_file(STYLE)


def forget_widgets(app: Sphinx, doctree: nodes.document) -> None:
    """MyST-NB would embed every widget's state, and with it a copy of the script for each."""
    notebook = getattr(app.env, "nb_metadata", {}).get(app.env.docname, {})
    notebook.get("js_files", {}).pop("ipywidgets_state", None)


def write_files(app: Sphinx) -> None:
    if app.builder.format == "html":
        folder = Path(app.outdir, "_static")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / SCRIPT).write_text(page_script(), "utf-8")
        (folder / STYLE).write_text(stylesheet(), "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_files)
    app.connect("doctree-read", wrap_stills, priority=110)  # once the figures have their pictures
    app.connect("doctree-read", forget_widgets)
    app.connect("html-page-context", load_script)
