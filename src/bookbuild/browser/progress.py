"""Give the progress page the list of every marked part in the book."""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from bookbuild.browser.parts import parts_of

PAGE = "chapters/progress"


def pages_under(env: BuildEnvironment, page: str) -> list[str]:
    children = env.toctree_includes.get(page, ())
    return [page, *(found for child in children for found in pages_under(env, child))]


def contents(env: BuildEnvironment) -> list[dict[str, Any]]:
    """The chapters that have marked parts, with their pages, in the book's order."""
    root, chapters = env.config.root_doc, []
    for chapter in (root, *env.toctree_includes.get(root, ())):
        pages = [
            {"page": page, "title": env.titles[page].astext(), "parts": parts_of(env, page)}
            for page in ([root] if chapter == root else pages_under(env, chapter))
            if parts_of(env, page)
        ]
        if pages:
            number = ".".join(map(str, env.toc_secnumbers.get(chapter, {}).get("", ())))
            title = f"{number}{'. ' * bool(number)}{env.titles[chapter].astext()}"
            chapters.append({"title": title, "pages": pages})
    return chapters


def write_contents(app: Sphinx, error: Exception | None) -> None:
    """As a script, which a page may load from disk, and apart, so that it is never stale."""
    if not error and app.builder.format == "html" and PAGE in app.env.found_docs:
        script = f"window.mathbio.contents = {json.dumps(contents(app.env))};\n"
        Path(app.outdir, "_static/contents.js").write_text(script, "utf-8")


def make_room(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if page == PAGE and app.builder.format == "html":
        top = next(doctree.findall(nodes.section))
        room = '<div class="mathbio-progress mathjax_ignore"><noscript>{}</noscript></div>'
        first = top.first_child_matching_class(nodes.section) or len(top)
        top.insert(first, nodes.raw("", room.format("This page needs JavaScript."), format="html"))


def load_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if page == PAGE:
        for script in ("saved.js", "contents.js", "work-file.js", "progress.js"):
            app.add_js_file(script, loading_method="defer")
        app.add_css_file("answers.css")


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", make_room)
    app.connect("html-page-context", load_scripts)
    app.connect("build-finished", write_contents)
