"""Bold terms link to the glossary."""

import io
import re
from pathlib import Path

import pytest
import yaml
from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from bookbuild.site.glossary import plain

ROOT = Path(__file__).parents[2]
GLOSSARY = """\
# Glossary

```{glossary}
chaos
  Irregular.

fixed point
  Unchanging, unlike **chaos**.

carrying capacity
ceiling
  The limit.

Euler's method
  Short steps.
```
"""
LINKED = {
    "fixed point": "term-fixed-point",
    "Fixed-points": "term-fixed-point",
    "fixed\npoint": "term-fixed-point",
    "carrying capacities": "term-carrying-capacity",
    "ceiling": "term-ceiling",
    "chaotic": "term-chaos",
    "Euler's method": "term-Euler-s-method",
}
UNLINKED = [
    "**a fixed point of the map**",
    "**Chaos.** A run-in heading.",
    "*chaos* and `**chaos**`",
    "[**chaos**](index.md)",
    "**[chaos](index.md)**",
    "## About **chaos**",
]


def build(folder, pages, aliases):
    """Build some pages with this extension alone, and return the warnings."""
    extensions = ["myst_parser", "bookbuild.site.glossary"]
    (folder / "conf.py").write_text(f"extensions = {extensions}\nglossary_aliases = {aliases}")
    contents = "# Book\n\n```{toctree}\n" + "\n".join(pages) + "\n```\n"
    for name, text in {"index": contents, **pages}.items():
        (folder / f"{name}.md").write_text(text, "utf-8")
    warnings = io.StringIO()
    with docutils_namespace():
        Sphinx(
            folder, folder, folder / "html", folder / "trees", "html", None, None, warnings
        ).build()
    return warnings.getvalue()


def links(folder, page):
    soup = BeautifulSoup((folder / f"html/{page}.html").read_text("utf-8"), "html.parser")
    return [term.parent["href"] for term in soup.select("strong > a > .glossary-term")]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("glossary")
    pages = {
        "linked": "# Linked\n\n" + "\n\n".join(f"A **{phrase}** here." for phrase in LINKED),
        "unlinked": "# Unlinked\n\n" + "\n\n".join(UNLINKED),
        "words": GLOSSARY,
    }
    assert build(folder, pages, {"chaotic": "chaos"}) == ""
    return folder


def test_terms_plurals_synonyms_and_aliases_link_to_their_entries(built):
    assert links(built, "linked") == [f"words.html#{entry}" for entry in LINKED.values()]


def test_other_text_is_left_alone(built):
    assert links(built, "unlinked") == []


def test_one_entry_can_link_to_another(built):
    assert links(built, "words") == ["#term-chaos"]


def test_an_alias_for_a_missing_term_warns(tmp_path):
    assert "'cycling' to 'cycle'" in build(tmp_path, {"words": GLOSSARY}, {"cycling": "cycle"})


def test_a_preview_with_no_glossary_is_quiet(tmp_path):
    assert build(tmp_path, {"page": "# Page\n\n**chaotic**"}, {"chaotic": "chaos"}) == ""
    assert links(tmp_path, "page") == []


def test_the_books_glossary_is_in_order_and_has_every_aliased_term():
    text = (ROOT / "chapters/appendices/glossary.md").read_text("utf-8")
    body = "\n".join(re.findall(r"(?ms)^```\{glossary\}\n(.*?)^```$", text))
    entries = [re.findall(r"(?m)^\S.*", entry) for entry in body.strip().split("\n\n")]
    heads = [plain(entry[0]) for entry in entries]
    assert heads == sorted(heads)
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    assert {plain(term) for term in config["sphinx"]["config"]["glossary_aliases"].values()} <= set(
        heads
    )
