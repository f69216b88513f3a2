"""Serve the built website to this machine only: `make serve`, or `make serve PORT=8001`."""

import argparse
import contextlib
import errno
import sys
import threading
from collections.abc import Iterator
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, BinaryIO

HOST = "127.0.0.1"
# Stated here, since Windows takes them from a registry that other programs alter.
TYPES = {
    ".css": "text/css",
    ".gz": "application/gzip",
    ".html": "text/html; charset=utf-8",
    ".ipynb": "application/x-ipynb+json",
    ".js": "text/javascript",
    ".json": "application/json",
    ".md": "text/markdown; charset=utf-8",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


class Handler(SimpleHTTPRequestHandler):
    extensions_map = TYPES

    def __init__(self, *arguments: Any, directory: str, prefix: str) -> None:
        self.prefix = prefix
        super().__init__(*arguments, directory=directory)

    def send_head(self) -> BinaryIO | None:
        if self.path != self.prefix and not self.path.startswith(f"{self.prefix}/"):
            self.send_error(HTTPStatus.NOT_FOUND)
            return None
        return super().send_head()

    def translate_path(self, path: str) -> str:
        return super().translate_path(path.removeprefix(self.prefix))

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a rebuilt page shows at once
        super().end_headers()

    def log_message(self, format: str, *arguments: Any) -> None:
        pass


class Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use
    request_queue_size = 64

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a reader may leave at any time
            super().handle_error(request, client_address)


@contextlib.contextmanager
def serving(
    folder: Path | str, prefix: str = "", port: int = 0, handler: type[Handler] = Handler
) -> Iterator[str]:
    """Serve a folder under a sub-path, and give its address, which has no closing slash."""
    prefix = f"/{prefix.strip('/')}".rstrip("/")
    with Server((HOST, port), partial(handler, directory=str(folder), prefix=prefix)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://{HOST}:{server.server_port}{prefix}"
        finally:
            server.shutdown()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("_build/html"))
    parser.add_argument("--port", type=int, default=8000)
    given = parser.parse_args()
    if not 0 <= given.port <= 65535:
        parser.error("a port is a number from 0 to 65535")
    if not (given.folder / "index.html").is_file():
        parser.error(f"there is no website in {given.folder}: run `make book`")
    try:
        with serving(given.folder, port=given.port) as address:
            print(f"The book is at {address}/ on this machine only. Ctrl+C stops it.", flush=True)
            while True:
                threading.Event().wait(1)  # Windows does not interrupt an endless wait
    except KeyboardInterrupt:
        return 0
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error})"
        other = 8002 if given.port == 8001 else 8001
        print(f"Port {given.port} {why}. Try another: make serve PORT={other}", file=sys.stderr)
        return 1
