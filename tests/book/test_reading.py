"""What a reader gets from a built page. The page is made of the examples in docs/pages.md."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import EXAMPLES, SmallBook, cell, notebook
from sphinx.errors import ConfigError

from bookbuild.site.buttons import binder_address

CITING = "\nSee {cite:t}`Murray2002`, {numref}`ex-growth-doubling` and [the start](welcome.md).\n"
THREE_FORMS = """\
import base64, io
import matplotlib.pyplot as plt
png = io.BytesIO()
plt.imsave(png, [[0, 1]])
widget = {"model_id": "1", "version_major": 2, "version_minor": 0}
forms = {"text/html": "<p id='live'>Live</p>", "image/png": base64.b64encode(png.getvalue()).decode()}
display(forms | {"application/vnd.jupyter.widget-view+json": widget}, raw=True)"""  # noqa: E501
CAPTION = "```{figure}\n:name: fig-live\n:alt: Two squares.\n\nA live figure.\n```\n"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    pages = {"growth": EXAMPLES + CITING, "live": notebook(cell(THREE_FORMS), CAPTION)}
    book = SmallBook(tmp_path_factory.mktemp("book"), **pages)
    book.must_build("--warningiserror", "--keep-going")
    return book


@pytest.fixture
def article(book):
    return BeautifulSoup(book.html("growth"), "html.parser").article


def test_figures_have_number_caption_and_alt_text(article):
    figure = article.find("figure", id="fig-growth-doubling")
    assert figure.img["alt"].startswith("Four points on a curve")
    assert re.match(r"\s*Fig\. 1\.1 +With", figure.figcaption.text)
    assert len(article.select("img")) == len(article.select("figure img")) == 3


def test_equations_theorems_and_exercises_are_numbered_by_chapter(article):
    for text in ("Equation (1.1) says", "Theorem 1.1", "See Murray (2002), Exercise 1.1"):
        assert text in article.text


def test_a_solution_holds_its_code_figure_and_check(article):
    solution = article.select_one(".solution.dropdown")
    assert solution.select(".tag_solution") == article.select(".tag_solution") != []
    assert solution.select_one("figure#fig-growth-eight img")
    assert "Check: the doubling time" in solution.select_one(".tag_check summary").text


def test_an_output_with_three_forms_shows_its_html(book):
    figure = BeautifulSoup(book.html("live"), "html.parser").find("figure", id="fig-live")
    assert figure.find(id="live")
    assert "widget-view" not in str(figure)
    assert not figure.img


def test_page_works_offline_with_no_script_error(book, tab):
    errors = []
    tab.on("pageerror", lambda error: errors.append(error.message))
    tab.goto(book.page("growth").as_uri())
    tab.locator("#equation-eq-growth-ricker mjx-container").wait_for()

    for hidden, handle in [
        (".tag_check:not(.tag_solution) pre", ".tag_check:not(.tag_solution) summary"),
        ("#fig-growth-eight img", ".solution .admonition-title button"),
    ]:
        # A dropdown fades shut just after the page loads, so wait for that to end.
        tab.wait_for_function(
            "css => !document.querySelector(css).checkVisibility({opacityProperty: true})",
            arg=hidden,
        )
        tab.locator(handle).click()
        expect(tab.locator(hidden)).to_be_visible()
    assert errors == []


def test_search_finds_a_word(book, tab):
    tab.goto((book.root / "_build/html/search.html").as_uri() + "?q=linearisation")
    assert "Growth in generations" in tab.locator("#search-results li a").first.inner_text()


def test_download_button_leads_to_a_plain_notebook(book):
    link = BeautifulSoup(book.html("growth"), "html.parser").select_one("a[href$='.ipynb']")
    download = nbformat.read(book.page("growth").parent / link["href"], as_version=4)
    nbformat.validate(download)
    code = [cell.source for cell in download.cells if cell.cell_type == "code"]
    assert len(code) == EXAMPLES.count("{code-cell}")
    prose = "\n".join(cell.source for cell in download.cells if cell.cell_type == "markdown")
    for text in (
        r"\tag{1.1}",
        "**Fig. 1.2** The population",
        "**Theorem 1.1 (Linear stability)**",
        "<details><summary><b>Solution",
        "See Murray (2002), Exercise 1.1 and the start.",
        "pip install",
    ):
        assert text in prose
    assert not re.search(r":::|```|\}`", prose)


def test_download_button_saves_a_file_even_from_disk(book, tab):
    tab.goto(book.page("growth").as_uri())
    tab.locator(".dropdown-download-buttons > button").hover()
    with tab.expect_download() as event:
        tab.locator(".btn-download-notebook-button").click()
    assert event.value.suggested_filename == "growth.ipynb"
    expected = book.root / "_build/html/_sources/chapters/growth.ipynb"
    assert event.value.path().read_text("utf-8") == expected.read_text("utf-8")


def test_launch_button_comes_and_goes_with_the_repository(book):
    def launch_links(name):
        links = BeautifulSoup(book.html(name), "html.parser").select("a[href*='binder']")
        return [link["href"] for link in links]

    book.must_build(BOOK_REPOSITORY="https://github.com/owner/name")
    assert launch_links("growth") == [
        "https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/chapters/growth.md"
    ]
    assert launch_links("index") == []  # nothing to run there

    book.must_build()
    assert launch_links("growth") == []
    assert "fa-rocket" not in book.html("growth")


@pytest.mark.parametrize(
    ("repository", "branch", "expected"),
    [
        ("https://github.com/a/b.git", "main", "gh/a/b/main"),
        ("https://github.com/a/b/", "term/2", "gh/a/b/term%2F2"),
        ("https://example.org/a/b/c", "v1", "git/https%3A%2F%2Fexample.org%2Fa%2Fb%2Fc/v1"),
    ],
)
def test_binder_addresses(repository, branch, expected):
    assert binder_address("https://hub/", repository, branch) == f"https://hub/v2/{expected}"


@pytest.mark.parametrize(
    "repository",
    ["a/b", "git@github.com:a/b", "https://github.com/a/b/tree/main", "https://me@example.org/a/b"],
)
def test_an_address_that_would_give_a_dead_button_is_refused(repository):
    with pytest.raises(ConfigError, match="BOOK_REPOSITORY"):
        binder_address("https://hub", repository, "main")
