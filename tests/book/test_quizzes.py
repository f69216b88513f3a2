"""Quizzes as a student answers them, and as a lecturer might get them wrong."""

import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import ROOT, SmallBook, notebook

from bookbuild.site.plain import LINK_TO_PAGE

GUIDE = (ROOT / "docs/quizzes.md").read_text("utf-8")
CHOICE, NUMBER = re.findall(r"(?ms)^````md\n(.*?)^````$", GUIDE)
QUIZZES = {path.stem: path.read_text("utf-8") for path in ROOT.glob("chapters/**/quiz-*.md")}
ORDINARY = "# A lecture\n\n:::{exercise}\n:label: ex-plain\n\nWhy?\n\n- [x] A list\n:::\n"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    real = {name: LINK_TO_PAGE.sub(r"\1", text) for name, text in QUIZZES.items()}
    pages = {"quiz-guide": notebook(CHOICE, NUMBER), **real, "lecture": ORDINARY}
    book = SmallBook(tmp_path_factory.mktemp("book"), **pages)
    book.must_build("--warningiserror", "--keep-going", BOOK_REPOSITORY="https://github.com/a/b")
    return book


@pytest.fixture
def visit(book, tab):
    """Open a quiz from disk and return its forms. A script error fails the test."""
    errors = []
    tab.on("pageerror", lambda error: errors.append(error.message))

    def visit(name="quiz-guide"):
        tab.goto(book.page(name).as_uri())
        tab.evaluate("async () => { await MathJax.startup.promise }")
        return tab.locator("form.quiz-question").all()

    yield visit
    assert errors == []


def answer(form, given):
    """Type a number or choose a letter, press Enter, and return what the page says."""
    typed = form.get_by_role("textbox")
    field = typed if typed.count() else form.locator(f"input[value={given}]")
    field.fill(given) if typed.count() else field.press("Space")
    field.press("Enter")
    return form.locator("[aria-live=polite]").inner_text()


def score(tab):
    return tab.locator(".quiz-score").inner_text()


def test_right_and_wrong_answers_and_the_score(visit, tab):
    choice, number = visit()
    choice.get_by_label("It grows.").check()
    choice.get_by_role("button", name="Check").click()
    feedback = choice.locator("[aria-live=polite]")
    assert re.match(r"✗ Not right\.\s+A positive slope is not enough", feedback.inner_text())
    expect(feedback.locator("mjx-container").first).to_be_visible()

    choice.get_by_label("It dies out.").check()
    assert feedback.inner_text() == ""
    assert re.match(r"✓ Correct\.\s+Only your first try", answer(choice, "B"))
    assert score(tab).startswith("Score: 0 out of 2, counting first tries. 1 still to answer.")

    assert answer(number, "-0.67") == answer(number, "-2/3") == "✓ Correct."
    assert score(tab) == "Score: 1 out of 2, counting first tries. Questions to look at again: 1."
    assert "Score: 1 out of 2" in choice.inner_text()


def test_numbers_are_read_as_students_type_them(visit):
    _, number = visit()
    for right in ("-0.67", "−.67", " - 2 / 3 ", "2/−3", "-6.7e-1", "–67E−2", "-1/1.5", "-0.676"):
        assert "Correct" in answer(number, right), right
    for wrong in ("0.67", "-0.68", "-0.65", "0", "1e-3", "-2/-3"):
        assert re.match(r"✗ Not right\.\s+Go over your working", answer(number, wrong)), wrong
    for expected in ("1/3", "+0.33"):
        assert "That is" in answer(number, expected)


def test_blanks_and_nonsense_get_help_and_cost_nothing(visit, tab):
    choice, number = visit()
    choice.get_by_role("button").click()
    assert "Not attempted" in choice.inner_text()
    assert "Not attempted" in answer(number, "  ")
    for nonsense, help in {
        "two thirds": "leave off words",
        "1/3 - 1": "Work out any formula",
        "Math.cos(2.3)": "Work out any formula",
        "-0.67 moths": "units",
        "1 1/2": "one number",
        "0x10": "one number",
        "-0,67": "Use a point",
        "1/0": "divides by zero",
        "0/0": "one number",
        "1e999": "too large",
    }.items():
        said = answer(number, nonsense)
        assert said.startswith("Not marked.") and help in said, nonsense
    answer(number, "-0.67")
    answer(choice, "B")
    assert score(tab) == "Score: 2 out of 2, counting first tries."


def test_the_keyboard_is_enough(visit, tab):
    choice, number = visit()

    def tab_to(control):
        for _ in range(80):
            tab.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail("Tab never reaches this control")

    tab_to(choice.get_by_role("group", name="Question 1").get_by_label("It grows."))
    for key in ("ArrowRight", "Tab", "Space"):
        tab.keyboard.press(key)
    tab_to(number.get_by_label("Give a number, to within 0.01."))
    tab.keyboard.type("-2/3\n")
    assert score(tab) == "Score: 2 out of 2, counting first tries."


def test_a_folded_solution_is_hidden_from_screen_readers_too(visit, tab):
    visit()
    solution = tab.locator(".solution").first
    expect(solution.get_by_text("Answer: B.")).to_be_hidden()
    assert "Answer" not in solution.aria_snapshot()
    solution.get_by_role("button").first.press("Enter")
    expect(solution.get_by_text("Answer: B.")).to_be_visible()


@pytest.mark.parametrize("name", sorted(QUIZZES))
def test_every_key_passes_and_every_wrong_answer_has_its_reason(visit, tab, name):
    tab.set_viewport_size({"width": 360, "height": 740})
    forms = visit(name)
    questions = re.findall(r"(?ms)^:::\{exercise\}.*?^:::$", QUIZZES[name])
    for form, question in zip(forms, questions, strict=True):
        listed = re.findall(r"(?m)^- \[(.)\] (\S+).*\n(?:  - ([^$*'\n]*))?", question)
        given = [
            (mark, text if "[=]" in question else letter, reason)
            for letter, (mark, text, reason) in zip("ABCDEFGH", listed, strict=False)
        ]
        (key,) = [text for mark, text, _ in given if mark != " "]
        assert answer(form, key) == "✓ Correct."
        for _, text, reason in (each for each in given if each[0] == " "):
            said = answer(form, text)
            assert reason and said.startswith("✗ Not right.") and reason.strip() in said
            assert "\\(" not in form.inner_text()  # all the mathematics is typeset
    assert score(tab).startswith(f"Score: {len(forms)} out of {len(forms)},")
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_questions_are_numbered_within_the_quiz_and_show_no_code(book):
    page = BeautifulSoup(book.html("quiz-1"), "html.parser")
    titles = [title.text.strip() for title in page.select(".admonition > p.admonition-title")]
    assert titles[2:4] == ["Question 2", "Solution to Question 2"]
    assert page.select(".exercise figure img")
    assert page.select(".cell") == page.select(".solution .cell")


def test_other_pages_are_left_alone(book):
    lecture = book.html("lecture")
    assert "Exercise 1.1" in lecture and "[x] A list" in lecture and "quiz.js" not in lecture


def test_a_quiz_offers_no_download_or_binder(book):
    page = BeautifulSoup(book.html("quiz-guide"), "html.parser")
    assert page.select("a[href*='_sources'], a[href*='binder']") == []
    assert list(book.root.glob("_build/html/_sources/chapters/quiz-*.ipynb")) == []


def test_on_paper_the_key_and_reasons_are_only_in_the_solution(book):
    book.must_build("--builder", "latex")
    (tex,) = (book.root / "_build/latex").glob("*.tex")
    text = tex.read_text("utf-8")
    choice, number, *_ = re.findall(r"(?s)\\begin\{bookexercise\}(.*?)\\end\{bookexercise", text)
    solution, working, *_ = re.findall(r"(?s)\\begin\{bookanswer\}(.*?)\\end\{bookanswer", text)
    assert "Question 1" in choice and r"\Alph" in choice and "It dies out." in choice
    assert "Question 2" in number and "to within 0.01" in number
    for secret in ("Answer", "positive slope", "{[}x", "2/3", "1/3", "That is", "<"):
        assert secret not in choice + number
    assert "Answer: B." in solution and "A positive slope" in solution
    assert "Answer: −2/3." in working and "That is" in working


REASON = "  - A positive slope is not enough. Compare $H'(0)$ with $1$.\n"
OPTIONS = f"- [ ] It grows.\n{REASON}- [x] It dies out.\n"
WRONG_KEY = CHOICE.replace(OPTIONS, f"- [x] It grows.\n- [ ] It dies out.\n{REASON}")
MALFORMED = [
    (CHOICE.replace(OPTIONS, ""), "must end with a list of answers"),
    (CHOICE.replace("[x] ", ""), "each answer is `- [ ]`"),
    (CHOICE.replace(REASON, ""), "'It grows.' needs one indented bullet"),
    (CHOICE.replace("[ ]", "[x]"), "takes no reason"),
    (CHOICE.replace(f"[ ] It grows.\n{REASON}", "[x] It grows.\n"), "[x] or [=], not 2"),
    (CHOICE.replace("- [x] It dies out.\n", ""), "[x] or [=], not 0"),
    (CHOICE.replace(OPTIONS, "- [x] 0.5\n"), "for a number, use [=]"),
    (CHOICE.replace("It grows.", "It dies out."), "two options are the same"),
    (CHOICE.partition(":::{solution}")[0], "no {solution}"),
    (CHOICE.partition("```{code-cell}")[0], "must work out `holds`"),
    (CHOICE.replace("holds = [", "_ = ["), "must work out `holds`"),
    (WRONG_KEY, "end with `assert holds == [True, False]`"),
    (NUMBER.replace(" ± 0.01", ""), "a positive tolerance"),
    (NUMBER.replace("± 0.01", "± 0"), "a positive tolerance"),
    (NUMBER.replace("] 1/3", "] a third"), "'a third' is not a plain number"),
    (NUMBER.replace("] 1/3", "] -0.65"), "too close to tell apart"),
    (NUMBER.replace("] -2/3", "] 2/3"), "`assert abs(value - (2/3)) < 0.01 / 10`"),
]


def test_a_malformed_question_or_a_wrong_key_fails_the_build(tmp_path):
    questions = [text.replace("ex-moths", f"ex-{n}") for n, (text, _) in enumerate(MALFORMED)]
    # Here the check is altered to agree with the wrong key, so only the model can object.
    agreed = WRONG_KEY.replace("[False, True]", "[True, False]")
    pages = {"quiz-malformed": notebook(*questions), "quiz-agreed": notebook(agreed)}
    result = SmallBook(tmp_path, **pages).build("--warningiserror", "--keep-going")
    assert result.returncode != 0
    for count, (_, message) in enumerate(MALFORMED, start=1):
        said = re.search(rf"quiz-malformed\.md.* Question {count} \(ex-.*", result.stdout)
        assert said and message in said[0], result.stdout
    assert re.search(r"(?s)quiz-agreed\.md[^\n]*Executing notebook failed.*Assert", result.stdout)
