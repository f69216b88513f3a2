"""The worksheets mark the answers in `typed_answers`, and released notebooks still mark theirs."""

import tomllib
from pathlib import Path

import pytest
from sheet_marks import notebook_marks
from small_book import ROOT

import mathbio as mb
from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.student import student_notebook
from bookbuild.site.pages import read_page, tags
from mathbio.check.reading import split

HERE = Path(__file__).parent
WORKSHEETS = sorted(ROOT.glob("chapters/*/worksheet-[1-5].md"))
RELEASED = tomllib.loads((HERE / "released_notebooks.toml").read_text("utf-8"))
each_worksheet = pytest.mark.parametrize("sheet", WORKSHEETS, ids=lambda sheet: sheet.stem)


def typed_answers(sheet):
    return tomllib.loads((HERE / f"typed_answers/{sheet.stem}.toml").read_text("utf-8"))["answers"]


def due(answer):
    """The statuses allowed. Where the marker departs from the label, the answer says how."""
    if "marked" in answer:
        return {answer["marked"]}
    return {"correct"} if answer["right"] else {"wrong", "unreadable"}


@each_worksheet
def test_typed_answers_get_their_verdicts(sheet):
    marks = notebook_marks(student_notebook(sheet))
    verdicts = [(answer, marks[answer["part"]](answer["typed"])) for answer in typed_answers(sheet)]
    assert [(a["part"], a["typed"], v) for a, v in verdicts if v.status not in due(a)] == []


def test_nearly_all_right_answers_are_accepted():
    right = [answer for sheet in WORKSHEETS for answer in typed_answers(sheet) if answer["right"]]
    assert len(right) > 300
    assert sum(due(answer) == {"correct"} for answer in right) >= 0.97 * len(right)


@each_worksheet
def test_labelled_values_pass_in_any_order_and_not_under_each_others_labels(sheet):
    parts = [read_answer(cell.source) for cell in read_page(sheet).cells if "answer" in tags(cell)]
    marks, tried = notebook_marks(student_notebook(sheet)).values(), 0
    for part, mark in zip(parts, marks, strict=True):
        if part.check in ("expression", "number") and part.right.count(" = ") > 1:
            labels, values = zip(*(item.split(" = ") for item in split(part.right)), strict=True)
            assert mark(", ".join(reversed(split(part.right)))).correct, part.right
            swapped = ", ".join(map(" = ".join, zip(labels[::-1], values, strict=True)))
            assert mark(swapped).status == "wrong", swapped
            tried += 1
    assert tried >= 5


@pytest.mark.parametrize("sheet", RELEASED)
def test_a_released_notebook_marks_as_it_did(sheet):
    names = {"mb": mb, "display": repr}
    for cell in RELEASED[sheet]:
        if "code" in cell:
            exec(cell["code"], names)
            continue
        for answer, status in {
            cell["right"]: "correct",
            **dict.fromkeys(cell["wrong"], "wrong"),
        }.items():
            assert eval(cell["call"], names | {"answer": answer}).status == status, answer
