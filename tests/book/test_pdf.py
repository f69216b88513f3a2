"""`make pdf` on a small book, read back with pdftotext."""

import os
import re
import shutil
import subprocess

import pytest
from small_book import EXAMPLES, ROOT, SmallBook, cell, notebook

from bookbuild.pdf import site, tex

FOLDED = ":jupyter: {source_hidden: true}"
OUTPUTS = notebook(
    cell("import mathbio as mb\nfrom IPython.display import HTML"),
    cell('hidden_model = mb.Map("N\' = r*N", r=3)\nmb.simulate(hidden_model, {"N": 7}, 2)', FOLDED),
    cell('HTML("<p>Rate in s⁻¹ ✗</p><ul><li>of <b>γ</b></li></ul>")', FOLDED),
    cell('mb.check.expression("K/2", "K")', FOLDED),
    cell('mb.explore(hidden_model, "time_series", r=(1, 4), start={"N": 1}, t=5)'),
    "```{figure}\n:name: fig-outputs-live\n:alt: Rising points.\n\nTripling.\n```\n",
    "Recall {numref}`ex-growth-doubling`, {eq}`eq-growth-ricker` and {cite:t}`Murray2002`.\n",
)
SHEET = notebook(
    "## 1. Moths\n",
    ":::{exercise} Routine\n:label: ex-moths\n\nCount the moths.\n:::\n",
    ":::{admonition} Hint\n:class: hint dropdown\n\nUse a lamp.\n:::\n",
    ":::{solution} ex-moths\n:class: dropdown\n\nThere are ninety.\n:::\n",
)


@pytest.fixture(scope="module")
def needs_tex():
    if absent := tex.missing() + [name for name in ["pdftotext"] if not shutil.which(name)]:
        give_up = pytest.fail if os.environ.get("BOOK_REQUIRE_TEX") else pytest.skip
        give_up(f"not installed: {', '.join(absent)} (see docs/building.md)")


@pytest.fixture(scope="module")
def book(needs_tex, tmp_path_factory):
    pages = {"guide": EXAMPLES, "outputs": OUTPUTS, "worksheet-1": SHEET}
    book = SmallBook(tmp_path_factory.mktemp("book"), **pages)
    book.must_build()
    assert "book-pdf" not in book.html("guide")
    assert "Executing notebook" not in make_pdf(book)
    return book


def make_pdf(book, **variables):
    result = book.run("-m", "bookbuild.pdf", **variables)
    assert result.returncode == 0, result.stdout
    return result.stdout


def read(book, program="pdftotext"):
    pdf = book.root / "_build/pdf" / site.PDF
    arguments = ["-layout", pdf, "-"] if program == "pdftotext" else ["-list", pdf]
    return subprocess.check_output([program, *arguments], encoding="utf-8")


def page_with(text, words):
    """The number printed on the one page that has some words."""
    pages = text.split("\f")
    first = next(i for i, page in enumerate(pages) if page.strip().startswith("Preface"))
    (index,) = (i for i, page in enumerate(pages) if words in page)
    return index - first + 1


def test_folded_code_is_left_out_and_its_output_kept(book):
    text = read(book)
    assert "mb.plot.use_style()" in text
    for folded in ("assert", "Check:", "mb.simulate", "concept_map", "Solution: draw", "<IPython"):
        assert folded not in text
    assert re.search(r"t +N\s+0 +7\.0\s+1 +21\.0\s+2 +63\.0", text)
    assert re.search(r"Rate in s−1 ✗\s+• of γ", text)
    assert "Read as" in text and "frac" not in text


def test_every_figure_has_its_picture_and_the_websites_number(book):
    html = book.html("guide") + book.html("outputs")
    numbers = re.findall(r'caption-number">(Fig\. [\d.]+)', html)
    text = read(book)
    assert sorted(re.findall(r"(?m)^ *(Fig\. [\d.]+) ", text)) == sorted(numbers)
    assert re.search(rf"{numbers[-1]} +Tripling\. Live on the website", text)
    assert len(re.findall(r"(?m)^ +\d+ +\d+ image", read(book, "pdfimages"))) == len(numbers)
    assert "Recall Exercise 1.1, (1.1) and Murray (2002)." in text
    assert "Theorem 1.1 (Linear stability)" in text


def test_hints_and_solutions_are_at_the_back_and_linked_both_ways(book):
    text = read(book)
    problem, hint, solution = (page_with(text, words) for words in ("Count the", "lamp", "ninety"))
    assert problem < hint < page_with(text, "eight generations") <= solution
    assert re.search(
        rf"Problem 1 \(routine\) +Hint on p\. {hint} +Solution on p\. {solution}", text
    )
    assert len(re.findall(rf"Problem 1 \(routine\) +Set on p\. {problem}\n", text)) == 2


def test_the_site_links_to_the_pdf_until_the_two_differ(book):
    published = book.root / "_build/html" / site.PDF
    links = re.findall(r'class="book-pdf"><a href="([^"]+)"', book.html("guide"))
    assert [(book.page("guide").parent / link).resolve() for link in links] == [published] * 2
    assert published.read_bytes() == (book.root / "_build/pdf" / site.PDF).read_bytes()

    book.must_build()
    assert book.html("guide").count("book-pdf") == 2 and published.exists()

    book.write("welcome", "# Welcome\n\nA new edition.\n")
    book.must_build()
    assert "book-pdf" not in book.html("guide") and not published.exists()


def test_a_site_that_withholds_solutions_never_publishes_them(needs_tex, tmp_path):
    book = SmallBook(tmp_path, **{"worksheet-1": SHEET[SHEET.index("# A page") :]})
    published = tmp_path / "_build/html" / site.PDF
    make_pdf(book)
    assert "ninety" in read(book)
    shutil.move(tmp_path / "_build/pdf", tmp_path / ".kept")

    book.must_build(BOOK_WITHHOLD="all")
    shutil.move(tmp_path / ".kept", tmp_path / "_build/pdf")  # as a cache might restore it
    site.publish(published.parent)
    assert not published.exists() and "book-pdf" not in book.html("worksheet-1")

    make_pdf(book, BOOK_WITHHOLD="all")
    text = read(book)
    assert "Use a lamp" in text and "ninety" not in text and "Solution on" not in text
    assert published.exists()


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("A snowman: ☃", "Missing character"),
        (r"\ref{nowhere}", "Reference `nowhere' on page 1 undefined"),
        (r"$\lt$", "Undefined control sequence"),
    ],
)
def test_typesetting_faults_name_their_page(needs_tex, tmp_path, body, fault):
    source = tmp_path / "faulty.tex"
    opening = r"\documentclass{article}\begin{document}\typeout{Source: moths.md}"
    source.write_text(f"{opening}\n{body}\n\\end{{document}}", "utf-8")
    (found,) = tex.typeset(source)
    assert found.startswith("moths.md: ") and fault in found


def test_without_tex_it_says_what_to_install_before_building(tmp_path):
    result = SmallBook(tmp_path).run("-m", "bookbuild.pdf", PATH=str(tmp_path))
    assert result.returncode == 1
    assert "lacks xelatex" in result.stdout and tex.DEBIAN in result.stdout
    assert not (tmp_path / "_build").exists()


def test_a_missing_package_is_named(needs_tex, monkeypatch):
    monkeypatch.setattr(tex, "PACKAGES", "booktabs no-such-package")
    assert tex.missing() == ["no-such-package.sty"]


def test_ci_installs_what_the_message_advises():
    assert tex.DEBIAN in (ROOT / ".ci/run").read_text("utf-8")
