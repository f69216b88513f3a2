// A student's work as a file, to carry to another device. docs/answer-boxes.md gives the format.

(() => {
  const { saved } = window.mathbio;
  const KIND = "mathbio-work";
  const LARGEST = 20e6; // bytes, and several times what a browser would store

  function write() {
    const answers = Object.fromEntries(saved.all());
    return JSON.stringify({ format: KIND, version: saved.FORMAT, answers }, null, 1);
  }

  async function recordsIn(file) {
    if (file.size > LARGEST) throw new Error("That file is too large to be saved work.");
    let work;
    try {
      work = JSON.parse(await file.text());
    } catch {
      throw new Error("That file is damaged, or is not work that was exported from this book.");
    }
    if (work?.format !== KIND) throw new Error("That file is not work exported from this book.");
    if (work.version > saved.FORMAT) {
      throw new Error("That file comes from a newer edition of the book. Import it there.");
    }
    const { answers } = work;
    const listed = answers && typeof answers === "object" && !Array.isArray(answers);
    if (work.version !== saved.FORMAT || !listed || !Object.values(answers).every(saved.isRecord)) {
      throw new Error("That file is damaged: some of its answers cannot be read.");
    }
    return new Map(Object.entries(answers));
  }

  // A right answer stays in the box, or else the later one. The other is kept beside it.
  function merged(here, arriving) {
    if (!here) return arriving;
    const rank = ({ status, text }) => Number(status === "correct") + Number(Boolean(text.trim()));
    const [kept, other] = [here, arriving].sort((a, b) => rank(b) - rank(a) || b.time - a.time);
    const texts = [...(kept.others ?? []), other.text, ...(other.others ?? [])];
    const others = [...new Set(texts)].filter((text) => text.trim() && text !== kept.text);
    const tries = [here, arriving].sort((a, b) => a.time - b.time).map(({ firstTry }) => firstTry);
    return { ...kept, firstTry: tries[0] ?? tries[1], others: others.length ? others : undefined };
  }

  // Add a file's work to this browser's, whole or not at all. Says how it went.
  async function read(file) {
    const records = await recordsIn(file);
    const joined = new Map([...records].map(([name, one]) => [name, merged(saved.get(name), one)]));
    if (!saved.putAll(joined)) throw new Error("This browser's storage is full or blocked.");
    const answers = [...records].filter(
      ([name, { text }]) => text && !name.startsWith("finished/"),
    );
    const clashes = answers.filter(([name]) => joined.get(name).others).length;
    const both = clashes
      ? ` Where this browser had another answer (${clashes}), both are kept.`
      : "";
    return `Imported ${answers.length} ${answers.length === 1 ? "answer" : "answers"}.${both}`;
  }

  window.mathbio.workFile = { write, read };
})();
