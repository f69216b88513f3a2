"""Give the HTML book its marker if any page has answer boxes, and say so if that cannot be done."""

import os
import shutil
from pathlib import Path

from sphinx.application import Sphinx

from bookbuild.browser.fetching import MarkerError, Unavailable
from bookbuild.browser.publishing import FOLDER, LISTING, publish, withdraw

SCRIPTS = (LISTING, "marker-download.js", "marker.js")
LEFT_OUT = """
The website is built without its marker, so the answer boxes cannot mark. All else is there.
The reason: {}
Once that is put right, run `make book` again.
"""


def add_marker(app: Sphinx) -> None:
    """Give `mathbio.marker` to the page being written. Call this from html-page-context."""
    provide(app)  # first, since Sphinx puts a script's checksum in its address
    for script in SCRIPTS:
        app.add_js_file(script, loading_method="defer")


def provide(app: Sphinx) -> str:
    """Publish the marker, once in a build. Returns the reason if it is left out."""
    if "marker_absence" not in vars(app):
        static, reason = Path(app.outdir, "_static"), ""
        try:
            publish(static)
        except Unavailable as error:
            withdraw(static)
            reason = str(error)
        if reason and os.environ.get("BOOK_REQUIRE_MARKER", "") not in ("", "0"):
            raise MarkerError(f"BOOK_REQUIRE_MARKER is set, but the marker is missing: {reason}")
        vars(app)["marker_absence"] = reason
    return vars(app)["marker_absence"]


def is_wanted(app: Sphinx) -> bool:
    """Look at the finished pages, since this build may have written none of them."""
    pages = (Path(app.builder.get_outfilename(page)) for page in app.env.found_docs)  # type: ignore[attr-defined]
    tag = f"_static/{LISTING}".encode()
    return any(page.is_file() and tag in page.read_bytes() for page in pages)


def finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    if not is_wanted(app):
        shutil.rmtree(Path(app.outdir, "_static", FOLDER), ignore_errors=True)
    elif reason := provide(app):
        print(LEFT_OUT.format(reason), flush=True)  # a warning would fail the build


def setup(app: Sphinx) -> None:
    app.connect("build-finished", finish, priority=900)
