"""Imports run one way, and marking needs no more than a browser can give it."""

import ast
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import mathbio as mb
from mathbio.formulas.deadline import within_seconds

PACKAGE = Path(mb.__file__).parent
# A part may import those on earlier lines, and those before it on its own.
ORDER = """
    errors limits _lazy
    text formulas models
    solving roots
    analysis data fitting
    symbolic
    check plot live _concept_map
"""
APART = [("roots", "solving"), ("plot", "check"), ("live", "check"), ("check", "fitting")]

IN_A_BROWSER = """
import sys, threading

for absent in ("scipy", "pandas", "matplotlib", "anywidget", "openpyxl", "tqdm"):
    sys.modules[absent] = None

def refuse(*_):
    raise RuntimeError("can't start new thread")

threading.Thread.start = refuse
import mathbio as mb

c = mb.check
ricker = mb.Map("N' = N*exp(r*(1 - N/K))")
hunt = mb.ODE("n' = n*(1 - p); p' = a*p*(n - 1)")
budworm = mb.ODE("n' = r*n*(1 - n/q) - n^2/(1 + n^2)", r=0.45, q=10)
delayed = mb.DDE("N' = r*N*(1 - N(t - T)/K)")
enzyme = mb.Reactions("S + E <-> C : k1, km1; C -> P + E : k2")
cases = {
    "equilibria": [
        (lambda a: c.equilibria(delayed, a), "0, K", "K"),
        (lambda a: c.equilibria(budworm, a), "0, 0.557, 2.64, 6.80", "0, 0.557"),
    ],
    "derivative": [(lambda a: c.derivative(mb.Curve("y(x) = x^2"), a), "2x", "x")],
    "jacobian": [(lambda a: c.jacobian(hunt, a, at="(1, 1)"), "[[0,-1],[a,0]]", "[[0,1],[a,0]]")],
    "stability": [(lambda a: c.stability(ricker, a), "(0, 2)", "r < 1")],
    "kind": [(lambda a: c.kind(hunt, a, at="(0, 0)"), "saddle", "source")],
    "scaling": [(lambda a: c.scaling(ricker, a, given="x' = x e^(r(1 - x))"), "x = N/K", "x = N")],
    "odes": [(lambda a: c.odes(enzyme, a, states=["P"]), "P' = k2 C", "P' = -k2 C")],
    "conservation": [(lambda a: c.conservation(enzyme, a), "E + C, S + C + P", "E + C")],
    "solution": [(lambda a: c.solution(mb.ODE("x' = -x"), a, start="1"), "e^-t", "e^t")],
    "expression": [(lambda a: c.expression(a, c.seal("r*K/4")), "rK/4", "rK/2")],
    "number": [(lambda a: c.number(a, "1/e"), "0.368", "0.4")],
}
assert set(cases) == set(c.__all__) - {"Verdict", "seal"}
for name, trials in cases.items():
    for mark, right, wrong in trials:
        assert (mark(right).status, mark(wrong).status) == ("correct", "wrong"), name
        assert mark(right)._repr_html_()
assert all(model._repr_latex_() for model in (ricker, hunt, delayed, enzyme))
"""


def imported_parts(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in names:
            assert not name.startswith(("bookbuild", "sphinx")), file
            if name.startswith("mathbio."):
                yield name.split(".")[1]


def test_imports_run_one_way():
    order = ORDER.split()
    files = [file for file in PACKAGE.rglob("*.py") if file != PACKAGE / "__init__.py"]
    links = {
        (file.relative_to(PACKAGE).parts[0].removesuffix(".py"), part)
        for file in files
        for part in imported_parts(file)
    }
    assert ("check", "formulas") in links
    assert [(a, b) for a, b in links if order.index(a) < order.index(b) or (a, b) in APART] == []


def test_every_model_and_check_works_with_only_numpy_and_sympy_and_no_threads():
    run = subprocess.run([sys.executable, "-c", IN_A_BROWSER], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_importing_the_package_loads_no_library():
    code = "import sys, mathbio; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mathbio" in loaded and not {"numpy", "sympy", "scipy", "pandas"} & set(loaded)


@pytest.mark.parametrize("package", [mb, mb.check], ids=["mb", "check"])
def test_every_public_name_loads_and_is_listed(package):
    assert all(getattr(package, name) is not None for name in package.__all__)
    assert set(package.__all__) <= set(dir(package))
    with pytest.raises(AttributeError, match="nothing"):
        _ = package.nothing


def busy():
    while True:
        (lambda: None)()


def test_work_that_swallows_an_interruption_is_still_stopped():
    def stubborn():
        try:
            busy()
        except BaseException:
            busy()

    assert within_seconds(0.01, stubborn) is None


@pytest.mark.skipif(not hasattr(time, "pthread_getcpuclockid"), reason="no clock for one thread")
def test_other_threads_work_does_not_count():
    def spend():
        while time.thread_time() < 0.6:
            pass

    def wait_for_another():
        other = threading.Thread(target=spend)
        other.start()
        other.join()
        return "finished"

    assert within_seconds(0.2, wait_for_another) == "finished"


def test_with_no_threads_algebra_is_still_given_up(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    tracer = sys.gettrace()
    assert within_seconds(0.01, busy) is None
    assert within_seconds(0.01, lambda: [within_seconds(60, busy)]) is None
    assert within_seconds(60, lambda: [within_seconds(0.01, busy)]) == [None]
    assert sys.gettrace() is tracer
