"""Code cells on paper: nothing that is folded, and HTML outputs as tables and text."""

from bs4 import BeautifulSoup, PageElement, Tag
from docutils import nodes

from bookbuild.browser.live import OPENING
from bookbuild.pdf.writer import grid
from bookbuild.site.cells import cells_in

FOLDED = {
    "input": {"cell_code_source"},
    "output": {"cell_code_output"},
    "all": {"cell_code_source", "cell_code_output"},
}
TEXT_TAGS: dict[str, type[nodes.TextElement]] = {
    "p": nodes.paragraph,
    "code": nodes.literal,
    **dict.fromkeys(("b", "strong"), nodes.strong),
    **dict.fromkeys(("i", "em"), nodes.emphasis),
    **dict.fromkeys(("h2", "h3", "h4"), nodes.rubric),
}


def drop_folded(cell: nodes.Element) -> None:
    folded = FOLDED.get(cell.get("hide_mode"), set())
    cell[:] = [
        part
        for part in cell.children
        if isinstance(part, nodes.Element) and part.get("nb_element") not in folded
    ]
    if not cell.children:
        cell.parent.remove(cell)


def read_table(table: Tag) -> grid:
    """The text of an HTML table. A cell that spans several is written in the first of them."""
    text: dict[tuple[int, int], str] = {}
    rows = table.find_all("tr")
    for row, element in enumerate(rows):
        column = 0
        for cell in element.find_all(["th", "td"]):
            while (row, column) in text:
                column += 1
            down, across = (int(str(cell.get(span, "1"))) for span in ("rowspan", "colspan"))
            text |= {(row + i, column + j): "" for i in range(down) for j in range(across)}
            text[row, column] = cell.get_text().strip()
    width = 1 + max((column for _, column in text), default=0)
    lines = [[text.get((row, column), "") for column in range(width)] for row in range(len(rows))]
    headings = sum(element.find("td") is None for element in rows)
    if headings == 2 and not any(map(all, zip(*lines[:2], strict=True))):
        # pandas gives the name of the index a row to itself.
        lines[:2], headings = [list(map("".join, zip(*lines[:2], strict=True)))], 1
    return grid(rows=lines, headings=headings)


def read_html(part: PageElement) -> list[nodes.Node]:
    if not isinstance(part, Tag):
        return [nodes.Text(part.get_text())]
    if part.name == "table":
        return [read_table(part)]
    if part.name in ("style", "script"):
        return []
    if "math" in part.get_attribute_list("class"):  # a verdict's reading
        return [nodes.math("", part.get_text().removeprefix(r"\(").removesuffix(r"\)"))]
    inside = [node for child in part.children for node in read_html(child)]
    if part.name == "ul":
        return [
            nodes.bullet_list("", *(node for node in inside if isinstance(node, nodes.Element)))
        ]
    if part.name == "li":
        return [nodes.list_item("", nodes.paragraph("", "", *inside))]
    return [TEXT_TAGS[part.name]("", "", *inside)] if part.name in TEXT_TAGS else inside


def typeset_html(output: nodes.Element) -> None:
    """Replace an output that has HTML among its forms, and no picture or formula."""
    forms = {form["mime_type"]: form for form in output.children if isinstance(form, nodes.Element)}
    if "text/html" in forms and not forms.keys() & {"image/png", "text/latex"}:
        html = BeautifulSoup(forms["text/html"].astext(), "html.parser")
        style = ["results"] if html.table else [] if html.p else ["message"]
        output.replace_self(nodes.container("", *read_html(html), classes=style))


def prepare_cells(page: nodes.document) -> None:
    for cell in cells_in(page):
        drop_folded(cell)
    for node in list(page.findall(nodes.container)):
        if node.get("nb_element") == "mime_bundle":
            typeset_html(node)
    for raw in page.findall(nodes.raw):
        if isinstance(raw.parent, nodes.figure) and OPENING.match(raw.astext()):
            raw.parent["live"] = True
