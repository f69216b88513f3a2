"""The marks of each class test add up: scheme to part, parts to problem, problems to paper."""

import re
from pathlib import Path

import pytest

from bookbuild.sheets.sources import find_sheets, is_worksheet
from bookbuild.site.pages import boxes

CHAPTERS = Path(__file__).parents[2] / "chapters"
PAPERS = [sheet for sheet in find_sheets(CHAPTERS) if not is_worksheet(sheet)]
OFFERED = r"\[(\d+)(?: |&nbsp;)marks?\]"
AWARDED = r"\[[MAB](\d+)(?: ft)?\]"

each_paper = pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.stem)


def marks_by_part(paper, kind, mark):
    """For each exercise or solution, its parts' letters and the sum of the marks under each."""
    found = []
    for box in boxes(paper.read_text(encoding="utf-8")):
        if box["kind"] == kind:
            _, *parts = re.split(r"^\*\*\(([a-z])\)\*\*", box["body"], flags=re.MULTILINE)
            sums = [sum(map(int, re.findall(mark, text))) for text in parts[1::2]]
            found.append(list(zip(parts[::2], sums, strict=True)))
    return found


def problem_totals(paper):
    titles = re.findall(r"\{exercise\} (\d+) marks", paper.read_text(encoding="utf-8"))
    return [int(total) for total in titles]


def test_there_are_papers_to_check():
    assert PAPERS


@each_paper
def test_the_scheme_awards_what_each_part_offers(paper):
    offered = marks_by_part(paper, "exercise", OFFERED)
    assert all(marks > 0 for parts in offered for _, marks in parts)
    assert marks_by_part(paper, "solution", AWARDED) == offered


@each_paper
def test_parts_add_up_to_each_problem(paper):
    offered = marks_by_part(paper, "exercise", OFFERED)
    assert [sum(marks for _, marks in parts) for parts in offered] == problem_totals(paper)


@each_paper
def test_problems_add_up_to_the_paper(paper):
    (stated,) = re.findall(r"Total: (\d+) marks", paper.read_text(encoding="utf-8"))
    assert sum(problem_totals(paper)) == int(stated)
