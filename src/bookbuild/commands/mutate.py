"""Put a slip into each model of each page, and report any page that runs on regardless.

A page runs once, in a process of its own. Whenever it makes a model, the process forks for each
slip: the child carries on from that very line with the wrong model, until something fails. So no
kernel is started, and nothing above the model is run again. This needs fork, so not Windows.
"""

import argparse
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from enum import IntEnum
from io import StringIO
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import mathbio
from bookbuild.commands.mutants import mutants
from bookbuild.site.pages import code_cells, find_pages, numbered_cells, read_page, tags

MODELS = ("Map", "ODE", "DDE", "Reactions", "Curve")
PATIENCE = 300  # seconds for one mutant; the build allows a cell no longer


class Outcome(IntEnum):
    """How a run ended. It doubles as the exit status of a forked process."""

    SURVIVED = 10
    ASSERTION = 11
    ERROR = 12
    TIMEOUT = 13


def wait_for(child: int) -> Outcome:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        finished, status = os.waitpid(child, os.WNOHANG)
        if finished:
            code = os.waitstatus_to_exitcode(status)
            return Outcome(code) if code in list(Outcome) else Outcome.ERROR
        time.sleep(0.02)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    return Outcome.TIMEOUT


class Trial:
    """One page, run with its models under watch."""

    def __init__(self, page: Path) -> None:
        self.page = page
        self.results: list[tuple[Outcome, int, str]] = []
        self.seen: set[tuple[str, int, str]] = set()
        self.slip: dict[tuple[str, int, str], str] = {}  # empty except in a mutant's process
        self.line = 0
        self.error_expected = False

    def watch(self, kind: str, make: Callable[..., object]) -> Callable[..., object]:
        def make_model(text: str, /, *args: Any, **kwargs: Any) -> object:
            caller = sys._getframe(1)
            place = (caller.f_code.co_filename, caller.f_lineno, text)
            if not (self.slip or self.error_expected or place in self.seen):
                self.seen.add(place)
                for mutant in mutants(text, kind):
                    if (child := os.fork()) == 0:
                        self.slip[place] = mutant
                        break
                    self.results.append((wait_for(child), self.line, mutant))
            return make(self.slip.get(place, text), *args, **kwargs)

        return make_model

    def run_cells(self) -> BaseException | None:
        """Run the page as far as its first error, and return that."""
        notebook = read_page(self.page)
        os.chdir(self.page.parent)
        shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
        for cell, self.line in numbered_cells(notebook):
            if cell.cell_type == "code":
                self.error_expected = "raises-exception" in tags(cell)
                result = shell.run_cell(cell.source, store_history=True)
                plt.close("all")
                if not (result.success or self.error_expected):
                    return result.error_before_exec or result.error_in_exec
        return None

    def run(self) -> bool:
        """Try every mutant, print what became of it, and say whether all were caught."""
        for kind in MODELS:
            setattr(mathbio, kind, self.watch(kind, getattr(mathbio, kind)))
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            error = self.run_cells()
        if self.slip:
            caught = Outcome.ASSERTION if isinstance(error, AssertionError) else Outcome.ERROR
            os._exit(caught if error else Outcome.SURVIVED)
        if error:
            print(f"{self.page}:{self.line}: FAILS with no slip in it: {error!r}")
            return False

        remarks = {
            Outcome.SURVIVED: "SURVIVED",
            Outcome.ERROR: "stopped by an error, before any check",
            Outcome.TIMEOUT: "never finished",
        }
        for outcome, line, mutant in self.results:
            if outcome in remarks:
                print(f"{self.page}:{line}: {remarks[outcome]}: {' '.join(mutant.split())}")
        stopped = sum(outcome != Outcome.SURVIVED for outcome, _, _ in self.results)
        print(f"{self.page}: {stopped} of {len(self.results)} slips caught")
        return stopped == len(self.results)


def passes(page: Path) -> bool:
    """Try a page in a process of its own, so that it leaves nothing behind for the next."""
    if (child := os.fork()) == 0:
        all_caught = Trial(page).run()
        sys.stdout.flush()
        os._exit(0 if all_caught else 1)
    return os.waitpid(child, 0)[1] == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("PAGE", type=Path, nargs="*", help="every page if none is named")
    pages = parser.parse_args().PAGE or find_pages(Path("chapters"))
    for page in pages:
        if not page.is_file():
            parser.error(f"there is no page {page}")
    plt.switch_backend("agg")
    verdicts = [passes(page) for page in pages if code_cells(read_page(page))]
    return 0 if all(verdicts) else 1
