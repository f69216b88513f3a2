"""Trim, compile and compress Python, its libraries and mathbio into the files a browser loads."""

import gzip
import hashlib
import io
import json
import re
import tarfile
import tempfile
import zipfile
from pathlib import Path

import mathbio
from bookbuild.browser.fetching import LIBRARIES, PYODIDE, cached, fetch, program, run

Files = dict[str, bytes]

HERE = Path(__file__).parent
COMPILER = HERE / "worker/compile.mjs"
# A change to any of these makes the cached packs out of date.
RECIPE = [Path(__file__).read_bytes(), COMPILER.read_bytes(), repr((PYODIDE, LIBRARIES)).encode()]

# What no answer can reach. Anything that a kept module might import on demand stays.
UNUSED_IN_PYTHON = re.compile(
    r"(_pyrepl|dbm|doctest|email|http|imaplib|mailbox|multiprocessing|pdb|pickletools|pydoc_data"
    r"|smtplib|sqlite3|unittest|wsgiref|xml|xmlrpc)[/.]"
    r"|encodings/(cp(?!437)|mac_|iso|euc|koi|big5|gb|shift)"
)
UNUSED_IN_LIBRARIES = re.compile(
    r"(.*/)?(tests|benchmarks|testing|conftest)[/.]|.*_tests\."
    r"|numpy/(_pyinstaller|f2py|fft|linalg/lapack_lite|random/_examples)[/.]"
    r"|sympy/(categories|crypto|diffgeom|holonomic|liealgebras|stats|vector"
    r"|parsing/(autolev|c|fortran|latex)|physics/(?!units/|__init__|matrices)[\w.]+)(/|$)"
)
UNUSED_IN_MATHBIO = re.compile(r"(_concept_map|data|fitting|live|plot|solving)[/.]")


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def unzipped(archive: Path | io.BytesIO) -> Files:
    with zipfile.ZipFile(archive) as source:
        return {name: source.read(name) for name in source.namelist() if not name.endswith("/")}


def pyodide_files() -> Files:
    with tarfile.open(fetch(PYODIDE)) as source:
        members = {Path(member.name).name: source.extractfile(member) for member in source}
        return {name: member.read() for name, member in members.items() if member}


def write(files: Files, folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def compiled(files: Files, pyodide: Files) -> Files:
    """The files with bytecode in place of source. Only the same Python can make it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "files")
        write(files, folder)
        write(pyodide, Path(scratch, "pyodide"))
        advice = "It needs Node.js 18 or later."
        run([program("node"), str(COMPILER)], Path(scratch), "compiling it", advice)
        kept = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".py")
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in kept}


def as_zip(files: Files) -> bytes:
    """Stored, since the browser inflates the whole far faster than Python would each part."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name])
    return buffer.getvalue()


def as_bundle(files: Files) -> bytes:
    """A line of JSON with each file's name and size, and then the files end to end."""
    names = sorted(files)
    contents = json.dumps([[name, len(files[name])] for name in names])
    return b"".join([contents.encode(), b"\n", *(files[name] for name in names)])


def store(parts: Files, folder: Path) -> None:
    """Write each part under a name that its content gives it, and a list of them all."""
    listing = {}
    for part, plain in parts.items():
        packed = gzip.compress(plain, mtime=0)
        forms = {
            form: {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
            for form, content in (("packed", packed), ("plain", plain))
        }
        name = f"{part}-{digest(packed)[:16]}.gz"
        (folder / name).write_bytes(packed)
        listing[part] = {"name": name, **forms}
    (folder / "parts.json").write_text(json.dumps(listing), "utf-8")


def runtime_pack() -> Path:
    """Pyodide and the libraries, which change only with their pins."""

    def fill(folder: Path) -> None:
        program("node")  # found wanting before anything is downloaded
        pyodide = pyodide_files()
        print("Packing the marker's Python. This takes a minute or two, once.", flush=True)
        python = unzipped(io.BytesIO(pyodide["python_stdlib.zip"]))
        python = {name: python[name] for name in python if not UNUSED_IN_PYTHON.match(name)}
        libraries = {
            name: content
            for pin in LIBRARIES
            for name, content in unzipped(fetch(pin)).items()
            if name.startswith(f"{pin.name}/") and name.endswith((".py", ".so"))
            if not UNUSED_IN_LIBRARIES.match(name)
        }
        lock = {"info": json.loads(pyodide["pyodide-lock.json"])["info"], "packages": {}}
        parts = {
            "lock": json.dumps(lock).encode(),
            "loader": pyodide["pyodide.mjs"],
            "engine": pyodide["pyodide.asm.mjs"],
            "wasm": pyodide["pyodide.asm.wasm"],
            "python": as_zip(compiled(python, pyodide)),
            "libraries": as_bundle(compiled(libraries, pyodide)),
        }
        store(parts, folder)

    return cached(f"runtime-{digest(*RECIPE)[:16]}", fill)


def mathbio_pack() -> Path:
    """The part of mathbio that marks, and the worker that calls it."""
    package = Path(mathbio.__file__).parent
    names = sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py"))
    files = {
        f"mathbio/{name}": (package / name).read_bytes()
        for name in names
        if not UNUSED_IN_MATHBIO.match(name)
    }
    for name in ("questions.py", "worker/entry.py"):
        files[f"bookbuild/browser/{name}"] = (HERE / name).read_bytes()
    worker = (HERE / "worker/worker.js").read_bytes()

    def fill(folder: Path) -> None:
        # Pyodide starts several times sooner with the standard library that we have compiled.
        python = gzip.decompress(next(runtime_pack().glob("python-*.gz")).read_bytes())
        bytecode = compiled(files, pyodide_files() | {"python_stdlib.zip": python})
        store({"worker": worker, "mathbio": as_bundle(bytecode)}, folder)

    return cached(f"mathbio-{digest(*RECIPE, worker, as_bundle(files))[:16]}", fill)
