"""The buttons at the top of a page: download it as a notebook, and launch it on Binder.

The theme offers a notebook only when a repository is set, and mis-spells the Binder address of
any repository that is not on github.com or gitlab.com, so both buttons are made here.
"""

import json
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError
from sphinx.util import logging

from bookbuild.sheets.quizzes import is_quiz
from bookbuild.sheets.sources import SheetError, is_sheet, notebook_path
from bookbuild.sheets.student import student_notebook
from bookbuild.site.download import standalone_notebook

logger = logging.getLogger(__name__)


def binder_address(hub: str, repository: str, branch: str) -> str:
    """The address at which a BinderHub builds a repository."""
    if github := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", repository):
        source = f"gh/{github[1]}"
    elif re.fullmatch(r"https?://(?!(www\.)?github\.com/)[^/@\s]+/\S+", repository):
        source = f"git/{quote(repository.rstrip('/'), safe='')}"
    else:
        raise ConfigError(
            "The repository's address (BOOK_REPOSITORY, or repository.url in _config.yml) must be "
            "public and look like https://github.com/OWNER/NAME, with no user name or branch."
        )
    return f"{hub.rstrip('/')}/v2/{source}/{quote(branch, safe='')}"


def read_settings(app: Sphinx, config: Config) -> None:
    """Take the launch settings away from the theme, letting the environment overrule them."""
    theme = config.html_theme_options
    hub = theme.pop("launch_buttons")["binderhub_url"]
    repository, branch = theme.pop("repository_url"), theme.pop("repository_branch")
    config.book_repository = os.environ.get("BOOK_REPOSITORY") or repository
    branch = os.environ.get("BOOK_BRANCH") or branch
    if hub and config.book_repository:
        config.book_binder = binder_address(hub, config.book_repository, branch)


def launch_address(config: Config, page: str) -> str:
    """The address that opens a page on Binder. For a sheet it opens the student's notebook."""
    file = notebook_path(page).as_posix() if is_sheet(page) else f"{page}.md"
    return f"{config.book_binder}?urlpath={quote(f'lab/tree/{file}')}"


def write_download(notebook: nbformat.NotebookNode, path: Path) -> None:
    """Write a notebook, and the script by which _static/download.js saves it."""
    text = nbformat.writes(notebook)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    script = f"saveNotebook({json.dumps(path.name)}, {json.dumps(text)});"
    path.with_name(f"{path.name}.js").write_text(script, "utf-8")


def add_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if doctree is None or doctree.next_node(nodes.citation) or is_quiz(page):
        return  # the search page, the index, the bibliography, or a quiz with its key
    if is_sheet(page):
        file = notebook_path(page).as_posix()
        try:
            notebook = student_notebook(Path(app.env.doc2path(page)), app.config.book_repository)
        except SheetError as error:
            logger.warning(str(error), location=page)
            return
    else:
        file, notebook = f"{page}.ipynb", standalone_notebook(app.env, page)
    write_download(notebook, Path(app.outdir, "_sources", file))
    context["ipynb_source"] = file

    if app.config.book_binder and (is_sheet(page) or "kernelspec" in app.env.metadata[page]):
        context["header_buttons"].append(
            {
                "type": "link",
                "url": launch_address(app.config, page),
                "tooltip": "Run this page on Binder",
                "icon": "fas fa-rocket",
                "label": "launch-button",
            }
        )


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    """Jupyter Book loads Thebe's scripts, twice and with an error, though it is switched off."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]


def setup(app: Sphinx) -> None:
    app.add_config_value("book_repository", "", "html")
    app.add_config_value("book_binder", "", "html")
    app.connect("config-inited", read_settings)
    # This runs after the theme starts its list of buttons, and before it adds the downloads.
    app.connect("html-page-context", add_buttons)
    app.connect("html-page-context", drop_thebe)
