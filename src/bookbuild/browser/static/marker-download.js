// Gets the marker's parts, from the browser's cache or else from the site, and checks each one.
(() => {
  window.mathbio ??= {};
  const mathbio = window.mathbio;
  const here = document.currentScript.src;
  const folder = new URL("marker/", here);

  class Refused extends Error {}
  const damaged = () => new Refused("The marker's download was damaged.");

  // A server that sends Content-Encoding: gzip has the browser inflate a file on the way.
  const isPacked = (bytes) => bytes[0] === 0x1f && bytes[1] === 0x8b;

  async function checked(blob, entry) {
    const bytes = new Uint8Array(await blob.arrayBuffer());
    const packed = isPacked(bytes);
    const { size, sha256 } = packed ? entry.packed : entry.plain;
    if (bytes.length !== size) throw damaged();
    if (crypto.subtle) {
      const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
      const digits = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0"));
      if (digits.join("") !== sha256) throw damaged();
    } else if (packed) {
      // Plain HTTP has no digests, but gzip has a checksum of its own.
      const inflated = blob.stream().pipeThrough(new DecompressionStream("gzip"));
      await new Response(inflated).blob().catch(() => Promise.reject(damaged()));
    }
    return { blob, packed };
  }

  async function download(entry, cache, signal, advance) {
    const response = await fetch(new URL(entry.name, folder), { cache, signal });
    if (!response.ok) {
      throw new Refused(`The site did not send the marker (error ${response.status}).`);
    }
    const reader = response.body.getReader();
    const chunks = [];
    let received = 0;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      received += next.value.length;
      advance(Math.min(1, received / (isPacked(chunks[0]) ? entry.packed : entry.plain).size));
    }
    return checked(new Blob(chunks), entry);
  }

  // Storage may be missing, blocked or full, and marking goes on without it.
  async function ifPossible(action) {
    try {
      return await action();
    } catch {
      return undefined;
    }
  }

  async function dropOthers(store, entries) {
    const current = entries.map((entry) => new URL(entry.name, folder).href);
    for (const request of await store.keys()) {
      if (!current.includes(request.url)) await store.delete(request);
    }
  }

  async function gather(listing, stallSeconds, onProgress) {
    const entries = Object.values(listing);
    const total = entries.reduce((sum, entry) => sum + entry.packed.size, 0);
    const shares = new Map();
    const store = await ifPossible(() => caches.open(`mathbio-marker:${folder.pathname}`));
    await ifPossible(() => dropOthers(store, entries));

    // One clock serves all the files, since a browser may keep some waiting for the others.
    const stopper = new AbortController();
    let clock;
    function advance(entry, share) {
      if (stopper.signal.aborted) return;
      clearTimeout(clock);
      clock = setTimeout(() => stopper.abort(), stallSeconds * 1000);
      shares.set(entry, Math.max(shares.get(entry) ?? 0, share * entry.packed.size));
      onProgress([...shares.values()].reduce((sum, size) => sum + size) / total);
    }

    async function obtain(entry) {
      const address = new URL(entry.name, folder);
      const kept = await ifPossible(async () =>
        checked(await (await store.match(address)).blob(), entry),
      );
      advance(entry, kept ? 1 : 0);
      if (kept) return kept;
      const attempt = (cache) =>
        download(entry, cache, stopper.signal, (share) => advance(entry, share));
      // A bad copy may have come from the browser's ordinary cache, and must not stay there.
      const part = await attempt("default").catch((error) =>
        error instanceof Refused ? attempt("reload") : Promise.reject(error),
      );
      await ifPossible(() => store.put(address, new Response(part.blob)));
      return part;
    }

    try {
      const parts = await Promise.all(entries.map(obtain));
      return Object.fromEntries(Object.keys(listing).map((name, index) => [name, parts[index]]));
    } catch (error) {
      if (error instanceof Refused) throw error;
      const what = stopper.signal.aborted ? "download has stalled" : "download failed";
      throw new Error(`The marker's ${what}. Check your connection.`);
    } finally {
      clearTimeout(clock);
      stopper.abort();
    }
  }

  async function latestListing(seconds) {
    const options = { cache: "reload", signal: AbortSignal.timeout(seconds * 1000) };
    const script = await (await fetch(new URL("marker-parts.js", here), options)).text();
    return JSON.parse(script.trim().split("\n").pop());
  }

  mathbio.downloadMarker = async (stallSeconds, onProgress) => {
    try {
      return await gather(mathbio.markerParts, stallSeconds, onProgress);
    } catch (error) {
      // The book may have been published afresh since this page was opened.
      const latest =
        error instanceof Refused && (await ifPossible(() => latestListing(stallSeconds)));
      if (!latest || JSON.stringify(latest) === JSON.stringify(mathbio.markerParts)) throw error;
      mathbio.markerParts = latest;
      return gather(latest, stallSeconds, onProgress);
    }
  };
})();
