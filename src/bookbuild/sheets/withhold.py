"""Build the book without the solutions to some sheets.

They are cut from the source as Sphinx reads it, so nothing later in the build ever has them.
"""

import os
import re
import shutil
from pathlib import Path
from typing import Any

from jupyter_cache import get_cache
from jupytext.myst import notebook_to_myst
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import PROBLEM_HEADING, find_sheets, without_solutions
from bookbuild.site.pages import tags

NOTICE = """\
:::{admonition} Solutions are withheld
:class: note

The solutions have been left out of this page for now.
:::

"""


def chosen_sheets(setting: object, known: set[str]) -> list[str]:
    """The sheets that a setting names.

    >>> chosen_sheets("worksheet-2, class-test-1", {"worksheet-1", "worksheet-2", "class-test-1"})
    ['class-test-1', 'worksheet-2']
    """
    text = " ".join(map(str, setting)) if isinstance(setting, list) else str(setting or "")
    names = set(re.findall(r"[^,\s]+", text))
    if names in ({"all"}, {"none"}):
        return sorted(known) if "all" in names else []
    if unknown := names - known:
        raise ConfigError(
            f"There is no sheet called {' or '.join(sorted(unknown))}. BOOK_WITHHOLD, or "
            "withhold_solutions in _config.yml, must be all, none, or some of these with commas "
            f"between them: {', '.join(sorted(known))}."
        )
    return sorted(names)


def clear_earlier_builds(app: Sphinx, withheld: list[str]) -> None:
    """Start afresh when the choice changes, since Sphinx never removes what it once wrote."""
    build = Path(app.outdir).parent
    record = build / ".withheld"
    if withheld == (record.read_text("utf-8").split() if record.exists() else []):
        return
    if build.name != "_build":
        raise ConfigError(f"Withholding empties the build folder, which must be _build: {build}")
    cache_path = Path(app.config.nb_execution_cache_path)
    for folder in build.iterdir():
        if folder.is_dir() and folder != cache_path.parent:
            shutil.rmtree(folder)
    Path(app.outdir).mkdir()
    cache = get_cache(cache_path)
    for run in cache.list_cache_records():
        if Path(run.uri).stem in withheld:
            cache.remove_cache(run.pk)
    record.write_text("\n".join(withheld), "utf-8")


def read_setting(app: Sphinx, config: Config) -> None:
    known = {sheet.stem for sheet in find_sheets(Path(app.srcdir, "chapters"))}
    setting = os.environ.get("BOOK_WITHHOLD", "").strip() or config.withhold_solutions
    config.withhold_solutions = chosen_sheets(setting, known)
    clear_earlier_builds(app, config.withhold_solutions)


def is_withheld(app: Sphinx, page: str) -> bool:
    return Path(page).name in app.config.withhold_solutions


def public_source(sheet: Path, boxes: bool = False) -> str:
    """A sheet's MyST source with a notice and no solutions, and what its `boxes` need, sealed."""
    notebook = without_solutions(sheet, keep_answers=boxes)
    for cell in notebook.cells:
        if "answer" in tags(cell):
            cell.source = read_answer(cell.source).describing_code()
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (first := PROBLEM_HEADING.search(cell.source)):
            cell.source = cell.source[: first.start()] + NOTICE + cell.source[first.start() :]
            break
    return notebook_to_myst(notebook, default_lexer="ipython3")


def cut_source(app: Sphinx, page: str, source: list[str]) -> None:
    if is_withheld(app, page):
        source[0] = public_source(Path(app.env.doc2path(page)), boxes=True)


def cut_download(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Sphinx would copy the whole file to _sources; with no `sourcename` it copies nothing."""
    if is_withheld(app, page) and context.get("sourcename"):
        copy = Path(app.outdir, "_sources", context["sourcename"])
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(public_source(Path(app.env.doc2path(page))), "utf-8")
        context["sourcename"] = ""


def setup(app: Sphinx) -> None:
    app.add_config_value("withhold_solutions", [], "env", types=(list, str))
    app.connect("config-inited", read_setting, priority=600)  # once the cache has been chosen
    app.connect("source-read", cut_source)
    app.connect("html-page-context", cut_download, priority=900)  # after the theme's buttons
