"""Bring a student's own copy of the chapters up to date, and never write over their work."""

import argparse
import hashlib
import json
import os
from pathlib import Path

from bookbuild.commands.handout import hand_out_all
from bookbuild.site.pages import find_pages

RECORD = ".handed-out.json"  # the digest of each page as the student was given it


def digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def write_whole(contents: bytes, path: Path) -> None:
    """Write all of a file or none, since half of one would be taken for a student's."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    draft.write_bytes(contents)
    draft.replace(path)


def read_record(copy: Path) -> dict[str, str]:
    try:
        return dict(json.loads((copy / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}  # with no record, every page that differs from the book's is the student's


def copy_pages(chapters: Path, copy: Path) -> None:
    """Write each page that is missing, or is provably still as the student was given it."""
    given = read_record(copy)
    for source in [*find_pages(chapters), *chapters.glob("*.bib")]:
        name = source.relative_to(chapters).as_posix()
        theirs, contents = copy / name, source.read_bytes()
        newest = digest(contents)
        held = digest(theirs.read_bytes()) if theirs.is_file() else ""
        if held != newest:
            if os.path.lexists(theirs) and held != given.get(name):
                continue
            write_whole(contents, theirs)
        given[name] = newest
    write_whole(json.dumps(given).encode(), copy / RECORD)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("CHAPTERS", type=Path, help="the book's folder of chapters")
    parser.add_argument("COPY", type=Path, help="the student's folder, which need not exist yet")
    arguments = parser.parse_args()
    if not arguments.CHAPTERS.is_dir():
        parser.error(f"there is no folder {arguments.CHAPTERS}")
    copy_pages(arguments.CHAPTERS.resolve(), arguments.COPY)
    return hand_out_all(arguments.COPY)
