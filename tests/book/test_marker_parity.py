"""Every box in the built website is marked in the browser's Python as it is natively."""

import json
import os
from html.parser import HTMLParser

import pytest
from built_site import PAGES, ROOT, SITE, built

from bookbuild.browser.questions import respond
from bookbuild.commands.serve import serving
from bookbuild.sheets.answers import answer_cells, read_answer
from bookbuild.site.pages import read_page

CELLS = {
    page: cells
    for page in PAGES
    if (source := ROOT / f"{page}.md").exists()
    and (cells := {line: cell for cell, line, _ in answer_cells(read_page(source))})
}


class Boxes(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.found = []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "form" and "mathbio-answer" in attributes.get("class", "").split():
            self.found.append(attributes)


def boxes_with_cells(page):
    boxes, cells = Boxes(built(page)).found, CELLS[page]
    lines = [int(box["data-line"]) for box in boxes]
    if page.split("/")[-1] in json.loads((SITE / ".edition.json").read_bytes())["withheld"]:
        lines = lines if sorted(lines) == sorted(cells) else list(cells)
    assert sorted(lines) == sorted(cells), "the boxes are not the answer cells: run `make book`"
    return [(box, cells[line]) for box, line in zip(boxes, lines, strict=True)]


@pytest.fixture(scope="module")
def marking(browser):
    """One page, and so one worker, for the whole book."""
    page = built(next(iter(CELLS))).relative_to(SITE).as_posix()
    with serving(SITE) as address, browser.new_page() as tab:
        tab.route(lambda url: url.startswith("http") and not url.startswith(address), abort)
        tab.goto(f"{address}/{page}")
        if tab.evaluate("mathbio.marker.state.phase") == "absent":
            stop = pytest.fail if os.environ.get("BOOK_REQUIRE_MARKER") else pytest.skip
            stop("the website has no marker: install npm, and run `make book`")
        tab.evaluate("mathbio.marker.limits.requestSeconds = 180")
        yield lambda question, answer: tab.evaluate(
            "pair => mathbio.marker.mark(...pair)", [question, answer]
        )


def abort(route):
    route.abort()


@pytest.mark.parametrize("page", CELLS)
def test_the_browser_marks_as_native_python_does(marking, page):
    faults = []
    for box, cell in boxes_with_cells(page):
        part, question = read_answer(cell.source), box["data-question"]
        for answer, status in ((part.right, "correct"), (part.wrong[0], "wrong")):
            there, here = marking(question, answer), json.loads(respond(question, answer))
            if there != here or there["status"] != status:
                faults.append(
                    f"{box['data-name']}, line {box['data-line']}: {answer!r} should be {status}\n"
                    f"  in the browser: {there}\n  natively:       {here}"
                )
    assert not faults, "\n".join(faults)
