"""Rewrite MyST as ordinary Markdown, which reads well in a Jupyter with no MyST extension."""

import re
from dataclasses import dataclass
from functools import partial

from docutils.nodes import make_id
from pybtex.database import Entry
from pybtex.richtext import Text

from bookbuild.site.pages import DIRECTIVE

ROLE = re.compile(r"\{([\w:]+)\}`([^`]+)`")
EQUATION_LABEL = re.compile(r"\$\$ *\(([\w:-]+)\) *$", re.MULTILINE)
LINK_TO_PAGE = re.compile(r"\[([^][]+)\]\([\w./-]+\.md(?:#[\w-]*)?\)")
TARGET = re.compile(r"^\([\w-]+\)=\n", re.MULTILINE)
KINDS = {"fig": "Fig.", "ex": "Exercise", "thm": "Theorem", "def": "Definition"}


@dataclass(frozen=True)
class Book:
    """What the build has worked out, so that a notebook's numbers match the book's."""

    numbers: dict[str, str]
    sources: dict[str, Entry]

    def number(self, label: str) -> str:
        return self.numbers.get(make_id(label)) or self.numbers.get(f"equation-{label}", "")

    def author_and_year(self, key: str) -> tuple[str, str]:
        if key not in self.sources:
            return key, ""
        entry = self.sources[key]
        people = entry.persons.get("author", [])
        names = [str(Text.from_latex(" ".join(p.prelast_names + p.last_names))) for p in people]
        authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        return authors, entry.fields.get("year", "")


def plain_role(book: Book, match: re.Match[str]) -> str:
    role, target = match.groups()
    if role.startswith("cite"):
        cited = [book.author_and_year(key.strip()) for key in target.split(",")]
        if role.startswith("cite:t"):
            return ", ".join(f"{authors} ({year})" for authors, year in cited)
        return "(" + "; ".join(f"{authors}, {year}" for authors, year in cited) + ")"
    if role == "eq":
        return f"({book.number(target)})"
    if number := book.number(target):
        return f"{KINDS.get(target.partition('-')[0], '')} {number}".strip()
    return target.partition(" <")[0]


def plain_directive(book: Book, match: re.Match[str]) -> str:
    kind, title = match["kind"].removeprefix("prf:"), match["title"]
    body = DIRECTIVE.sub(partial(plain_directive, book), match["body"]).strip()
    label = re.search(r"^:(?:name|label): *(\S+)", match["options"], re.MULTILINE)
    number = book.number(label[1]) if label else ""
    if kind == "figure":
        return f"**Fig. {number}** {body}" if number else f"**Figure.** {body}"
    if kind == "solution" or "dropdown" in match["options"]:
        summary = "Solution" if kind == "solution" else title
        # JupyterLab's MyST extension draws no arrow, so words must say that this opens.
        summary = f"<summary><b>{summary}</b> (click to show)</summary>"
        return f"<details>{summary}\n\n{body}\n\n</details>"
    if kind != "admonition":
        title = f"{kind.capitalize()} {number}".strip() + (f" ({title})" if title else "")
    return f"**{title}**\n\n{body}\n\n---"


def plain_markdown(text: str, book: Book) -> str:
    """Rewrite MyST's boxes, labels and references as ordinary Markdown."""
    text = DIRECTIVE.sub(partial(plain_directive, book), text)
    text = EQUATION_LABEL.sub(lambda match: f"\\tag{{{book.number(match[1])}}}\n$$", text)
    text = ROLE.sub(partial(plain_role, book), text)
    return TARGET.sub("", LINK_TO_PAGE.sub(r"\1", text))
