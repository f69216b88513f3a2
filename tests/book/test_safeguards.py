"""The things that guard the pages can themselves fail: nbval, the conventions and the mutants."""

import os
import shutil

import pytest
from small_book import EXAMPLES, ROOT, SmallBook, cell, check, notebook

import mathbio as mb
from bookbuild.commands.mutants import mutants
from bookbuild.site.conventions import faults


def test_pytest_finds_a_new_page_and_fails_on_its_failing_cell(tmp_path):
    book = SmallBook(tmp_path, good=notebook(cell("x = 2"), check("assert x == 2")))
    (tmp_path / "chapters/deep").mkdir()
    book.write("deep/bad", notebook(check("assert 1 + 1 == 3, 'a slip'")))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    result = book.run("-m", "pytest", "-k", ".md")  # leaves out the doctests in src
    assert result.returncode == 1
    assert "1 failed, 2 passed" in result.stdout
    assert "FAILED chapters/deep/bad.md::line 15" in result.stdout
    assert "a slip" in result.stdout


@pytest.fixture
def faults_in(tmp_path):
    def find(text):
        (tmp_path / "page.md").write_text(text, "utf-8")
        return faults(tmp_path / "page.md")

    return find


def test_the_guide_keeps_its_own_conventions(faults_in):
    assert faults_in(EXAMPLES) == []


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("  name: python3", "  name: mine", "front matter"),
        ("# Growth in", "## Growth in", "one title"),
        (":alt: Four", ":width: Four", "fig-growth-doubling has no alt text"),
        (":alt: Rising", ":width: Rising", "fig-growth-eight has no alt text"),
        ("Two routes from a model to its stability.", "", "has no caption"),
        (":name: fig-growth-doubling", ":name: doubling", "begins with fig-"),
        ("(eq-growth-ricker)", "(ricker)", "begin with eq-"),
        (":::{solution} ex-growth-doubling", ":::{admonition} Hint", "has no solution"),
        (":class: dropdown", ":class: open", "needs :class: dropdown"),
        (":::{solution}", ":::{solution-start}", "gated"),
        (":tags: [check]", ":tags: [hide-cell]", "unknown tag hide-cell"),
        (":tags: [check]\n:jupyter: {source_hidden: true}", ":tags: [check]", "fold this cell"),
        ("# Check: the doubling time", "# The doubling time", "begins with the comment"),
        ("# Draw the concept map\n", "", "begins with a comment"),
        ("assert 1.1**7", "1.1**7", "asserts nothing"),
        ("Write $N_t", "```{code-cell}\n1\n```\n$N_t", "not closed"),
        ("Write $N_t", "- ```{code-cell}\n  1\n  ```\n$N_t", "never run"),
        (r"\ln 2", r"\ce{A}", "cannot show"),
        ("fig, ax = plt.subplots()", "interact(draw)", "interact"),
    ],
)
def test_a_broken_convention_is_named(faults_in, right, wrong, complaint):
    assert right in EXAMPLES
    assert complaint in "\n".join(faults_in(EXAMPLES.replace(right, wrong)))


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (
            "Map",
            "N' = -a*N + 2e-3  # a - b",
            ["N' = a*N + 2e-3", "N' = -a*N - 2e-3", "N' = -a*N + 2*2e-3"],
        ),
        (
            "Map",
            "N[t+1] = r N[t] exp(−N[t])",
            ["N[t+1] = r N[t] exp(N[t])", "N[t+1] = r N[t] exp(−2*N[t])"],
        ),
        (
            "Map",
            "x' = y\ny' = 1 - x",
            ["x' = 2*(y)\ny' = 1 - x", "x' = y\ny' = 1 + x", "x' = y\ny' = 1 - 2*x"],
        ),
        ("Curve", "v = V*s/(K + s)", ["v = V*s/(K - s)", "v = V*s/(K + 2*s)"]),
        ("DDE", "N' = N*(1 - N(t - T))", ["N' = N*(1 + N(t - T))", "N' = N*(1 - 2*N(t - T))"]),
        ("Reactions", "A <-> 2B : k1, k2", ["A <-> 3 B : k1, k2"]),
        ("Reactions", "X -> 0 : k", ["2 X -> 0 : k"]),
    ],
)
def test_each_mutant_has_one_slip_and_is_still_a_model(kind, text, expected):
    found = list(mutants(text, kind))
    assert [mutant.partition("#")[0].strip() for mutant in found] == expected
    for mutant in found:  # one that could not be read would be "caught" on any page
        assert getattr(mb, kind)(mutant) != getattr(mb, kind)(text)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="make mutate needs fork")
def test_mutate_reports_exactly_the_unchecked_models(tmp_path):
    model = cell('import mathbio as mb\nlogistic = mb.Map("x\' = r*x*(1 - x)", r=2)')
    checked = check("assert mb.simulate(logistic, {'x': 0.25}, 1)['x'].iloc[-1] == 0.375")
    unchecked = cell('other = mb.Map("y\' = y + 1")')
    pages = {
        "sound": notebook(model, checked),
        "weak": notebook(model, unchecked, checked),
        "broken": notebook(model, check("assert False")),
    }
    book = SmallBook(tmp_path, **pages)

    result = book.run("-m", "bookbuild.mutate", "chapters/sound.md")
    assert (result.returncode, result.stdout) == (0, "chapters/sound.md: 2 of 2 slips caught\n")

    result = book.run("-m", "bookbuild.mutate")
    assert result.returncode == 1
    assert "chapters/weak.md:21: SURVIVED: y' = y - 1" in result.stdout
    assert "chapters/weak.md: 2 of 4 slips caught" in result.stdout
    assert "chapters/broken.md:21: FAILS with no slip in it" in result.stdout
