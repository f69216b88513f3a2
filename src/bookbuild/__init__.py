"""The Sphinx extension and the commands that build this book. Not part of the mathbio wheel."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # A page's kernel imports part of this package, and has no need of Sphinx.
    from sphinx.application import Sphinx
    from sphinx.util.typing import ExtensionMetadata

PARTS = (
    "site.cells",
    "site.freshness",
    "site.buttons",
    "site.citations",
    "site.glossary",
    "site.api",
    "browser.live",
    "browser.runtime",
    "site.typography",
    "sheets.page",
    "sheets.withhold",
    "sheets.quizzes",
    "browser.boxes",
    "browser.progress",
    "pdf.builder",
    "pdf.site",
)


def setup(app: "Sphinx") -> "ExtensionMetadata":
    """Load the parts of the extension; Sphinx calls this."""
    for part in PARTS:
        app.setup_extension(f"{__name__}.{part}")
    return {"parallel_read_safe": True}
