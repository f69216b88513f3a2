"""Build one page by itself, in a folder of its own: `make page PAGE=chapters/...md`."""

import argparse
import re
import subprocess
import sys
from pathlib import Path

import yaml

BIBLIOGRAPHY = "chapters/bibliography"
# The other pages are absent, so these warnings say nothing about the one in hand.
ABOUT_OTHER_PAGES = re.compile(
    r"xref_missing|undefined label|unknown (source )?doc|equation not found|label '.*' not found",
    re.IGNORECASE,
)


def preview(page: Path) -> int:
    """Build a page, given relative to the book's root, and return an exit status."""
    name = page.with_suffix("").as_posix()
    folder = Path("_build/pages", name.removeprefix("chapters/").replace("/", "--")).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    chapters = [] if name == BIBLIOGRAPHY else [{"file": BIBLIOGRAPHY}]
    contents = {"format": "jb-book", "root": name} | ({"chapters": chapters} if chapters else {})
    toc = folder / "_toc.yml"
    toc.write_text(yaml.safe_dump(contents), "utf-8")

    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."]
    options = ["--toc", str(toc), "--path-output", str(folder), "--all", "--quiet"]
    build = subprocess.run(command + options, capture_output=True, text=True)
    print(build.stderr, end="", file=sys.stderr)
    warnings = re.findall(r".*\b(?:WARNING|ERROR|CRITICAL):.*", build.stderr)
    faults = [line for line in warnings if not ABOUT_OTHER_PAGES.search(line)]
    if not build.returncode:
        print(folder / "_build/html" / f"{name}.html")
    return 1 if build.returncode or faults else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("PAGE", type=Path)
    page = parser.parse_args().PAGE.resolve()
    if not (page.is_file() and page.is_relative_to(Path("chapters").resolve())):
        parser.error(f"{page} is not a file under chapters/")
    return preview(page.relative_to(Path.cwd()))
