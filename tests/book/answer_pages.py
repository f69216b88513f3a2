"""Drive the answer boxes of a served book, as a student would."""

import json
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect

PATIENCE = 60_000  # milliseconds; generous, since these tests judge behaviour and not speed
PHONE = {"width": 390, "height": 800}
expect.set_options(timeout=PATIENCE)


@contextmanager
def device(browser, **options):
    """A browser with empty storage. Any script error or outside request fails the test."""
    faults = []

    def watch(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            faults.append(request.url)

    with browser.new_context(**{"viewport": PHONE} | options) as context:
        context.set_default_timeout(PATIENCE)
        context.on("request", watch)
        context.on("weberror", lambda error: faults.append(error.error.message))
        yield context
    assert faults == []


def visit(context, address):
    tab = context.new_page()
    tab.goto(address)
    return tab


def boxes(tab):
    return tab.locator("form.mathbio-answer").all()


def enter(box, text):
    box.locator("input").fill(text)
    box.locator("input").press("Enter")


def marked(box, text):
    """Type an answer, press Enter, and return its status."""
    enter(box, text)
    return box.locator("[data-status]").get_attribute("data-status")


def shown(tab):
    """What is in each box of a page, with its status."""
    return tab.eval_on_selector_all(
        "form.mathbio-answer",
        """forms => forms.map(form => [
            form.elements.answer.value, form.querySelector("[data-status]")?.dataset.status ?? null
        ])""",
    )


def exported(progress):
    with progress.expect_download() as event:
        progress.get_by_role("button", name="Export").click()
    return event.value.path().read_text("utf-8")


def imported(progress, text):
    """Import a file with this text, or this JSON, and return what the page says."""
    text = text if isinstance(text, str) else json.dumps(text)
    report = progress.locator(".progress-report")
    report.evaluate("report => report.replaceChildren()")
    file = {"name": "work.json", "mimeType": "application/json", "buffer": text.encode()}
    progress.locator("input[type=file]").set_input_files(file)
    expect(report).not_to_be_empty()
    return report.text_content()
