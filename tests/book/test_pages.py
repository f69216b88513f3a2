"""Every page keeps the conventions in docs/pages.md."""

from pathlib import Path

import pytest
from sphinx_external_toc.parsing import parse_toc_yaml

from bookbuild.site.conventions import faults
from bookbuild.site.pages import find_pages

ROOT = Path(__file__).parents[2]
PAGES = [page.relative_to(ROOT).as_posix() for page in find_pages(ROOT / "chapters")]


@pytest.mark.parametrize("page", PAGES)
def test_page_keeps_the_conventions(page):
    found = faults(ROOT / page)
    assert not found, "\n".join(f"{page}:{fault}" for fault in found)


def test_contents_list_every_page():
    listed = {f"{name.removesuffix('.md')}.md" for name in parse_toc_yaml(ROOT / "_toc.yml")}
    assert listed == set(PAGES)
