"""Sheets in the built book, with their solutions and without. All of these share one small book."""

import re
import shlex
import shutil
from urllib.parse import parse_qs, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from small_book import ROOT, SmallBook
from small_sheets import CLASS_TEST, WORKSHEET
from sphinx.errors import ConfigError

from bookbuild.sheets.student import student_notebook
from bookbuild.sheets.withhold import chosen_sheets

REPOSITORY = "https://github.com/owner/name"
LECTURE = (
    "# A lecture\n\n:::{exercise} Its own\n:label: ex-own\n\nWhy?\n:::\n\n"
    ":::{solution} ex-own\n:class: dropdown\n\nBecause.\n:::\n"
)


def build(book, *options, **variables):
    book.must_build("--warningiserror", *options, BOOK_REPOSITORY=REPOSITORY, **variables)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    pages = {"worksheet-1": WORKSHEET, "class-test-1": CLASS_TEST, "lecture": LECTURE}
    book = SmallBook(tmp_path_factory.mktemp("book"), **pages)
    # What Binder does first. The build and pytest must take no notice of the notebooks.
    command = re.search(r"(?m)^python -m bookbuild.*", (ROOT / ".binder/postBuild").read_text())
    result = book.run(*shlex.split(command[0])[1:])
    assert (result.returncode, result.stdout) == (0, "")
    build(book)
    return book


def soup(book, name):
    return BeautifulSoup(book.html(name), "html.parser")


def titles(book, name, boxes):
    return [" ".join(p.text.split()) for p in soup(book, name).select(f"{boxes} > p:first-child")]


def holding(book, word):
    """Every built file with a word in it, the caches too."""
    files = (path for path in (book.root / "_build").rglob("*") if path.is_file())
    return {path.name for path in files if word.encode() in path.read_bytes()}


def test_problems_are_numbered_within_their_sheet(book):
    assert titles(book, "worksheet-1", ":is(.exercise, .dropdown.hint, .dropdown.solution)") == [
        "Problem 1 (routine, 10 minutes)",
        "Hint",
        "Solution to problem 1",
        "Problem 2 (challenging, 20 minutes)",
        "Hint",
        "Solution to problem 2",
    ]
    assert "As in Problem 1," in soup(book, "worksheet-1").text
    assert titles(book, "class-test-1", ".exercise")[0] == "Problem 1 (20 marks)"
    assert titles(book, "lecture", ".exercise") == ["Exercise 1.1 (Its own)"]


def test_the_page_leaves_out_answer_cells(book):
    text = soup(book, "worksheet-1").text
    assert "quokkacode" in text
    assert "quokkaanswer" not in text


def test_link_and_button_save_the_students_notebook_even_from_disk(book, tab):
    expected = student_notebook(book.root / "chapters/worksheet-1.md", REPOSITORY)
    assert "Murray (2002)" in nbformat.writes(expected)
    tab.goto(book.page("worksheet-1").as_uri())
    for link in (".sheet-notebook .get-notebook", ".btn-download-notebook-button"):
        tab.locator(".dropdown-download-buttons > button").hover()
        with tab.expect_download() as event:
            tab.locator(link).click()
        assert event.value.suggested_filename == "my-worksheet-1.ipynb"
        assert nbformat.read(event.value.path(), as_version=4) == expected


@pytest.mark.parametrize("name", ["worksheet-1", "class-test-1"])
def test_launch_links_name_the_file_that_binder_makes(book, name):
    button, box = (link["href"] for link in soup(book, name).select("a[href*='mybinder']"))
    assert button == box
    path = parse_qs(urlsplit(box).query)["urlpath"][0].removeprefix("lab/tree/")
    assert path == f"chapters/my-{name}.ipynb"
    assert (book.root / path).is_file()


def test_pytest_runs_source_and_student_notebook_and_finds_what_only_a_student_would(book):
    shutil.copy(ROOT / "pyproject.toml", book.root)
    (folder := book.root / "drafts").mkdir()
    shutil.copy(book.root / "chapters/my-worksheet-1.ipynb", folder)
    rough = WORKSHEET.replace('mark("0.36788")', 'mark("0.368")')
    hidden = rough.replace("H = moths", "secret = moths\nH = moths").replace("(moths,", "(secret,")
    (folder / "worksheet-2.md").write_text(hidden, "utf-8")
    output = book.run("-m", "pytest", "drafts").stdout
    shutil.rmtree(folder)
    assert "2 failed, 14 passed" in output
    assert re.search(r"FAILED drafts/worksheet-2.md::line \d+, precision", output)
    assert "FAILED drafts/worksheet-2.md::student cell 3" in output


def test_withheld_solutions_are_in_no_built_file_and_come_back(book):
    def pictures():
        return list((book.root / "_build").rglob("[0-9a-f]" * 16 + "*.png"))

    build(book, "--builder", "latex")
    latex = next(book.root.glob("_build/latex/*.tex")).name
    everywhere = {"worksheet-1.html", "worksheet-1.md", "worksheet-1.ipynb", "searchindex.js"}
    assert everywhere | {"base.ipynb", latex} <= holding(book, "quokka")
    assert pictures()
    download = book.root / "_build/html/_sources/chapters/my-worksheet-1.ipynb"
    notebook = download.read_bytes()

    build(book, BOOK_WITHHOLD="worksheet-1")
    assert holding(book, "quokka") == holding(book, "0.36788") == set()
    assert pictures() == []
    assert "class-test-1.html" in holding(book, "wombat")
    assert "Solutions are withheld" in book.html("worksheet-1")
    assert "Solutions are withheld" not in book.html("class-test-1")
    assert len(titles(book, "worksheet-1", ":is(.exercise, .hint)")) == 4
    source = soup(book, "worksheet-1").select_one("a[href$='.md']")["href"]
    assert "Voles follow" in (book.page("worksheet-1").parent / source).read_text("utf-8")
    assert download.read_bytes() == notebook

    settings = book.root / "_config.yml"
    text = re.sub("withhold_solutions:.*", "withhold_solutions: all", settings.read_text("utf-8"))
    settings.write_text(text, "utf-8")
    build(book, "--builder", "latex")
    assert holding(book, "quokka") == holding(book, "wombat") == set()
    assert latex in holding(book, "Because.")

    build(book, BOOK_WITHHOLD="none")
    assert everywhere <= holding(book, "quokka")
    assert "quokkaoutput" in book.html("worksheet-1")
    assert "Solutions are withheld" not in book.html("worksheet-1")


@pytest.mark.parametrize(
    "setting", ["worksheet-9", "worksheet-1,worksheet1", ["all", "worksheet-1"], "ALL", True]
)
def test_an_unknown_sheet_is_refused(setting):
    with pytest.raises(ConfigError, match=r"no sheet called .* class-test-1, worksheet-1"):
        chosen_sheets(setting, {"worksheet-1", "class-test-1"})
