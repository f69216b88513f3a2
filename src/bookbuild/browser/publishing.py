"""Put the marker's files in a website's _static folder, or take them out."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from bookbuild.browser.fetching import MarkerError
from bookbuild.browser.licences import licences
from bookbuild.browser.packing import mathbio_pack, runtime_pack

FOLDER, LISTING = "marker", "marker-parts.js"


def publish(static: Path) -> None:
    """Raises Unavailable, having changed nothing, if the marker cannot be made."""
    packs, texts, folder = [runtime_pack(), mathbio_pack()], licences(), static / FOLDER
    parts: dict[str, Any] = {}
    wanted = {folder / "licences" / text.name: text for text in texts.iterdir()}
    for pack in packs:
        for part, entry in json.loads((pack / "parts.json").read_text("utf-8")).items():
            source = pack / entry["name"]
            if not source.is_file() or source.stat().st_size != entry["packed"]["size"]:
                raise MarkerError(f"The cache is damaged. Delete {pack} and build again.")
            parts[part], wanted[folder / source.name] = entry, source
    (folder / "licences").mkdir(parents=True, exist_ok=True)
    for target, source in wanted.items():
        _update(target, source.read_bytes())
    _list(static, parts)
    for old in {*folder.glob("*.gz"), *folder.glob("licences/*.txt")} - set(wanted):
        old.unlink(missing_ok=True)


def withdraw(static: Path) -> None:
    """An earlier build's marker must go, since it may not be this mathbio's."""
    shutil.rmtree(static / FOLDER, ignore_errors=True)
    _list(static, None)


def _list(static: Path, parts: dict[str, Any] | None) -> None:
    """A script and not JSON, so that a page knows at once whether there is a marker."""
    static.mkdir(parents=True, exist_ok=True)
    script = f"window.mathbio ??= {{}};\nwindow.mathbio.markerParts =\n{json.dumps(parts)}\n"
    _update(static / LISTING, script.encode())


def _update(target: Path, content: bytes) -> None:
    if not target.is_file() or target.read_bytes() != content:
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        draft.write_bytes(content)
        draft.replace(target)
