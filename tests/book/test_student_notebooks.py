"""A student's notebook marks rightly, gives nothing away, and is never written over."""

import re
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest
from small_book import ROOT
from small_sheets import CLASS_TEST, WORKSHEET

from bookbuild.commands import handout
from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import SheetError, find_sheets, is_worksheet, notebook_path
from bookbuild.sheets.student import student_notebook
from bookbuild.site.conventions import faults
from bookbuild.site.pages import boxes, code_cells, find_pages, option, read_page, tags

SHEETS = find_sheets(ROOT / "chapters")
WORKSHEETS = list(filter(is_worksheet, SHEETS))
BLANK = 'answer = ""'


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "worksheet-1.md"
    path.write_text(WORKSHEET, "utf-8")
    return path


def written(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


def answers(path):
    return [read_answer(cell.source) for cell in read_page(path).cells if "answer" in tags(cell)]


def boxes_in(path, kind):
    prose = (cell.source for cell in read_page(path).cells if cell.cell_type == "markdown")
    return [box for text in prose for box in boxes(text) if box["kind"] == kind]


def verdicts(path):
    """Work through a student's notebook, giving (what was typed, the status due, the verdict)."""
    names, parts = {"display": repr}, iter(answers(path))
    for cell in code_cells(student_notebook(path)):
        if BLANK not in cell.source:
            exec(cell.source, names)
            plt.close("all")
            continue
        part, call = next(parts), cell.source.rpartition(BLANK)[2].strip()
        tries = {"": "not attempted", part.right: "correct"} | dict.fromkeys(part.wrong, "wrong")
        for typed, due in tries.items():
            yield typed, due, eval(call, names | {"answer": typed})
    assert next(parts, None) is None


@pytest.mark.parametrize("path", [None, *WORKSHEETS], ids=lambda p: p.stem if p else "example")
def test_blank_right_and_wrong_answers_are_marked_as_such(path, sheet):
    with plt.rc_context():  # a sheet sets the book's style
        found = list(verdicts(path or sheet))
    assert found
    assert [(typed, mark.feedback) for typed, due, mark in found if mark.status != due] == []


@pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem)
def test_no_solution_or_model_answer_is_in_a_real_notebook(path):
    notebook = student_notebook(path)
    text = written(notebook)
    for solution in boxes_in(path, "solution"):
        paragraphs = [part.strip() for part in solution["body"].split("\n\n")]
        assert [p for p in paragraphs if len(p) > 80 and p[0] != "$" and p in text] == []
    private = [cell.source for cell in read_page(path).cells if tags(cell) & {"solution", "check"}]
    assert [source for source in private if source in text] == []
    calls = [c.source.rpartition(BLANK)[2] for c in code_cells(notebook) if BLANK in c.source]
    marked = answers(path) if is_worksheet(path) else []  # a class test's notebook marks nothing
    for part, call in zip(marked, calls, strict=True):
        secrets = [f'"{part.right}"', part.options.get("at"), part.options.get("assuming")]
        assert [secret for secret in secrets if secret and secret in call] == []
    assert not re.search(r":::|```\{|\{[\w:]+\}`", text)


def test_the_book_has_enough_exercises_and_each_is_solved():
    pages = find_pages(ROOT / "chapters")
    exercises = [option(box, "label") for page in pages for box in boxes_in(page, "exercise")]
    solved = [box["title"].strip() for page in pages for box in boxes_in(page, "solution")]
    assert len(set(exercises)) >= 140
    assert sorted(exercises) == sorted(solved)


def test_each_chapter_has_a_worksheet_of_ten_problems_or_more():
    assert [path.parent for path in WORKSHEETS] == sorted(ROOT.glob("chapters/[0-9]*"))
    assert [path.name for path in WORKSHEETS if len(boxes_in(path, "exercise")) < 10] == []


def test_the_example_becomes_the_notebook_that_the_guide_shows(sheet):
    notebook = student_notebook(sheet)
    nbformat.validate(notebook)
    assert notebook == student_notebook(sheet)
    text = written(notebook)
    in_order = [
        "pip install",
        "**Problem 1 (routine, 10 minutes)**",
        "moths = mb.Map",
        "Hint (click to show)\n\nTake out a factor",
        '# (a) The fixed points, separated by commas\nanswer = ""\n'
        "mb.check.equilibria(moths, answer)\n",
        "**Problem 2 (challenging, 20 minutes)**",
    ]
    assert sorted(in_order, key=text.index) == in_order
    folded = [cell.source[:4] for cell in notebook.cells if "jupyter" in cell.metadata]
    assert folded == ["Hint", "Hint"]
    for secret in ("quokka", "sqrt(r", "r/2", "0.36788", '"r > 1"', "peak", "assert", "Solution"):
        assert secret not in nbformat.writes(notebook).replace('\\"', '"')


def test_a_class_test_has_an_empty_cell_under_each_problem(tmp_path):
    (path := tmp_path / "class-test-1.md").write_text(CLASS_TEST)
    assert faults(path) == []
    cells = [cell.source for cell in student_notebook(path).cells]
    assert [cell[:5] for cell in cells[2:]] == ["## 1.", "", "## 2.", ""]
    assert "wombat" not in "".join(cells)


def test_a_solution_that_cannot_be_cut_out_stops_the_notebook(sheet):
    sheet.write_text(WORKSHEET.replace(":::{solution}", " :::{solution}"), "utf-8")
    with pytest.raises(SheetError, match="could not be taken out"):
        student_notebook(sheet)


def test_the_guide_keeps_its_own_conventions(sheet):
    assert faults(sheet) == []
    lecture = sheet.rename(sheet.with_name("lecture.md"))
    assert faults(lecture) == []
    assert "not in a quiz" in faults(lecture.rename(sheet.with_name("quiz-1.md")))[0]


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("## 2. Voles", "## 3. Voles", "problem 3 should be numbered 2"),
        ("## 2. Voles", "## Voles", "problem 1 needs an exercise"),
        ("## 1. Moths", "## Moths", "under a numbered heading"),
        (":class: hint dropdown", ":class: note", "it has: exercise, solution"),
        (":class: hint dropdown", ":class: hint", "unfolded hint"),
        ("Try $e^x$.", "See {eq}`eq-a`.", "outside a solution"),
        ("Try $e^x$.", "See {numref}`fig-a`.", "outside a solution"),
        ("Try $e^x$.", "$$\nx\n$$ (eq-a)", "outside a solution"),
        (":tags: [answer]", ":tags: [answer, solution]", "no other tag"),
        ("# The share that survive\n", "", "says what to type"),
        ("mb.check.equilibria(moths, answer)", "judge(moths, answer)", "code begins"),
        ("(moths, answer)", "(moths, answer).correct", "code begins"),
        ("(moths, answer)", "(answer, moths)", "equilibria(model, answer)"),
        ("(moths, answer)", '(moths, answer, "K")', "name each further argument"),
        ("(moths, answer)", "(moths, answer", "not Python"),
        ('at="sqrt(r - 1)"', "at=peak", "at= as text"),
        ('assuming="r > 1"', 'assuming=f"r > {peak}"', "assuming= as text"),
        ('assert mark("1").status == "wrong"', "", "and a wrong answer"),
        ('mark("1").status == "wrong"', 'mark("0.5 r").correct', "come only"),
        ('mark("1").status == "wrong"', 'not mark("1").correct', "come only"),
        ('mark("r/2")', "mark(str(peak))", "the model answer follows"),
    ],
)
def test_a_broken_convention_is_named(sheet, right, wrong, complaint):
    assert right in WORKSHEET
    sheet.write_text(WORKSHEET.replace(right, wrong), "utf-8")
    assert complaint in "\n".join(faults(sheet))


def revise(sheet, words):
    sheet.write_text(WORKSHEET.replace("Two problems.", words), "utf-8")


def notebooks(sheet):
    return {path.name: path.read_bytes() for path in sheet.parent.glob("*.ipynb")}


def change(path, edit):
    notebook = nbformat.read(path, as_version=4)
    edit(notebook)
    nbformat.write(notebook, path)


def type_an_answer(notebook):
    notebook.cells[-1].source = notebook.cells[-1].source.replace('""', '"1"')


def test_an_untouched_notebook_is_refreshed_even_if_jupyter_has_saved_it(sheet):
    handout.hand_out(sheet)
    change(notebook_path(sheet), lambda nb: nb.metadata.update(language_info={"name": "python"}))
    revise(sheet, "Revised.")
    assert handout.hand_out(sheet) == ""
    assert list(notebooks(sheet)) == ["my-worksheet-1.ipynb"]
    assert b"Revised." in notebook_path(sheet).read_bytes()


@pytest.mark.parametrize(
    "work",
    [
        type_an_answer,
        lambda notebook: notebook.cells.append(nbformat.v4.new_markdown_cell("My notes")),
        lambda notebook: notebook.cells.pop(),
        lambda notebook: notebook.cells[-1].outputs.append(nbformat.v4.new_output("stream")),
        lambda notebook: notebook.cells[-1].update(execution_count=1),
    ],
    ids=["typed", "added", "deleted", "output", "ran"],
)
def test_work_is_kept_and_a_new_edition_is_put_beside_it_once(sheet, work):
    handout.hand_out(sheet)
    change(notebook_path(sheet), work)
    mine = notebooks(sheet)
    assert (handout.hand_out(sheet), notebooks(sheet)) == ("", mine)

    revise(sheet, "Revised.")
    assert "my-worksheet-1-edition-2.ipynb" in handout.hand_out(sheet)
    both = notebooks(sheet)
    assert mine.items() < both.items()
    assert b"Revised." in both["my-worksheet-1-edition-2.ipynb"]
    assert (handout.hand_out(sheet), notebooks(sheet)) == ("", both)

    change(sheet.with_name("my-worksheet-1-edition-2.ipynb"), work)
    both = notebooks(sheet)
    assert (handout.hand_out(sheet), notebooks(sheet)) == ("", both)
    revise(sheet, "Revised again.")
    assert "edition-3" in handout.hand_out(sheet)
    assert both.items() < notebooks(sheet).items()


@pytest.mark.parametrize(
    "contents",
    [
        b"",
        b'{"cells": [',
        b"[1]",
        b"\xff\xfe",
        nbformat.writes(nbformat.v4.new_notebook()).encode(),
    ],
)
def test_a_damaged_or_foreign_file_is_left_alone(sheet, contents):
    notebook_path(sheet).write_bytes(contents)
    assert "left alone" in handout.hand_out(sheet)
    assert handout.hand_out(sheet) == ""
    assert notebook_path(sheet).read_bytes() == contents
    assert len(notebooks(sheet)) == 2


def test_one_faulty_sheet_is_named_and_does_not_hold_up_the_rest(sheet, monkeypatch, capsys):
    sheet.with_name("worksheet-2.md").write_text(WORKSHEET, "utf-8")
    sheet.write_text(WORKSHEET.replace('at="sqrt(r - 1)"', "at=peak"), "utf-8")
    monkeypatch.setattr(sys, "argv", ["handout", str(sheet.parent)])
    assert handout.main() == 1
    assert "worksheet-1.md" in capsys.readouterr().err
    assert list(notebooks(sheet)) == ["my-worksheet-2.ipynb"]
