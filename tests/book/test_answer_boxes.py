"""Answer boxes and saved work, in a small book that goes through a second edition."""

import json
import os
import re
import shutil

import nbformat
import pytest
from answer_pages import boxes, device, enter, exported, imported, marked, shown, visit
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import FRONT_MATTER, ROOT, SmallBook, cell
from small_sheets import EXAMPLE, FOLDED, OPENING, QUESTION, SECOND_PROBLEM, WORKSHEET

from bookbuild.commands.serve import serving


def answer(prompt, call, right, wrong):
    code = (
        f"# {prompt}\nmark = lambda answer: mb.check.{call}\n"
        f'assert mark("{right}").correct\nassert mark("{wrong}").status == "wrong"'
    )
    return cell(code, ":tags: [answer]", FOLDED)


SCHEME = 'mb.Reactions("A -> X : k; X -> 0 : mu", fixed=["A"])'
LECTURE = FRONT_MATTER + "\n".join(
    [
        "# A lecture\n",
        cell(f"import mathbio as mb\n\nflow = {SCHEME}"),
        ":::{exercise} A tank\n:label: ex-tank\n\nFind $X^*$.\n:::\n",
        ":::{solution} ex-tank\n:class: dropdown\n\nBalance the flows.\n:::\n",
        answer('X* in <b>A</b> & "mu"', "equilibria(flow, answer)", "k A/mu", "k/mu"),
    ]
)
TEST = FRONT_MATTER + "\n".join(
    [
        "# Class test 1\n\nLet $x > 0$.\n",
        cell("import mathbio as mb"),
        QUESTION.format(1),
        answer("The larger", "number(answer, 1 + 1)", "2", "3"),
        answer("The smaller", "number(answer, 1 / 2)", "1/2", "3"),
    ]
)
QUIZ = "# Quiz 1\n\n" + "\n".join(
    re.findall(r"(?ms)^````md\n(.*?)^````$", (ROOT / "docs/quizzes.md").read_text("utf-8"))
)
# The problems change places. One part is new, one is reworded, one has a new key, and one has gone.
SECOND_EDITION = "\n".join(
    [
        FRONT_MATTER + OPENING,
        SECOND_PROBLEM.replace("## 2.", "## 1.")
        .replace("exp(-1)", "exp(-2)")
        .replace("0.36788", "0.13534")
        .rpartition("```{code-cell}")[0],
        EXAMPLE.replace("## 1.", "## 2.")
        .replace("# (b) The greatest number,", "# (b) The very greatest number,")
        .replace(
            "```{code-cell} ipython3\n:tags: [answer]",
            answer("(a) The peak", "number(answer, peak)", "1", "2")
            + "\n```{code-cell} ipython3\n:tags: [answer]",
            1,
        ),
    ]
)
WORK = [["0, √(r-1)", "correct"], ["r", "wrong"], ["0.368", "correct"], ["2/r -", None]]


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    """The folders of the two editions' websites."""
    pages = {"worksheet-1": WORKSHEET, "lecture": LECTURE, "class-test-1": TEST}
    progress = (ROOT / "chapters/progress.md").read_text("utf-8")
    pages |= {"quiz-1": FRONT_MATTER + QUIZ, "progress": progress}
    book = SmallBook(tmp_path_factory.mktemp("book"), **pages)
    book.must_build("--warningiserror")
    first = shutil.copytree(book.root / "_build/html", book.root.parent / "first")
    if not (first / "_static/marker").exists():
        stop = pytest.fail if os.environ.get("BOOK_REQUIRE_MARKER") else pytest.skip
        stop("the book was built without its marker: install npm")
    book.write("worksheet-1", SECOND_EDITION)
    book.must_build("--warningiserror", BOOK_WITHHOLD="class-test-1")
    return first, book.root / "_build/html"


@pytest.fixture
def site(editions, tmp_path):
    """Two copies of the first edition on one host, each under a path of its own."""
    for name in ("book", "other"):
        (tmp_path / name).symlink_to(editions[0])
    with serving(tmp_path) as address:
        yield lambda page, book="book": f"{address}/{book}/chapters/{page}.html"


@pytest.fixture
def phone(browser):
    with device(browser) as context:
        yield context


@pytest.fixture(scope="module")
def work(editions, browser):
    """A worksheet partly done and exported."""
    with serving(editions[0]) as address, device(browser) as context:
        tab = visit(context, f"{address}/chapters/worksheet-1.html")
        for box, (text, status) in zip(boxes(tab), WORK, strict=True):
            if status:
                assert marked(box, text) == status
            else:
                box.locator("input").fill(text)
        return exported(visit(context, f"{address}/chapters/progress.html"))


def page_of(edition, name):
    return BeautifulSoup((edition / f"chapters/{name}.html").read_text("utf-8"), "html.parser")


def test_each_box_is_under_its_part_and_the_setting_up_is_left_out(editions):
    page = page_of(editions[0], "worksheet-1")
    parts = page.select_one(".exercise > section").find_all(["p", "form"], recursive=False)
    assert [part.text.split()[0] for part in parts] == ["Moths", "(a)", "Problem", "(b)", "Problem"]
    assert parts[2].select_one(".answer-prompt").text == "The fixed points, separated by commas"
    assert "import sympy" not in page.text and "mb.Map" not in page.text
    assert "mb.Reactions" in page_of(editions[0], "lecture").text


def test_no_key_can_be_read_in_a_box(editions):
    forms = "".join(map(str, page_of(editions[0], "worksheet-1").select("form.mathbio-answer")))
    assert "sealed-1:" in forms
    assert [key for key in ("r/2", "0.36788", "sqrt(r - 1)") if key in forms] == []


def test_a_lectures_notebook_has_a_cell_to_answer_in(editions):
    notebook = nbformat.read(editions[0] / "_sources/chapters/lecture.ipynb", as_version=4)
    assert notebook.cells[-1].source.endswith('answer = ""\nmb.check.equilibria(flow, answer)')


def test_a_student_reads_types_taps_and_is_marked(site, phone):
    requests = []
    phone.on("request", lambda request: requests.append(request.url))
    tab = visit(phone, site("lecture"))
    (box,) = boxes(tab)
    assert box.locator("label").text_content() == 'A tank: X* in <b>A</b> & "mu"'
    tab.wait_for_load_state("networkidle")
    assert [url for url in requests if "/marker/" in url] == []

    box.locator("input").press_sequentially("kA")
    for key in ("divided by", "mu"):
        box.get_by_role("button", name=key, exact=True).click()
    expect(box.locator("input")).to_be_focused()
    assert box.locator("input").input_value() == "kA/μ"
    box.locator(".answer-reading mjx-mfrac").wait_for()
    assert shown(tab) == [["kA/μ", None]]
    assert [url for url in requests if "/marker/" in url]

    tab.keyboard.press("Enter")
    expect(box.get_by_role("status")).to_have_attribute("data-status", "correct")
    tab.keyboard.type("2")
    assert shown(tab) == [["kA/μ2", None]]
    assert marked(box, "") == "not attempted"
    assert marked(box, "<img src=x onerror=alert(1)>") == "unreadable"
    assert box.locator("img").count() == 0


def test_work_is_in_a_second_tab_and_on_return_but_not_in_another_book(site, phone):
    first, second = (visit(phone, site("worksheet-1")) for _ in range(2))
    assert marked(boxes(first)[1], "r") == "wrong"
    expect(boxes(second)[1].locator("[data-status=wrong]")).to_contain_text("Not yet")
    boxes(second)[0].locator("input").fill("0, ")
    expect(boxes(first)[0].locator("input")).to_have_value("0, ")
    first.reload()
    assert shown(first)[:2] == [["0, ", None], ["r", "wrong"]]
    assert shown(visit(phone, site("worksheet-1", "other")))[:2] == [["", None]] * 2


def test_the_progress_page_counts_advises_and_clears(site, phone, work):
    progress = visit(phone, site("progress"))
    assert "Begin with" in progress.locator(".mathbio-progress").text_content()
    assert imported(progress, work) == "Imported 4 answers."
    summary = progress.locator(".mathbio-progress summary").text_content()
    assert "2 of 9 right, 1 to try again, 1 not yet marked" in summary
    progress.get_by_role("link", name="Problem 1 (b)").click()
    progress.wait_for_url("**/worksheet-1.html#*")
    assert progress.locator(":target input").input_value() == "r"
    assert shown(progress) == WORK

    sheet, progress = progress, visit(phone, site("progress"))
    elsewhere = visit(phone, site("progress", "other"))
    imported(elsewhere, work)
    progress.once("dialog", lambda dialog: dialog.dismiss())
    progress.get_by_role("button", name="Clear").click()
    assert shown(sheet) == WORK
    progress.once("dialog", lambda dialog: dialog.accept())
    progress.get_by_role("button", name="Clear").click()
    expect(boxes(sheet)[0].locator("input")).to_have_value("")
    assert json.loads(exported(progress))["answers"] == {}
    assert len(json.loads(exported(elsewhere))["answers"]) == 4


def test_an_import_overwrites_nothing(site, phone, work):
    sheet = visit(phone, site("worksheet-1"))
    boxes(sheet)[0].locator("input").fill("my own")
    boxes(sheet)[1].locator("input").fill("my later try")
    assert "both are kept" in imported(visit(phone, site("progress")), work)
    sheet.reload()
    assert shown(sheet)[:2] == [WORK[0], ["my later try", None]]
    assert [box.locator(".answer-notice code").text_content() for box in boxes(sheet)[:2]] == [
        "my own",
        "r",
    ]


def test_a_damaged_file_changes_nothing(site, phone, work):
    progress, whole = visit(phone, site("progress")), json.loads(work)
    half_good = whole | {"answers": whole["answers"] | {"x": {"text": 3, "time": 1}}}
    files = {
        work[:-40]: "damaged",
        "": "damaged",
        "null": "not work exported",
        json.dumps(half_good): "damaged",
        json.dumps(whole | {"answers": []}): "damaged",
        json.dumps(whole | {"version": 2}): "newer edition",
    }
    for text, cause in files.items():
        assert re.search(f"{cause}.*Nothing was changed", imported(progress, text)), text
    assert progress.evaluate("Object.keys(localStorage).filter(k => k.includes('mathbio'))") == []


def test_text_from_a_file_stays_text(site, phone, work):
    markup, whole = r"<img src=x onerror=alert(1)> \(\href{x}{y}\)", json.loads(work)
    spoilt = dict.fromkeys(("text", "feedback", "title", "prompt"), markup) | {"others": [markup]}
    whole["answers"] = {name: one | spoilt for name, one in whole["answers"].items()}
    whole["answers"]["__proto__"] = spoilt | {"time": 1}
    progress = visit(phone, site("progress"))
    imported(progress, whole)
    sheet = visit(phone, site("worksheet-1"))
    sheet.evaluate("MathJax.startup.promise.then(() => true)")
    for place in (progress.locator(".progress-strays"), boxes(sheet)[0]):
        assert markup in place.text_content()
        assert place.locator("img, a, mjx-container").count() == 0


def test_work_in_the_first_format_still_opens(site, phone):
    work = (ROOT / "tests/book/saved-work-1.json").read_text("utf-8")
    imported(visit(phone, site("progress")), work)
    assert shown(visit(phone, site("worksheet-1"))) == WORK


def test_a_new_edition_misplaces_no_answer_and_loses_none(site, phone, work, editions, tmp_path):
    imported(visit(phone, site("progress")), work)
    (tmp_path / "book").unlink()
    (tmp_path / "book").symlink_to(editions[1])
    sheet = visit(phone, site("worksheet-1") + "?new")
    assert shown(sheet) == [["", None], ["", None], WORK[0], WORK[1]]
    expect(boxes(sheet)[0].locator(".answer-notice")).to_contain_text("you answered: 0.368")
    progress = visit(phone, site("progress") + "?new")
    assert sorted(progress.locator(".progress-strays code").all_text_contents()) == [
        "0.368",
        "2/r -",
    ]
    assert json.loads(exported(progress))["answers"] == json.loads(work)["answers"]


BLOCKED = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied') } })"
FULL = """for (let size = 2 ** 22, n = 0; size >= 1; n++) {
    try { localStorage.setItem(`filler ${n}`, "x".repeat(size)) } catch { size /= 2 }
}"""


@pytest.mark.parametrize("storage", ["blocked", "full"])
def test_with_no_storage_marking_works_and_says_so(site, phone, work, storage):
    tab = visit(phone, site("worksheet-1"))
    tab.evaluate(f"() => {{ {FULL if storage == 'full' else BLOCKED} }}")
    assert marked(boxes(tab)[1], "r/2") == "correct"
    expect(boxes(tab)[1]).to_contain_text("cannot save")
    tab.goto(site("progress"))
    tab.evaluate(f"() => {{ {'' if storage == 'full' else BLOCKED} }}")
    assert "full or blocked. Nothing was changed" in imported(tab, work)
    expect(tab.locator(".mathbio-progress")).to_contain_text("cannot save")


def test_a_class_test_is_marked_only_when_finished_and_even_if_withheld(editions, phone):
    assert "wombat" not in page_of(editions[1], "class-test-1").text
    with serving(editions[1]) as address:
        tab = visit(phone, f"{address}/chapters/class-test-1.html")
        for box, text in zip(boxes(tab), ("2", "1/3"), strict=True):
            enter(box, text)
        boxes(tab)[1].locator(".answer-reading mjx-container").wait_for()
        assert shown(tab) == [["2", None], ["1/3", None]]
        tab.get_by_role("button", name="I have finished").click()
        expect(tab.locator(".answer-finish")).to_contain_text("1 of the 2 boxes")
        tab.reload()
        assert shown(tab) == [["2", "correct"], ["1/3", "wrong"]]
        assert marked(boxes(tab)[1], "0.5") == "correct"
        tab.once("dialog", lambda dialog: dialog.accept())
        tab.get_by_role("button", name="Sit the test again").click()
        enter(boxes(tab)[0], "2")
        assert shown(tab) == [["2", None], ["", None]]


def test_a_quiz_keeps_its_answers_and_first_tries(site, phone):
    tab = visit(phone, site("quiz-1"))
    choice, number = tab.locator("form.quiz-question").all()
    for letter in "AB":
        choice.locator(f"[value={letter}]").check()
        choice.locator("button").click()
    enter(number, "-2/3")
    tab.reload()
    assert choice.locator(":checked").input_value() == "B"
    assert [form.get_attribute("data-status") for form in (choice, number)] == ["correct"] * 2
    assert "1 out of 2" in tab.locator(".quiz-score").text_content()
    assert (
        "2 of 9 right" in visit(phone, site("progress")).locator("summary b ~ span").text_content()
    )
    tab.once("dialog", lambda dialog: dialog.accept())
    tab.get_by_role("button", name="Start the quiz again").click()
    assert choice.locator(":checked").count() == 0
    assert "2 still to answer" in tab.locator(".quiz-score").text_content()


def test_a_failed_download_says_so_and_the_answer_is_marked_on_a_retry(site, phone):
    phone.route("**/marker/**", lambda route: route.abort())
    box = boxes(visit(phone, site("worksheet-1")))[1]
    enter(box, "r/2")
    expect(box).to_contain_text("could not be loaded")
    phone.unroute("**/marker/**")
    box.get_by_role("button", name="Try again").click()
    assert box.locator("[data-status]").get_attribute("data-status") == "correct"


def test_from_disk_a_box_names_the_command_and_offers_the_notebook(editions, phone):
    tab = visit(phone, (editions[0] / "chapters/worksheet-1.html").as_uri())
    box = boxes(tab)[0]
    enter(box, "0")
    expect(box).to_contain_text("make serve")
    with tab.expect_download() as event:
        box.get_by_role("link", name="download the notebook").click()
    assert event.value.suggested_filename == "my-worksheet-1.ipynb"
