"""The real book's answer boxes: how many there are, and a whole worksheet worked through them."""

import os
from pathlib import Path

import pytest
from answer_pages import boxes, device, enter, exported, imported, marked, shown, visit
from axe_playwright_python.base import AXE_SCRIPT
from bs4 import BeautifulSoup
from built_site import PAGES, ROOT, SITE, built
from playwright.sync_api import expect

from bookbuild.commands.serve import serving
from bookbuild.sheets.answers import answer_cells, read_answer
from bookbuild.sheets.sources import find_sheets, is_worksheet, without_solutions
from bookbuild.site.pages import code_cells, read_page, tags

SHEET = "chapters/01-discrete-growth/worksheet-1"
AUDIT = Path(__file__).with_name("site_audit.js").read_text("utf-8")
CLASS_TESTS = [sheet for sheet in find_sheets(ROOT / "chapters") if not is_worksheet(sheet)]


def parts(page):
    return [read_answer(cell.source) for cell, _, _ in answer_cells(read_page(ROOT / f"{page}.md"))]


@pytest.fixture(scope="module")
def address():
    built(SHEET)
    if not (SITE / "_static/marker").exists():
        stop = pytest.fail if os.environ.get("BOOK_REQUIRE_MARKER") else pytest.skip
        stop("the book was built without its marker: install npm")
    with serving(SITE, prefix="course/book") as found:
        yield found


def test_every_lecture_and_sheet_has_boxes():
    teaching = [p for p in PAGES if "/0" in p and not p.endswith(("index", "summary"))]
    counts = {page: len(parts(page)) for page in teaching}
    assert [page for page, count in counts.items() if not count] == []
    assert sum(counts.values()) >= 350
    assert all(parts(sheet.with_suffix("")) for sheet in CLASS_TESTS)


def test_no_sheet_shows_its_imports():
    for sheet in find_sheets(ROOT / "chapters"):
        html = built(sheet.relative_to(ROOT).with_suffix("").as_posix()).read_text("utf-8")
        assert "import mathbio" not in BeautifulSoup(html, "html.parser").text, sheet


def test_every_answer_cell_has_its_box():
    for page in PAGES:
        html = built(page).read_text("utf-8")
        assert html.count('<form class="mathbio-answer') == len(parts(page)), page


@pytest.mark.parametrize("sheet", CLASS_TESTS, ids=lambda sheet: sheet.stem)
def test_a_class_tests_boxes_need_nothing_that_can_be_withheld(sheet, capsys):
    names = {}
    for cell in code_cells(without_solutions(sheet, keep_answers=True)):
        code = read_answer(cell.source).describing_code() if "answer" in tags(cell) else cell.source
        exec(code.replace("mb.plot.use_style()", ""), names)
    assert capsys.readouterr().out.count('{"check"') == len(parts(sheet.with_suffix("")))


def test_a_whole_worksheet_is_worked_by_keyboard_reloaded_and_carried_away(address, browser):
    answers = [part.wrong[0] if n % 5 == 4 else part.right for n, part in enumerate(parts(SHEET))]
    due = [[text, "wrong" if n % 5 == 4 else "correct"] for n, text in enumerate(answers)]
    with device(browser) as phone:
        tab = visit(phone, f"{address}/{SHEET}.html")
        boxes(tab)[0].locator("input").focus()
        for box, text in zip(boxes(tab), answers, strict=True):
            field = box.locator("input")
            for _ in range(30):
                if field.evaluate("field => field === document.activeElement"):
                    break
                tab.keyboard.press("Tab")
            tab.keyboard.insert_text(text)
            tab.keyboard.press("Enter")
            box.locator("[data-status]").wait_for()
        assert shown(tab) == due
        tab.reload()
        assert shown(tab) == due
        work = exported(visit(phone, f"{address}/chapters/progress.html"))
    with device(browser) as laptop:
        progress = visit(laptop, f"{address}/chapters/progress.html")
        assert imported(progress, work) == f"Imported {len(due)} answers."
        assert shown(visit(laptop, f"{address}/{SHEET}.html")) == due


def faults_in(tab):
    tab.add_style_tag(content="* { transition: none !important; animation: none !important }")
    tab.evaluate(f"() => {{ {AXE_SCRIPT}\n{AUDIT} }}")
    # A long answer's reading may scroll within its box, but must not widen the page.
    faults = [fault for fault in tab.evaluate("audit.overflows()") if "page scrolls" in fault]
    for theme in ("dark", "light"):
        tab.emulate_media(color_scheme=theme)
        expect(tab.locator("html")).to_have_attribute("data-theme", theme)
        tab.evaluate("audit.settle()")
        faults += tab.evaluate("audit.axeOnArticle(['serious', 'critical'])")
    return faults


def test_boxes_in_use_and_the_progress_page_pass_the_audit(address, browser):
    with device(browser) as phone:
        tab = visit(phone, f"{address}/chapters/01-discrete-growth/fixed-points.html")
        first, second, third, fourth = boxes(tab)[:4]
        typed = {first: "0, K(r - 1)", second: " + ".join(["r"] * 60), third: "(1 +", fourth: ""}
        statuses = {marked(box, text) for box, text in typed.items()}
        assert statuses == {"correct", "wrong", "unreadable", "not attempted"}
        enter(second, typed[second])
        second.locator(".answer-reading mjx-container").wait_for()
        assert faults_in(tab) == []
        progress = visit(phone, f"{address}/chapters/progress.html")
        progress.locator(".mathbio-progress summary").nth(1).click()
        assert faults_in(progress) == []
