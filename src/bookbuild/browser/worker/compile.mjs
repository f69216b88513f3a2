// Compile each .py under ./files to a .pyc beside it, with the Pyodide in ./pyodide.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL(resolve("pyodide/pyodide.mjs")));
// The seed, the order and the absence of dates make every build give the same bytes.
const python = await loadPyodide({ indexURL: resolve("pyodide"), env: { PYTHONHASHSEED: "0" } });
python.mountNodeFS("/files", resolve("files"));
python.runPython(`
import marshal, warnings
from importlib.util import MAGIC_NUMBER
from pathlib import Path

warnings.simplefilter("ignore")
for path in sorted(Path("/files").rglob("*.py")):
    name = path.relative_to("/files")
    # Pyodide reads its own docstrings, and our code keeps its assertions.
    whole = name.parts[0] in ("_pyodide", "pyodide", "mathbio", "bookbuild")
    code = compile(path.read_bytes(), str(name), "exec", optimize=0 if whole else 2)
    path.with_suffix(".pyc").write_bytes(MAGIC_NUMBER + bytes(12) + marshal.dumps(code))
`);
