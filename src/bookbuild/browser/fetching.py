"""The pinned downloads from which the browser's Python is made, and the cache that holds them."""

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path
from sphinx.errors import SphinxError

PLATFORM, PYTHON = "pyemscripten_2026_0_wasm32", "3.14"  # those of the pinned Pyodide
SECONDS_FOR_A_STEP = 900
SECONDS_KEPT_UNUSED = 30 * 24 * 3600


class Unavailable(Exception):
    """The marker cannot be made on this machine just now. The rest of the book can."""


class MarkerError(SphinxError):
    category = "The marker"


@dataclass(frozen=True)
class Pin:
    name: str
    version: str
    sha256: str


PYODIDE = Pin(
    "pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
)
LIBRARIES = (
    Pin("numpy", "2.6.0rc1", "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"),
    Pin("sympy", "1.14.0", "e091cc3e99d2141a0ba2847328f5479b05d94a6635cb96148ccb3f34671bd8f5"),
    Pin("mpmath", "1.3.0", "a0b2b9fe80bbcd81a6647ff13108738cfb482d481d826cc0e02f5b35e5c88d2c"),
)
# Pyodide's package lacks the text of its licence. This small wheel has it, and gives nothing else.
MOZILLA_LICENCE = Pin(
    "pathspec", "0.12.1", "a0d503e138a4c123b27490a4f7beda6a01c6f288df0e4a8b79c7eb0dc7b4cc08"
)


def cache() -> Path:
    named = os.environ.get("BOOK_MARKER_CACHE")
    return Path(named).expanduser().resolve() if named else user_cache_path("mathbio-book")


@contextlib.contextmanager
def _turn(entry: Path) -> Iterator[None]:
    """Spare parallel builds the same work. Where there are no locks, renaming keeps them safe."""
    with entry.with_name(f"{entry.name}.lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def cached(name: str, fill: Callable[[Path], None]) -> Path:
    """A folder in the cache, which `fill` makes if it is not there. It is whole or absent."""
    entry = cache() / "marker" / name
    try:
        if not entry.is_dir():
            entry.parent.mkdir(parents=True, exist_ok=True)
            with _turn(entry), tempfile.TemporaryDirectory(dir=entry.parent) as scratch:
                if not entry.is_dir():
                    draft = Path(scratch, name)
                    draft.mkdir()
                    fill(draft)
                    _rename_unless_done(draft, entry)
                    _drop_unused(entry.parent)
    except OSError as error:
        advice = "Name a folder with room, which you can write to, in BOOK_MARKER_CACHE."
        raise Unavailable(f"its cache could not be written ({error}). {advice}") from error
    with contextlib.suppress(OSError):  # a read-only cache is still of use
        os.utime(entry)
    return entry


def _rename_unless_done(draft: Path, entry: Path) -> None:
    try:
        draft.rename(entry)
    except OSError:
        if not entry.is_dir():  # or else another build got there first
            raise


def _drop_unused(folder: Path) -> None:
    """Every edit to mathbio leaves a pack behind."""
    for entry in folder.iterdir():
        with contextlib.suppress(OSError):
            if time.time() - entry.stat().st_mtime > SECONDS_KEPT_UNUSED:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def program(name: str) -> str:
    found = shutil.which(name)
    if found is None:
        advice = "Install Node.js 18 or later, with npm (on Debian: apt install nodejs npm)."
        raise Unavailable(f"{name} is not installed. {advice}")
    return found


def run(command: list[str], folder: Path, purpose: str, advice: str) -> None:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=SECONDS_FOR_A_STEP,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Unavailable(f"{purpose} failed. {advice}\n{error}") from error
    if done.returncode:
        last_words = "\n".join(f"    {line[:200]}" for line in done.stderr.splitlines()[-6:])
        raise Unavailable(f"{purpose} failed. {advice}\n{last_words}")


def _client(pin: Pin) -> list[str]:
    if pin.name == PYODIDE.name:
        return [program("npm"), "pack", "--ignore-scripts", f"{pin.name}@{pin.version}"]
    wheel = ["--only-binary=:all:", f"--platform={PLATFORM}", f"--python-version={PYTHON}"]
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--disable-pip-version-check"]
    return [*pip, *wheel, f"{pin.name}=={pin.version}"]


def _verified(pin: Pin, folder: Path, advice: str) -> Path:
    files = list(folder.iterdir())
    found = " and ".join(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    if found != pin.sha256:
        raise MarkerError(
            f"{pin.name} {pin.version} has the checksum {found or 'of no file'}, "
            f"but {pin.sha256} is pinned. {advice}"
        )
    return files[0]


def fetch(pin: Pin) -> Path:
    """The pinned file, downloaded if need be."""

    def download(folder: Path) -> None:
        run(_client(pin), folder, f"downloading {pin.name} {pin.version}", "Check the network.")
        _verified(pin, folder, "The download was thrown away. See docs/runtime.md.")

    folder = cached(f"{pin.name}-{pin.version}-{pin.sha256[:12]}", download)
    return _verified(pin, folder, f"Delete {folder} and build again.")
