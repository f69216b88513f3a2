"""The marker's runtime: how it is built, served, downloaded, kept, and recovered."""

import hashlib
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from small_book import ROOT, SmallBook, cell, notebook

import mathbio as mb
from bookbuild.browser import fetching, packing, publishing
from bookbuild.browser.questions import describe
from bookbuild.browser.runtime import SCRIPTS
from bookbuild.commands.serve import Handler, serving

QUESTION = describe("equilibria", mb.ODE("N' = r*N*(1 - N/K)"))
# Added to the real questions.py, so that an answer can misbehave on demand.
MISCHIEF = """
import os
from mathbio.formulas.deadline import within_seconds
_respond = respond

def _spin():
    while True:
        (lambda: None)()

def respond(question, answer, only_read=False):
    if answer == "never end":
        _spin()
    if answer == "raise":
        raise KeyError("the key")
    if answer == "crash":
        os.abort()
    if answer == "give up":
        return json.dumps({"feedback": repr(within_seconds(0.1, _spin))})
    return _respond(question, answer, only_read)
"""


def publish(static):
    try:
        publishing.publish(static)
    except fetching.Unavailable as reason:
        (pytest.fail if os.environ.get("BOOK_REQUIRE_MARKER") else pytest.skip)(str(reason))


def make_site(folder):
    shutil.copytree(ROOT / "src/bookbuild/browser/static", folder / "_static")
    scripts = "".join(f'<script defer src="_static/{name}"></script>' for name in SCRIPTS)
    for page in ("index.html", "second.html"):
        (folder / page).write_text(f'<!doctype html><meta charset="utf-8">{scripts}', "utf-8")
    publish(folder / "_static")
    return folder


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return make_site(tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="module")
def next_edition(tmp_path_factory):
    """A site whose small pack differs, by MISCHIEF."""
    source = tmp_path_factory.mktemp("source") / "browser"
    shutil.copytree(packing.HERE, source)
    with (source / "questions.py").open("a", encoding="utf-8") as questions:
        questions.write(MISCHIEF)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packing, "HERE", source)
        return make_site(tmp_path_factory.mktemp("next"))


@dataclass
class Host:
    """A server that notes which parts are asked for, and can spoil the biggest."""

    books: dict[str, Path]
    fault: str = ""
    address: str = ""
    asked: list[str] = field(default_factory=list)


@contextmanager
def hosting(**books):
    host, over = Host(books), threading.Event()

    class Faulty(Handler):
        def translate_path(self, path):
            book, _, rest = path[1:].partition("/")
            return str(host.books.get(book, Path(os.devnull)) / rest)

        def do_GET(self):
            path = Path(self.translate_path(self.path))
            if path.suffix == ".gz":
                host.asked.append(path.name.split("-")[0])
            if not (host.fault and path.name.startswith("libraries")):
                return super().do_GET()
            if host.fault == "missing":
                return self.send_error(404)
            whole = path.read_bytes()
            spoilt = {"corrupt": whole[:9000] + bytes(8) + whole[9008:], "encoded": whole}
            body = spoilt.get(host.fault, whole[:9000])
            self.send_response(200)
            self.send_header("Content-Length", len(body if host.fault == "short" else whole))
            if host.fault == "encoded":
                self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(body)
            if host.fault == "stalled":
                over.wait()

    with serving(".", handler=Faulty) as host.address:
        try:
            yield host
        finally:
            over.set()


def mark(tab, answer):
    return tab.evaluate("pair => mathbio.marker.mark(...pair)", [QUESTION, answer])


def phase(tab):
    return tab.evaluate("mathbio.marker.state.phase")


def download(tab, address):
    """Get the parts, without the cost of starting Python."""
    tab.goto(address)
    tab.evaluate("mathbio.downloadMarker(180, () => {}).then(() => {})")


def kept(tab):
    """The address of every file in the browser's Cache Storage."""
    return set(
        tab.evaluate("""async () => {
            const stores = await Promise.all((await caches.keys()).map(name => caches.open(name)));
            return (await Promise.all(stores.map(s => s.keys()))).flat().map(file => file.url);
        }""")
    )


def files_of(host, book):
    files = host.books[book].glob("_static/marker/*.gz")
    return {f"{host.address}/{book}/_static/marker/{file.name}" for file in files}


def test_it_loads_when_asked_and_once_for_the_whole_book(tab, site):
    with hosting(book=site) as host:
        tab.goto(f"{host.address}/book/index.html", wait_until="networkidle")
        assert (phase(tab), host.asked) == ("idle", [])
        tab.evaluate("window.seen = []; mathbio.marker.onChange(state => seen.push(state))")
        tab.evaluate("mathbio.marker.start(); void mathbio.marker.start()")
        assert mark(tab, "0, K")["status"] == "correct"
        assert len(host.asked) == len(files_of(host, "book"))
        *loading, starting, ready = tab.evaluate("seen")
        assert (starting["phase"], ready["phase"]) == ("starting", "ready")
        fractions = [state["fraction"] for state in loading]
        assert fractions == sorted(fractions) and any(0.1 < share < 0.9 for share in fractions)

        host.asked.clear()
        tab.goto(f"{host.address}/book/second.html")
        assert (mark(tab, "K")["status"], host.asked) == ("wrong", [])


def test_a_new_edition_replaces_only_what_changed_and_only_in_its_own_book(tab, site, next_edition):
    with hosting(one=site, two=site) as host:
        for book in host.books:
            download(tab, f"{host.address}/{book}/index.html")
        host.asked.clear()
        host.books["one"] = next_edition
        download(tab, f"{host.address}/one/index.html")
        assert host.asked == ["mathbio"]
        assert kept(tab) == files_of(host, "one") | files_of(host, "two")


def test_a_page_left_open_finds_the_new_edition(tab, site, next_edition):
    with hosting(book=site) as host:
        tab.goto(f"{host.address}/book/index.html")
        host.books["book"] = next_edition
        tab.evaluate("mathbio.downloadMarker(180, () => {}).then(() => {})")
        assert files_of(host, "book") <= kept(tab)


def test_a_bad_download_fails_is_not_kept_and_can_be_tried_again(tab, site):
    messages = {
        "missing": "error 404",
        "short": "damaged",
        "corrupt": "damaged",
        "cut off": "download failed",
        "stalled": "stalled",
    }
    with hosting(book=site) as host:
        tab.goto(f"{host.address}/book/index.html")
        for host.fault, message in messages.items():
            seconds = 1 if host.fault == "stalled" else 180
            tab.evaluate(f"mathbio.marker.limits.stallSeconds = {seconds}")
            with pytest.raises(Exception, match=message):
                mark(tab, "0, K")
            assert phase(tab) == "failed"
            assert not any("libraries" in address for address in kept(tab))
        host.fault = "encoded"  # which is no fault: some servers send .gz files so
        tab.evaluate("mathbio.marker.limits.stallSeconds = 180")
        assert mark(tab, "0, K")["status"] == "correct"


def test_a_file_that_spoils_in_storage_is_downloaded_again(tab, site):
    with hosting(book=site) as host:
        download(tab, f"{host.address}/book/index.html")
        address = next(address for address in kept(tab) if "/wasm-" in address)
        tab.evaluate(
            "async at => (await caches.open((await caches.keys())[0])).put(at, new Response('x'))",
            address,
        )
        host.asked.clear()
        download(tab, f"{host.address}/book/second.html")
        assert host.asked == ["wasm"]


@pytest.mark.parametrize(
    "spoiler",
    [
        "Object.defineProperty(window, 'caches', {get() { throw new DOMException('blocked') }})",
        "Cache.prototype.put = () => Promise.reject(new DOMException('', 'QuotaExceededError'))",
        "delete window.caches; delete Crypto.prototype.subtle",
    ],
    ids=["blocked", "full", "plain HTTP"],
)
def test_it_marks_without_storage(tab, site, spoiler):
    tab.add_init_script(spoiler)
    with hosting(book=site) as host:
        tab.goto(f"{host.address}/book/index.html")
        host.fault = "corrupt"
        with pytest.raises(Exception, match="damaged"):
            mark(tab, "0, K")
        host.fault = ""
        assert mark(tab, "0, K")["status"] == "correct"


def test_marks_go_first_and_only_the_newest_read_is_done(tab, site):
    with serving(site, "a/sub-path") as address:
        tab.goto(address)
        done = tab.evaluate(
            """async question => {
                const done = [];
                const asked = [["read", "0"], ["mark", "K"], ["read", "0, K"], ["mark", "0, K"]];
                await Promise.all(asked.map(([how, text]) => mathbio.marker[how](question, text)
                    .then(verdict => done.push([how, text, verdict?.status ?? null]))));
                return done;
            }""",
            QUESTION,
        )
    assert done == [
        ["read", "0", None],
        ["mark", "K", "wrong"],
        ["mark", "0, K", "correct"],
        ["read", "0, K", "not attempted"],
    ]


def test_no_answer_stops_the_next_from_being_marked(tab, next_edition):
    with serving(next_edition) as address:
        tab.goto(address)
        assert mark(tab, "give up") == {"feedback": "None"}  # mathbio's own limit works here
    # The server has gone, so each new worker is made from what the page holds.
    verdict = mark(tab, "raise")
    assert verdict["status"] == "unreadable" and "stopped" not in verdict
    assert "key" not in verdict["feedback"]
    stopped, queued = tab.evaluate(
        """question => {
            const { marker } = mathbio;
            marker.limits.requestSeconds = 0.5;
            const stuck = marker.mark(question, "never end");
            stuck.then(() => { marker.limits.requestSeconds = 180 });
            return Promise.all([stuck, marker.mark(question, "0, K")]);
        }""",
        QUESTION,
    )
    assert stopped["stopped"] and stopped["status"] == "unreadable"
    assert "too long" in stopped["feedback"] and queued["status"] == "correct"
    assert "went wrong" in mark(tab, "crash")["feedback"]
    assert mark(tab, "K")["status"] == "wrong"


@pytest.mark.parametrize("expected", ["from-disk", "absent", "unsupported"])
def test_where_it_cannot_run_it_says_why(tab, site, tmp_path, expected):
    errors, copy = [], shutil.copytree(site, tmp_path / "site")
    tab.on("pageerror", errors.append)
    if expected == "absent":
        publishing.withdraw(copy / "_static")
    if expected == "unsupported":
        tab.add_init_script("delete window.WebAssembly")
    with hosting(book=copy) as host:
        served = f"{host.address}/book/index.html"
        tab.goto((copy / "index.html").as_uri() if expected == "from-disk" else served)
        with pytest.raises(Exception, match=r"from disk|without its marker|cannot run"):
            mark(tab, "0, K")
    assert (phase(tab), host.asked, errors) == (expected, [], [])


def test_the_site_has_the_licences_and_keeps_to_its_weight(site):
    folder = site / "_static/marker"
    assert sum(file.stat().st_size for file in folder.glob("*.gz")) <= 15e6
    for name, words in {
        "pyodide": "Mozilla Public License Version 2.0",
        "python": "Python Software Foundation",
        "numpy": "NumPy Developers",
        "sympy": "SymPy Development Team",
        "mpmath": "Fredrik Johansson",
    }.items():
        assert words in (folder / f"licences/{name}.txt").read_text("utf-8")


def test_publishing_again_touches_only_what_changed(next_edition, site, tmp_path):
    static = shutil.copytree(next_edition / "_static", tmp_path / "_static")
    before = {file.name: file.stat().st_mtime_ns for file in static.glob("marker/*.gz")}
    publish(static)
    after = {file.name: file.stat().st_mtime_ns for file in static.glob("marker/*.gz")}
    assert set(after) == {file.name for file in site.glob("_static/marker/*.gz")}
    assert [name.split("-")[0] for name in after if after[name] != before.get(name)] == ["mathbio"]


@pytest.fixture
def client(tmp_path, monkeypatch):
    """An empty cache, and a way to put some Python in the place of pip."""
    monkeypatch.setenv("BOOK_MARKER_CACHE", str(tmp_path))
    return lambda code: monkeypatch.setattr(
        fetching, "_client", lambda _: [sys.executable, "-c", code]
    )


def test_only_the_pinned_bytes_are_accepted(client):
    pin = fetching.Pin("vole", "1", hashlib.sha256(b"right").hexdigest())
    client("raise SystemExit('no route')")
    with pytest.raises(fetching.Unavailable, match=r"(?s)downloading vole 1 failed.*no route"):
        fetching.fetch(pin)
    client("open('vole.whl', 'w').write('wrong')")
    with pytest.raises(fetching.MarkerError, match="checksum"):
        fetching.fetch(pin)
    client("open('vole.whl', 'w').write('right')")
    file = fetching.fetch(pin)
    client("raise SystemExit('asked again')")
    assert fetching.fetch(pin).read_bytes() == b"right"
    file.write_bytes(b"spoilt")
    with pytest.raises(fetching.MarkerError, match="Delete"):
        fetching.fetch(pin)


@pytest.mark.skipif(os.name != "posix", reason="there are no locks, so each does the work")
def test_parallel_builds_fill_the_cache_once(tmp_path):
    code = """if True:
        import time
        from bookbuild.browser.fetching import cached
        def fill(folder):
            print("filled"); time.sleep(1); (folder / "file").write_text("whole")
        print((cached("entry", fill) / "file").read_text())
    """
    settings = os.environ | {"BOOK_MARKER_CACHE": str(tmp_path), "PYTHONPATH": str(ROOT / "src")}
    command = [sys.executable, "-c", code]
    builds = [subprocess.Popen(command, env=settings, stdout=subprocess.PIPE) for _ in range(3)]
    words = b" ".join(build.communicate()[0] for build in builds).decode().split()
    assert sorted(words) == ["filled", "whole", "whole", "whole"]


def test_a_book_builds_without_node_and_gains_the_marker_later(site, tmp_path):
    exercise = ":::{exercise} Voles\n:label: ex-voles\n\nDouble $x$.\n:::\n"
    answer = (
        '# Twice x\nmark = lambda answer: mb.check.expression(answer, "2*x")\n'
        'assert mark("2*x").correct\nassert mark("x").status == "wrong"'
    )
    page = notebook(cell("import mathbio as mb"), exercise, cell(answer, ":tags: [answer]"))
    book = SmallBook(tmp_path / "book", voles="# Voles\n")
    static = book.root / "_build/html/_static"
    without = {"PATH": str(tmp_path), "BOOK_MARKER_CACHE": str(tmp_path / "cache")}

    def parts():
        return json.loads((static / publishing.LISTING).read_text("utf-8").splitlines()[-1])

    book.must_build(BOOK_REQUIRE_MARKER="1", **without)  # no page has a box yet
    book.write("voles", page)
    result = book.build("--warningiserror", **without)
    assert result.returncode == 0, result.stdout
    assert "without its marker" in result.stdout and "Install Node.js" in result.stdout
    assert parts() is None

    result = book.build(BOOK_REQUIRE_MARKER="1", **without)
    assert result.returncode and "node is not installed" in result.stdout

    book.must_build(**without)
    book.must_build("--warningiserror", BOOK_MARKER_CACHE=str(fetching.cache()))
    assert (static / "marker" / parts()["libraries"]["name"]).is_file()
    assert "marker.js" in book.html("voles") and "marker.js" not in book.html("welcome")


def test_the_server_keeps_to_its_folder_and_names_each_type(tmp_path):
    (tmp_path / "site").mkdir()
    for name in ("private.txt", "site/a.mjs", "site/a.gz"):
        (tmp_path / name).touch()
    get = build_opener(ProxyHandler({})).open
    with serving(tmp_path / "site", "/book/") as address:
        assert address.startswith("http://127.0.0.1:") and address.endswith("/book")
        with get(f"{address}/a.mjs?v=1") as script, get(f"{address}/a.gz") as pack:
            assert script.headers["Content-Type"] == "text/javascript"
            assert pack.headers["Content-Encoding"] is None
        for path in ("/a.mjs", "/booka.mjs", "/book/../private.txt"):
            with pytest.raises(HTTPError, match="404"):
                get(address.removesuffix("/book") + path)


def test_serve_says_what_to_do_if_the_port_is_taken(tmp_path):
    (tmp_path / "index.html").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [sys.executable, "-m", "bookbuild.serve", str(tmp_path), "--port", port]
        result = subprocess.run(command, cwd=ROOT / "src", capture_output=True, text=True)
    assert result.returncode == 1
    assert f"Port {port} is in use. Try another: make serve PORT=" in result.stderr
