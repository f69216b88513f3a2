// Runs Python away from the page. The first message brings the marker's parts, and each later one
// an answer. The worker makes no request of its own.

const START = `
import gc
gc.disable()  # importing makes a great many objects and little rubbish
from bookbuild.browser.worker.entry import prepare, reply
prepare()
gc.freeze()
gc.enable()
reply
`;

async function inflated({ blob, packed }, type = "") {
  const stream = packed ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob;
  return new Response(stream, { headers: { "Content-Type": type } });
}

async function bytes(part) {
  return new Uint8Array(await (await inflated(part)).arrayBuffer());
}

async function imported(part) {
  const script = new Blob([await bytes(part)], { type: "text/javascript" });
  return import(URL.createObjectURL(script));
}

// A bundle is a line of JSON with each file's name and size, and then the files end to end.
function unpack(bundle, files, folder) {
  let start = bundle.indexOf(10) + 1;
  for (const [name, size] of JSON.parse(new TextDecoder().decode(bundle.subarray(0, start)))) {
    const path = `${folder}/${name}`;
    files.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    files.writeFile(path, bundle.subarray(start, start + size), { canOwn: true });
    start += size;
  }
}

async function startPython(parts) {
  // Pyodide asks for these two by address, and takes them in no other way.
  const served = {
    "pyodide.asm.wasm": inflated(parts.wasm, "application/wasm"),
    "python_stdlib.zip": inflated(parts.python),
  };
  self.fetch = (address) =>
    served[String(address).split("/").pop()] ?? Promise.reject(new Error(`no file ${address}`));
  // Pyodide only warns, and then waits for ever, if its WebAssembly is refused.
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...given) => instantiate(...given).catch(fail);

  const bundles = Promise.all([parts.libraries, parts.mathbio].map(bytes));
  const [loader, engine] = await Promise.all([parts.loader, parts.engine].map(imported));
  const python = await loader.loadPyodide({
    indexURL: `${self.location.origin}/`,
    createPyodideModule: engine.default,
    lockFileContents: await (await inflated(parts.lock)).text(),
    env: { PYTHONHASHSEED: "0" },
  });
  const folder = python.runPython("import site; site.getsitepackages()[0]");
  for (const bundle of await bundles) unpack(bundle, python.FS, folder);
  return python.runPython(START);
}

// After an error that Python could not catch, its memory is not to be trusted.
function fail(error) {
  console.error(error);
  self.postMessage({ fault: error?.name ?? "Error" });
}

let reply;
self.onmessage = async ({ data }) => {
  try {
    if (data.parts) {
      reply = await startPython(data.parts);
      self.postMessage({});
    } else {
      self.postMessage({ verdict: JSON.parse(reply(data.question, data.answer, data.onlyRead)) });
    }
  } catch (error) {
    fail(error);
  }
};
