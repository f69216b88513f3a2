"""`make lab`, which shares its settings with Binder, opens a lecture as a notebook that runs."""

from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

from bookbuild.sheets.answers import read_answer
from bookbuild.sheets.sources import notebook_path
from bookbuild.site.pages import code_cells, read_page, tags

ROOT = Path(__file__).parents[2]


def first_lecture():
    """The first notebook in a chapter's folder or, failing that, anywhere in the contents."""
    toc = parse_toc_yaml(ROOT / "_toc.yml")

    def pages_from(name):
        yield Path(name).with_suffix(".md")
        for child in toc[name].child_files():
            yield from pages_from(child)

    notebooks = [
        page for page in pages_from(toc.root.docname) if code_cells(read_page(ROOT / page))
    ]
    return min(notebooks, key=lambda page: page.parent == Path("chapters"))


def test_a_lecture_opens_rendered_and_runs_and_saves_without_outputs(lab):
    page = first_lecture()
    source = lab.root / page
    before, files = read_page(source), set(source.parent.glob("[!.]*"))

    lab.open(page.as_posix())
    lab.tab.locator(".jp-Notebook .myst h1").wait_for()
    cells = lab.run_all()

    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [output for output in outputs if output["output_type"] == "error"] == []
    assert [cell["execution_count"] for cell in cells] == [*range(1, len(code_cells(before)) + 1)]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert any("import mathbio" in cell["source"] for cell in cells)

    def contents(notebook):
        return [(cell.source, cell.metadata) for cell in notebook.cells]

    written = source.stat().st_mtime_ns
    lab.command("docmanager:save")
    assert source.stat().st_mtime_ns != written
    assert contents(read_page(source)) == contents(before)
    assert set(source.parent.glob("[!.]*")) == files


def test_a_student_finds_a_worksheet_and_has_an_answer_marked(lab):
    sheet = min(lab.root.glob("chapters/*/worksheet-*.md"))
    part = next(read_answer(c.source) for c in read_page(sheet).cells if "answer" in tags(c))
    mine = notebook_path(sheet)

    lab.open(mine.relative_to(lab.root).as_posix())
    files = lab.tab.locator(".jp-DirListing-itemText")
    files.get_by_text(mine.name).wait_for()
    assert sheet.name not in files.all_inner_texts()

    hint = lab.tab.locator(".jp-MarkdownCell", has_text="Hint (click to show)").first
    hint.scroll_into_view_if_needed()
    assert hint.inner_text().strip() == "Hint (click to show)"
    hint.get_by_text("Hint (click to show)").first.click()
    hint.locator(".katex").first.wait_for()

    cells = f"{lab.NOTEBOOK}.model.sharedModel.cells"
    blank = 'answer = ""'
    place = lab.tab.evaluate(
        f"blank => {cells}.findIndex(c => c.cell_type === 'code' && c.source.includes(blank))",
        blank,
    )
    filled = part.for_student().replace(blank, f"answer = {part.right!r}")
    lab.tab.evaluate(f"text => {cells}[{place}].setSource(text)", filled)
    first, second, *_ = (cell for cell in lab.run_all() if "mb.check." in cell["source"])
    assert "Correct" in first["outputs"][0]["data"]["text/plain"]
    assert "not attempted" in second["outputs"][0]["data"]["text/plain"]
