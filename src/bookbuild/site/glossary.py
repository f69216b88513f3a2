"""Link each bold phrase that is a glossary term to its entry, so that pages need no markup."""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

# Headings are copied into the contents, links cannot nest, and API entries set arguments in bold.
LEFT_ALONE = (nodes.title, nodes.term, nodes.reference, addnodes.pending_xref, addnodes.desc)
PLURALS = (("s", ""), ("es", ""), ("ies", "y"))


def plain(phrase: str) -> str:
    """A phrase without the differences that do not matter.

    >>> plain("Gauss–Newton  method"), plain("Euler’s method")
    ('gauss newton method', "euler's method")
    """
    return re.sub(r"[\s\-–]+", " ", phrase.casefold().replace("’", "'")).strip()


def forms(phrase: str) -> Iterator[str]:
    """The phrase, and then what its singular might be."""
    phrase = plain(phrase)
    yield phrase
    for plural, singular in PLURALS:
        if phrase.endswith(plural):
            yield phrase.removesuffix(plural) + singular


def terms(env: BuildEnvironment) -> dict[str, str]:
    """Every term of the glossary, by its plain form."""
    objects = env.get_domain("std").get_objects()
    return {plain(name): name for name, _, kind, *_ in objects if kind == "term"}


def phrases(env: BuildEnvironment) -> dict[str, str]:
    """The term that each plain phrase stands for."""
    known = terms(env)
    aliases = {
        plain(alias): known[plain(term)]
        for alias, term in env.config.glossary_aliases.items()
        if plain(term) in known
    }
    return aliases | known


def may_link(bold: nodes.Element) -> bool:
    if any(bold.findall(lambda node: isinstance(node, LEFT_ALONE))):
        return False
    parent = bold.parent
    while parent is not None and not isinstance(parent, LEFT_ALONE):
        parent = parent.parent
    return parent is None


class LinkTerms(SphinxPostTransform):
    default_priority = 5  # before references are resolved

    def run(self, **options: Any) -> None:
        known = phrases(self.env)
        for bold in list(self.document.findall(nodes.strong)):
            term = next((known[form] for form in forms(bold.astext()) if form in known), None)
            if term and may_link(bold):
                link = addnodes.pending_xref(
                    refdomain="std", reftype="term", reftarget=term, refdoc=self.env.docname
                )
                link += nodes.inline("", "", *bold.children, classes=["glossary-term"])
                bold[:] = [link]


def check_aliases(app: Sphinx, env: BuildEnvironment) -> None:
    """Warn of an alias that leads nowhere, unless this is a preview with no glossary."""
    known = terms(env)
    for alias, term in app.config.glossary_aliases.items():
        if known and plain(term) not in known:
            logging.getLogger(__name__).warning(
                f"glossary_aliases sends {alias!r} to {term!r}, which is not in the glossary"
            )


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_config_value("glossary_aliases", {}, "html")
    app.add_post_transform(LinkTerms)
    app.connect("env-updated", check_aliases)
    return {"parallel_read_safe": True}
