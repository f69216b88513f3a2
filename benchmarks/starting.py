"""What it costs to import the package and mark one formula, beside its two libraries alone.

Each side is a new interpreter, timed by the processor time of the whole process. The first
round leaves compiled modules in a scratch folder, as installing a package would.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.timing import Row

OURS = "import mathbio as mb; assert mb.check.expression('(K/r) e^r/e', 'K*exp(r - 1)/r')"
THEIRS = "import sympy, numpy"


def seconds(code: str, cache: str) -> float:
    settings = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
    before = os.times()
    subprocess.run([sys.executable, "-c", code], check=True, env=settings)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])  # the user and system time of child processes


def run() -> Iterator[Row]:
    with TemporaryDirectory() as cache:
        rounds = [(seconds(OURS, cache), seconds(THEIRS, cache)) for _ in range(15)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    yield Row("Import and mark a formula", "Importing SymPy and NumPy", ours, theirs, at_most=1.5)
