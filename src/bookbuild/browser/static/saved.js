// A student's answers, kept in this browser and nowhere else. docs/answer-boxes.md gives the format.
// Each answer has a storage key to itself, so two tabs never write over each other's work.

(() => {
  const FORMAT = 1;
  const STATUSES = ["correct", "wrong", "unreadable", "not attempted"];
  const ALIKE = 0.5; // the share of its words that a reworded prompt keeps

  const book = new URL("..", document.currentScript.src);
  const prefix = `mathbio-work-${FORMAT} ${book.pathname} `;
  const unsaved = new Map(); // what storage refused, kept for as long as the page is open

  const isText = (value) => typeof value === "string";
  const optional = (value, test) => value === undefined || test(value);

  function isRecord(record) {
    return (
      isText(record?.text) &&
      Number.isFinite(record.time) &&
      optional(record.status, (status) => STATUSES.includes(status)) &&
      [record.feedback, record.prompt, record.title, record.choice].every((v) =>
        optional(v, isText),
      ) &&
      optional(record.firstTry, (right) => typeof right === "boolean") &&
      optional(record.others, (others) => Array.isArray(others) && others.every(isText))
    );
  }

  function stored(name) {
    try {
      return localStorage.getItem(prefix + name);
    } catch {
      return null;
    }
  }

  function get(name) {
    if (unsaved.has(name)) return unsaved.get(name);
    const raw = stored(name);
    if (raw === null) return null;
    try {
      const record = JSON.parse(raw);
      if (isRecord(record)) return record;
    } catch {}
    return { text: "", time: 0, others: [raw] }; // damaged, so shown as it stands and never dropped
  }

  // Whether it reached storage.
  function put(name, record) {
    try {
      localStorage.setItem(prefix + name, JSON.stringify(record));
      unsaved.delete(name);
      return true;
    } catch {
      unsaved.set(name, record);
      return false;
    }
  }

  function storedNames() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
      return keys.map((key) => key.slice(prefix.length));
    } catch {
      return [];
    }
  }

  function all() {
    const names = new Set([...storedNames(), ...unsaved.keys()]);
    return new Map([...names].map((name) => [name, get(name)]));
  }

  // All of the records or, if storage refuses any, none.
  function putAll(records) {
    const before = [...records.keys()].map((name) => [name, stored(name)]);
    if ([...records].every(([name, record]) => put(name, record))) return true;
    for (const [name] of before) unsaved.delete(name);
    try {
      // Removing first makes room for what was there.
      for (const [name] of before) localStorage.removeItem(prefix + name);
      for (const [name, raw] of before) if (raw !== null) localStorage.setItem(prefix + name, raw);
    } catch {}
    return false;
  }

  function clear() {
    for (const name of storedNames()) localStorage.removeItem(prefix + name);
    unsaved.clear();
  }

  function canSave() {
    try {
      localStorage.setItem(`mathbio-probe ${book.pathname}`, "x".repeat(500));
      localStorage.removeItem(`mathbio-probe ${book.pathname}`);
      return true;
    } catch {
      return false;
    }
  }

  function alike(one, other) {
    const [a, b] = [one, other].map((text) => new Set(text.toLowerCase().match(/[\p{L}\d]+/gu)));
    return [...a].filter((word) => b.has(word)).length >= ALIKE * Math.max(a.size, b.size, 1);
  }

  // For each part of today's edition: its record and that record's name, and any answers to an
  // earlier version of it. An answer follows a part that was reworded, but not one that was changed.
  function match(parts, records = all()) {
    const current = new Set(parts.map((part) => part.name));
    const strays = [...records].filter(([name]) => !current.has(name));
    strays.sort(([, a], [, b]) => b.time - a.time);
    const pieces = (name) => name.split("/");
    const same = (a, b, index) => [0, index].every((i) => pieces(a)[i] === pieces(b)[i]);
    const heirs = ([name, { prompt = "" }]) =>
      parts.filter((part) => same(part.name, name, 1) && alike(part.prompt, prompt));
    return new Map(
      parts.map((part) => {
        const kin = strays.filter(([name]) => same(part.name, name, 1) || same(part.name, name, 2));
        const inherited = kin.find(
          (stray) => heirs(stray).length === 1 && heirs(stray)[0] === part,
        );
        const own = records.has(part.name) ? [part.name, records.get(part.name)] : inherited;
        const earlier = kin.filter((stray) => stray !== inherited).map(([, record]) => record);
        return [part.name, { from: own?.[0], record: own?.[1], earlier }];
      }),
    );
  }

  // Call back when another tab has changed the work, or this page comes back from the history.
  function onChange(callback) {
    addEventListener("storage", ({ key }) => {
      if (key === null || key.startsWith(prefix)) callback();
    });
    addEventListener("pageshow", ({ persisted }) => persisted && callback());
  }

  // Text given to this stays text.
  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  }

  const CANNOT_SAVE =
    "This browser cannot save your work, because its storage is full or blocked. Marking still " +
    "works, but your answers will be gone when you leave this page.";

  window.mathbio ??= {};
  window.mathbio.element = element;
  window.mathbio.saved = {
    FORMAT,
    CANNOT_SAVE,
    book,
    isRecord,
    get,
    put,
    putAll,
    all,
    clear,
    canSave,
    match,
    onChange,
  };
})();
