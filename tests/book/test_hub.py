"""A student's copy on a hub follows the book, except where the student has worked."""

import shutil
import subprocess
import sys

import pytest
from small_book import ROOT

from bookbuild.commands.hub import RECORD, copy_pages


@pytest.fixture
def folders(tmp_path):
    book, copy = tmp_path / "book", tmp_path / "home/chapters"
    (book / "growth").mkdir(parents=True)
    for name in ("read", "edited", "deleted"):
        (book / f"growth/{name}.md").write_text("first")
    copy_pages(book, copy)
    return book, copy


def publish(book, copy, text):
    for page in book.glob("growth/*.md"):
        page.write_text(text)
    copy_pages(book, copy)
    return {page.stem: page.read_text() for page in copy.glob("growth/*")}


def test_every_update_reaches_every_page_but_those_that_the_student_changed(folders):
    book, copy = folders
    (copy / "growth/edited.md").write_text("mine")
    (copy / "growth/deleted.md").unlink()
    (copy / "growth/notes.md").write_text("mine")
    (book / "growth/notes.md").touch()
    (book / "growth/new.md").touch()
    for text in ("second", "third"):
        followed = dict.fromkeys(["read", "deleted", "new"], text)
        assert publish(book, copy, text) == followed | {"edited": "mine", "notes": "mine"}


@pytest.mark.parametrize("record", ["", "[1]", "null"])
def test_a_damaged_record_costs_no_work_and_is_made_again(folders, record):
    book, copy = folders
    (copy / "growth/edited.md").write_text("mine")
    (copy / RECORD).write_text(record)
    copy_pages(book, copy)
    assert publish(book, copy, "next") == {"read": "next", "deleted": "next", "edited": "mine"}


def test_the_command_writes_the_students_notebook_in_their_copy_only(folders):
    book, copy = folders
    shutil.copy(next(ROOT.glob("chapters/*/worksheet-1.md")), book / "growth")
    subprocess.run([sys.executable, "-m", "bookbuild.hub", book, copy], check=True)
    assert "mb.check." in (copy / "growth/my-worksheet-1.ipynb").read_text("utf-8")
    assert list(book.rglob("*.ipynb")) == []
