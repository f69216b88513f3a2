"""The licences that go into the website with the marker."""

import re
import sys
import sysconfig
from pathlib import Path

from bookbuild.browser.fetching import LIBRARIES, MOZILLA_LICENCE, PYODIDE, PYTHON, cached, fetch
from bookbuild.browser.packing import RECIPE, digest, unzipped

LICENCE = re.compile(r"\.dist-info/(licenses/|LICENSE)")
NOTICE = f"""\
The marker in this book's pages is made from the software below. Its Python files are compiled
to bytecode, and those that marking does not use are left out. Nothing else is changed.

Pyodide {PYODIDE.version}: Mozilla Public License 2.0, in pyodide.txt.
  Its source is at https://github.com/pyodide/pyodide. It is built with Emscripten (MIT licence,
  https://github.com/emscripten-core/emscripten), and includes the C libraries that Python uses.
Python {PYTHON}: Python Software Foundation License, in python.txt.
  https://docs.python.org/{PYTHON}/license.html adds the notices of the software that it includes.
"""


def python_licence() -> bytes:
    """Pyodide leaves it out, so it is taken from the Python that builds the book."""
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return path.read_bytes()
    return f"{copyright}\n\nhttps://docs.python.org/{PYTHON}/license.html\n".encode()


def licences() -> Path:
    def fill(folder: Path) -> None:
        notice = NOTICE
        for pin in LIBRARIES:
            wheel = unzipped(fetch(pin))
            texts = [f"{n}\n\n".encode() + wheel[n] for n in sorted(wheel) if LICENCE.search(n)]
            (folder / f"{pin.name}.txt").write_bytes(b"\n\n".join(texts))
            notice += f"{pin.name} {pin.version}: BSD licence and others, in {pin.name}.txt.\n"
        wheel = unzipped(fetch(MOZILLA_LICENCE))
        (folder / "pyodide.txt").write_bytes(wheel[next(filter(LICENCE.search, wheel))])
        (folder / "python.txt").write_bytes(python_licence())
        (folder / "README.txt").write_text(f"{notice}mathbio: MIT licence.\n", "utf-8")

    return cached(f"licences-{digest(*RECIPE, Path(__file__).read_bytes())[:16]}", fill)
