"""Keep the quotation marks in docstrings straight, so that an example can be copied and run."""

from docutils.nodes import Element
from sphinx.application import Sphinx


def keep_quotes(app: Sphinx, domain: str, kind: str, description: Element) -> None:
    description["support_smartquotes"] = False


def setup(app: Sphinx) -> None:
    app.connect("object-description-transform", keep_quotes)
