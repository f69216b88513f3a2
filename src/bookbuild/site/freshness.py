"""Keep rebuilds honest: no stale output, no stale reference, and no warning forgotten."""

import hashlib
import importlib
import shutil
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from sphinx.application import ENV_PICKLE_FILENAME, Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from bookbuild.site.glossary import phrases

LIBRARIES = ("matplotlib", "numpy", "pandas", "scipy", "sympy")


def fingerprint(package: str) -> str:
    """A digest of a package's files, data included, and of the libraries that it computes with."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{package} is not installed: pip install -r requirements.txt")
    folder = Path(spec.origin).parent
    digest = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(folder).as_posix().encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def choose_cache(app: Sphinx, config: Config) -> None:
    """Give each state of mathbio its own cache of executed notebooks, and drop the others."""
    package = fingerprint("mathbio")
    caches = Path(app.outdir).parent / ".jupyter_cache"
    for cache in caches.glob("mathbio-*"):
        if cache.name != f"mathbio-{package}":
            shutil.rmtree(cache)
    config.nb_execution_cache_path = str(caches / f"mathbio-{package}")
    # Sphinx reads every page again when this value changes.
    config.source_fingerprint = package + fingerprint("bookbuild")


def build_font_cache(app: Sphinx) -> None:
    """Matplotlib announces its first run on stderr, which inside a page would fail the build."""
    importlib.import_module("matplotlib.font_manager")


def rewrite_if_renumbered(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Write every page afresh when anything that one page can say about another has changed.

    Sphinx would leave "Fig. 1.2" standing on an untouched page after that figure became 1.3.
    """
    citations = env.domaindata["cite"]["citation_refs"]
    targets = {
        "numbers": dict(env.toc_fignumbers),
        "labels": sorted(env.domaindata["std"]["anonlabels"]),
        "titles": {page: title.astext() for page, title in env.titles.items()},
        "headings": {page: list(data.get("myst_slugs", ())) for page, data in env.metadata.items()},
        "terms": phrases(env),
        "cited": {target.key for citation in citations for target in citation.targets},
    }
    unchanged = vars(env).get("book_targets") == targets
    vars(env)["book_targets"] = targets  # saved with the environment, for the next build
    return [] if unchanged else sorted(env.found_docs)


def forget_faulty_build(app: Sphinx, error: Exception | None) -> None:
    """Sphinx warns only of the pages it reads, so a second try would pass with nothing mended."""
    if error or app._warncount:
        Path(app.doctreedir, ENV_PICKLE_FILENAME).unlink(missing_ok=True)


def setup(app: Sphinx) -> None:
    app.add_config_value("source_fingerprint", "", "env")
    app.connect("config-inited", choose_cache)
    app.connect("builder-inited", build_font_cache)
    app.connect("env-get-updated", rewrite_if_renumbered, priority=900)  # once numbers are known
    app.connect("build-finished", forget_faulty_build)
