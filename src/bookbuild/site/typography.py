"""Two repairs that let pages stay plain Markdown: lecture numbers, and stranded punctuation."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.typing import ExtensionMetadata


class UnnumberOpenings(SphinxTransform):
    """Headings on a chapter's first page would take the numbers 1.1, 1.2, ... from its lectures."""

    default_priority = 400

    def apply(self, **options: Any) -> None:
        if not self.env.docname.endswith("/index"):
            return
        for section in list(self.document.findall(nodes.section))[:0:-1]:
            title, *body = section.children
            heading = nodes.rubric("", "", *title.children, ids=section["ids"], classes=["opening"])
            heading["level"] = 2
            section.parent.replace(section, [heading, *body])


class KeepPunctuation(SphinxPostTransform):
    """Browsers will break a line between a formula and the full stop that follows it."""

    default_priority = 900
    formats = ("html",)

    def run(self, **options: Any) -> None:
        for formula in list(self.document.findall(nodes.math)):
            parent = formula.parent
            index = parent.index(formula)
            after = parent[index + 1] if index + 1 < len(parent) else None
            if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?!)]+", after)):
                joined = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
                parent[index : index + 2] = [joined, nodes.Text(after[marks.end() :])]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_transform(UnnumberOpenings)
    app.add_post_transform(KeepPunctuation)
    return {"parallel_read_safe": True}
