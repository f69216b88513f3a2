"""The marker in Chromium: its weight, its start, and its verdicts beside native Python's.

The start goes by the clock, since a browser compiles on several threads, so it needs an idle
machine. Both sides begin in a fresh profile, and fetch their files from this machine. Ours ends
when every check is loaded, and bare Pyodide's when `loadPyodide` returns in a worker.

The verdicts are those on the model answer and the first wrong answer of every third part of the
worksheets. Each is given once, in order, to a new worker and to a new native interpreter, so that
neither side finds it in SymPy's cache.
"""

import contextlib
import io
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.timing import MissingPeer, Row, peer
from bookbuild.browser import packing
from bookbuild.browser.fetching import Unavailable
from bookbuild.browser.publishing import FOLDER, publish
from bookbuild.browser.runtime import SCRIPTS
from bookbuild.commands.serve import serving
from bookbuild.sheets.answers import read_answer
from bookbuild.site.pages import code_cells, read_page, tags

ROUNDS = 3
BARE = 'import { loadPyodide } from "./pyodide.mjs"; await loadPyodide(); postMessage(true);'
START_BARE = """new Promise((resolve, reject) => {
    const worker = new Worker("bare/worker.js", { type: "module" });
    Object.assign(worker, { onmessage: ({ data }) => resolve(data), onerror: reject });
})"""
NATIVE = """
import json, sys, time
from bookbuild.browser.questions import respond
import mathbio as mb
[getattr(mb.check, name) for name in mb.check.__all__], mb.ODE, mb.Reactions
for question, answer in json.load(sys.stdin):
    began = time.process_time()
    respond(question, answer)
    print(time.process_time() - began)
"""


def answers() -> list[tuple[str, str]]:
    parts = []
    for sheet in sorted(Path(__file__).parents[1].glob("chapters/**/worksheet-*.md")):
        names: dict[str, Any] = {"display": repr}
        for cell in code_cells(read_page(sheet)):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                if "answer" in tags(cell):
                    part = read_answer(cell.source)
                    exec(part.describing_code(), names)
                    question = printed.getvalue().strip()
                    parts.append([(question, part.right), (question, part.wrong[0])])
                elif not tags(cell) & {"check", "solution"}:
                    exec(cell.source, names)
    return [pair for part in parts[::3] for pair in part]


def make_site(site: Path) -> None:
    shutil.copytree(packing.HERE / "static", site / "_static")
    publish(site / "_static")
    packing.write(packing.pyodide_files() | {"worker.js": BARE.encode()}, site / "bare")
    scripts = "".join(f'<script src="_static/{name}"></script>' for name in SCRIPTS)
    (site / "index.html").write_text(f'<!doctype html><meta charset="utf-8">{scripts}', "utf-8")


def worker_clock(browser: Any) -> Callable[[], float]:
    """The processor time of the worker's thread where Linux shows it, and otherwise the clock."""
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    for process in processes:
        for name in Path(f"/proc/{process['id']}/task").glob("*/comm"):
            record = name.with_name("schedstat")
            with contextlib.suppress(OSError):  # a thread may end meanwhile
                if name.read_text().startswith("DedicatedWorker") and record.exists():
                    return lambda record=record: int(record.read_text().split()[0]) / 1e9
    return time.perf_counter


def seconds(page: Any, code: str, given: Any = None, clock: Any = time.perf_counter) -> float:
    began = clock()
    if not page.evaluate(code, given):
        raise RuntimeError(f"{code} failed: {page.evaluate('mathbio.marker.state.message')}")
    return clock() - began


def native_seconds(pairs: list[tuple[str, str]]) -> list[float]:
    output = subprocess.check_output(
        [sys.executable, "-c", NATIVE], input=json.dumps(pairs).encode()
    )
    return list(map(float, output.split()))


def median_of_best(rounds: list[list[float]]) -> float:
    return statistics.median(map(min, zip(*rounds, strict=True)))


def run() -> Iterator[Row]:
    program = shutil.which(os.environ.get("BOOK_BROWSER", "chromium"))
    if program is None:
        raise MissingPeer("Chromium is missing; install it, or set BOOK_BROWSER")
    with peer("playwright.sync_api").sync_playwright() as tool, tempfile.TemporaryDirectory() as at:
        try:
            make_site(Path(at))
        except Unavailable as reason:
            raise MissingPeer(str(reason).splitlines()[0]) from reason
        weight = sum(file.stat().st_size for file in Path(at, "_static", FOLDER).glob("*.gz"))
        yield Row("The marker's download", "The budget", weight, 15e6, at_most=1, unit="MB")

        pairs, bare, ready, ours, native = answers(), [], [], [], []
        with serving(at) as address:
            for _ in range(ROUNDS):
                for times, code in ((bare, START_BARE), (ready, "mathbio.marker.start()")):
                    with tool.chromium.launch(executable_path=program) as browser:
                        page = browser.new_page()
                        page.goto(address)
                        times.append(seconds(page, code))
                        if times is ready:
                            mark = "pair => mathbio.marker.mark(...pair)"
                            clock = worker_clock(browser)
                            ours.append([seconds(page, mark, pair, clock) for pair in pairs])
                native.append(native_seconds(pairs))
    yield Row("The marker is ready", "Bare Pyodide", min(ready), min(bare), at_most=1.7, unit="s")
    medians = map(median_of_best, (ours, native))
    yield Row(f"The median of {len(pairs)} verdicts", "Native Python", *medians, at_most=4)
