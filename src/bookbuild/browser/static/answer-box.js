// One answer box: what it shows and what it saves. All reading and marking is mathbio's, in Python.

(() => {
  const { element, marker, saved } = window.mathbio;
  const SIGNS = { correct: "✓", wrong: "✗", unreadable: "?", "not attempted": "○" };
  const PAUSE = 200; // milliseconds after a key, before the answer is read

  let typesetting = Promise.resolve();

  // MathJax takes one job at a time. Only the marker's own LaTeX ever comes here.
  function typeset(latex) {
    const formula = element("span", { className: "math" }, `\\(${latex}\\)`);
    typesetting = typesetting.then(async () => {
      try {
        await window.MathJax.startup.promise;
        const made = await window.MathJax.tex2chtmlPromise(latex, { display: false });
        window.MathJax.startup.document.clear();
        window.MathJax.startup.document.updateDocument(); // adds the styles of new symbols
        made.tabIndex = -1;
        formula.replaceChildren(made);
      } catch {
        formula.textContent = latex;
      }
    });
    return typesetting.then(() => formula);
  }

  // The marker's words, and under them any line that points at a character.
  function message(feedback) {
    const [words, ...pointer] = feedback.split("\n");
    return [words, pointer.length ? element("pre", {}, pointer.join("\n")) : ""];
  }

  window.mathbio.AnswerBox = class {
    constructor(form) {
      const part = (name) => form.querySelector(`.answer-${name}`);
      this.form = form;
      this.field = form.elements.answer;
      this.button = form.querySelector("button");
      [this.reading, this.verdict, this.notice] = ["reading", "verdict", "notice"].map(part);
      ({ name: this.name, title: this.title, question: this.question } = form.dataset);
      this.prompt = part("prompt").textContent;
      this.record = { text: "" };
      this.notes = new Map();
    }

    // Show saved work. `earlier` holds the answers to other versions of this part.
    restore({ record = { text: "" }, earlier }) {
      if (JSON.stringify(record) !== JSON.stringify(this.record)) {
        if (this.field.value !== record.text) this.reading.replaceChildren();
        this.record = record;
        this.field.value = record.text;
        this.showVerdict(record);
      }
      const quoted = (texts) => texts.filter(Boolean).map((text) => element("code", {}, text));
      const old = quoted(earlier.map(({ text }) => text));
      const others = quoted(record.others ?? []);
      this.note("earlier", old.length && ["This part has changed since you answered: ", ...old]);
      this.note("others", others.length && ["Also kept from your saved work: ", ...others]);
    }

    save(verdict = {}) {
      const { title, prompt, record } = this;
      const { status, feedback } = verdict;
      const text = this.field.value;
      const { others } = saved.get(this.name) ?? record;
      this.record = { text, status, feedback, title, prompt, others, time: Date.now() };
      this.note("saving", !saved.put(this.name, this.record) && [saved.CANNOT_SAVE]);
    }

    // Put up or take down one kind of remark under the box.
    note(kind, contents) {
      const line = contents ? element("p", {}, ...contents) : null;
      if (line?.textContent === this.notes.get(kind)?.textContent) return;
      this.notes.get(kind)?.remove();
      this.notes.set(kind, line);
      if (line) this.notice.append(line);
    }

    showVerdict({ status, feedback = "" }) {
      if (status) this.verdict.dataset.status = status;
      else delete this.verdict.dataset.status;
      const sign = element("b", { ariaHidden: "true" }, `${SIGNS[status]} `);
      this.verdict.replaceChildren(...(status ? [sign, ...message(feedback)] : []));
    }

    async showReading(latex, text) {
      const formula = latex && (await typeset(latex));
      if (this.field.value !== text) return;
      this.reading.replaceChildren(...(formula ? ["Read as ", formula] : []));
      // Tab must reach whatever scrolls.
      this.reading.tabIndex = this.reading.scrollWidth > this.reading.clientWidth ? 0 : -1;
    }

    // A verdict must not stand beside an answer that it did not judge.
    edited() {
      this.showVerdict({});
      this.save();
      clearTimeout(this.pause);
      if (this.field.value.trim()) this.pause = setTimeout(() => this.read(), PAUSE);
      else this.reading.replaceChildren();
    }

    async read() {
      const text = this.field.value;
      if (!text.trim() || marker.state.phase !== "ready") return;
      const found = await marker.read(this.question, text).catch(() => null);
      if (!found || this.field.value !== text) return;
      if (found.reading) await this.showReading(found.reading, text);
      else this.reading.replaceChildren(this.verdict.dataset.status ? "" : "Not readable so far.");
    }

    // Whether a verdict was reached. If the marker cannot be had, `waiting` stays set for a retry.
    async mark() {
      const text = this.field.value;
      clearTimeout(this.pause);
      this.waiting = true;
      this.showVerdict({});
      this.verdict.textContent = "Marking…";
      const found = await marker.mark(this.question, text).catch(() => null);
      if (found || this.field.value !== text) this.waiting = false;
      if (this.field.value !== text) return false;
      this.showVerdict(found ?? {});
      if (!found) return false;
      this.save(found);
      await this.showReading(found.reading, text);
      return true;
    }
  };
})();
