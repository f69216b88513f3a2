// mathbio.marker: hands answers, one at a time, to Python in a worker. See docs/runtime.md.
(() => {
  window.mathbio ??= {};
  const mathbio = window.mathbio;

  const MESSAGES = {
    idle: "",
    downloading: "Loading the marker…",
    starting: "Starting the marker…",
    ready: "The marker is ready.",
    failed: "The marker could not start. Closing other tabs may give it room.",
    "from-disk": "Answers cannot be marked in a page that is opened from disk.",
    absent: "This copy of the book was built without its marker.",
    unsupported: "This browser cannot run the marker. A newer one can.",
  };
  const HOPELESS = ["from-disk", "absent", "unsupported"];
  const TOO_LONG = "Marking this took too long, and was stopped. Simplify it and try again.";
  const FAULT = "Something went wrong in marking this. Write it another way, or see the solution.";

  const listeners = new Set();
  const marks = [];
  let waitingRead;
  let busy = false;
  let parts; // kept, so that a new worker needs neither the network nor storage
  let worker;
  let starting;

  function firstPhase() {
    if (location.protocol === "file:") return "from-disk";
    if (mathbio.markerParts === null) return "absent";
    return window.WebAssembly && window.Worker && window.DecompressionStream
      ? "idle"
      : "unsupported";
  }

  function become(phase, fraction = 0, message = MESSAGES[phase]) {
    marker.state = { phase, fraction, message };
    for (const listener of listeners) {
      try {
        listener(marker.state);
      } catch (error) {
        reportError(error);
      }
    }
  }

  // The worker's reply, or else {late} or {fault}.
  function exchange(message, seconds) {
    let clock;
    return new Promise((resolve) => {
      clock = setTimeout(() => resolve({ late: true }), seconds * 1000);
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        resolve({ fault: "Error" });
      };
      worker.postMessage(message);
    }).finally(() => clearTimeout(clock));
  }

  async function startWorker() {
    const { blob, packed } = parts.worker;
    const script = packed ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob;
    const text = await new Response(script).text();
    const address = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
    let knowsModules = false;
    worker = new Worker(address, {
      get type() {
        knowsModules = true; // a browser without module workers never asks
        return "module";
      },
    });
    const reply = knowsModules && (await exchange({ parts }, marker.limits.startSeconds));
    URL.revokeObjectURL(address);
    if (!reply || reply.fault === "CompileError") return "unsupported";
    return reply.fault || reply.late ? "failed" : "ready";
  }

  async function load() {
    if (!parts) {
      become("downloading");
      try {
        parts = await mathbio.downloadMarker(marker.limits.stallSeconds, (fraction) => {
          if (fraction - marker.state.fraction >= 0.01) become("downloading", fraction);
        });
      } catch (error) {
        return ["failed", 0, error.message];
      }
    }
    become("starting", 1);
    const phase = await startWorker().catch(() => "failed");
    if (phase !== "ready") worker?.terminate();
    return [phase, phase === "ready" ? 1 : 0];
  }

  // Resolves to whether the marker is ready. It never rejects, since `state` says what is wrong.
  function start() {
    if (HOPELESS.includes(marker.state.phase)) return Promise.resolve(false);
    if (!starting) {
      let settle;
      starting = new Promise((resolve) => {
        settle = resolve;
      });
      load().then((outcome) => {
        if (outcome[0] !== "ready") starting = undefined;
        become(...outcome);
        settle(outcome[0] === "ready");
      });
    }
    return starting;
  }

  function nextRequest() {
    if (marks.length) return marks.shift();
    const request = waitingRead;
    waitingRead = undefined;
    return request;
  }

  async function answer({ message, resolve }) {
    const { verdict, late } = await exchange(message, marker.limits.requestSeconds);
    if (verdict) return resolve(verdict);
    worker.terminate();
    starting = undefined;
    start();
    const feedback = late ? TOO_LONG : FAULT;
    resolve({ status: "unreadable", feedback, reading: "", stopped: true });
  }

  async function work() {
    busy = true;
    while (marks.length || waitingRead) {
      if (await start()) await answer(nextRequest());
      else while (marks.length || waitingRead) nextRequest().reject(Error(marker.state.message));
    }
    busy = false;
  }

  function ask(question, text, onlyRead) {
    return new Promise((resolve, reject) => {
      const message = { question: String(question), answer: String(text), onlyRead };
      if (onlyRead) {
        waitingRead?.resolve(null);
        waitingRead = { message, resolve, reject };
      } else {
        marks.push({ message, resolve, reject });
      }
      if (!busy) work();
    });
  }

  const marker = {
    limits: { requestSeconds: 20, stallSeconds: 30, startSeconds: 180 },
    onChange: (listener) => void listeners.add(listener),
    start,
    mark: (question, text) => ask(question, text, false),
    read: (question, text) => ask(question, text, true),
  };
  become(firstPhase());
  mathbio.marker = marker;
})();
