// Mark the forms that bookbuild/sheets/quizzes.py writes. What is typed is only ever matched against
// a pattern. Each reason is copied from the question's solution, where it is already typeset.

(() => {
  const { saved } = window.mathbio;
  const DECIMAL = String.raw`([+-]?)\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)`;
  const NUMBER = new RegExp(String.raw`^${DECIMAL}(?:\s*/\s*${DECIMAL})?$`, "i");
  const FORMS = "Type one number, such as 0.25, −3/4 or 1e-3.";
  const HEADINGS = {
    correct: "✓ Correct.",
    wrong: "✗ Not right.",
    blank: "Not attempted.",
    unreadable: "Not marked.",
  };

  const forms = [...document.querySelectorAll("form.quiz-question")];
  const firstTries = new Map(); // whether each form was right when it was first marked

  function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  }

  // The value of a decimal or a fraction, and NaN for anything else.
  function readNumber(text) {
    const found = NUMBER.exec(text.replace(/[−–]/g, "-").replace(/⁄/g, "/"));
    if (!found) return Number.NaN;
    const [, sign, top, signBelow = "", bottom = "1"] = found;
    return Number(sign + top) / Number(signBelow + bottom);
  }

  function advice(text, value) {
    if (!Number.isNaN(value)) return `That divides by zero or is too large. ${FORMS}`;
    if (/\d,\d/.test(text)) return `Use a point for decimals, and no commas. ${FORMS}`;
    return `Work out any formula, and leave off words and units. ${FORMS}`;
  }

  function reasonFor(form, matches) {
    const solution = document.getElementById(form.dataset.solution);
    const reasons = [...(solution?.querySelectorAll("[data-answer]") ?? [])];
    const reason = reasons.find((each) => matches(each.dataset.answer))?.cloneNode(true);
    reason?.querySelector("strong").remove(); // "Not B."
    return reason ?? element("p", "Go over your working and try again, or open the solution.");
  }

  // The status of the answer in a form, and anything more that there is to say.
  function judge(form) {
    const text = form.elements.answer.value.trim();
    const { key, tolerance } = form.dataset;
    if (!text) return ["blank", element("p", tolerance ? FORMS : "Choose one of the options.")];
    let matches = (answer) => answer === text;
    if (tolerance) {
      const value = readNumber(text);
      if (!Number.isFinite(value)) return ["unreadable", element("p", advice(text, value))];
      // The margin keeps rounding error from failing an answer at the very edge.
      matches = (answer) => Math.abs(value - Number(answer)) <= Number(tolerance) * (1 + 1e-9);
    }
    return matches(key) ? ["correct"] : ["wrong", reasonFor(form, matches)];
  }

  function showScore() {
    const missed = forms.filter((form) => firstTries.get(form) === false);
    const score = `Score: ${firstTries.size - missed.length} out of ${forms.length}`;
    for (const form of forms) form.querySelector(".quiz-tally").textContent = score;
    const left = forms.length - firstTries.size;
    const sentences = [`${score}, counting first tries.`];
    if (left) sentences.push(`${left} still to answer.`);
    if (missed.length) {
      const numbers = missed.map((form) => forms.indexOf(form) + 1);
      sentences.push(`Questions to look at again: ${numbers.join(", ")}.`);
    }
    total.textContent = sentences.join(" ");
  }

  function show(form) {
    const [status, ...more] = judge(form);
    if (["correct", "wrong"].includes(status) && !firstTries.has(form)) {
      firstTries.set(form, status === "correct");
    } else if (status === "correct" && !firstTries.get(form)) {
      more.push(element("p", "Only your first try counts towards the score."));
    }
    form.dataset.status = status;
    const heading = element("p", element("strong", HEADINGS[status]));
    form.querySelector(".quiz-feedback").replaceChildren(heading, ...more);
  }

  // A verdict must not stand beside an answer that it did not judge.
  function unmark(form) {
    delete form.dataset.status;
    form.querySelector(".quiz-feedback").replaceChildren();
  }

  function save(form) {
    const { name, title, prompt, status } = form.dataset;
    const record = {
      text: form.elements.answer.value,
      choice: form.querySelector(":checked")?.parentElement.textContent,
      status: status === "blank" ? "not attempted" : status,
      firstTry: firstTries.get(form),
      others: saved.get(name)?.others,
    };
    const kept = saved.put(name, { ...record, title, prompt, time: Date.now() });
    form.querySelector(".quiz-notice").textContent = kept ? "" : saved.CANNOT_SAVE;
  }

  function restore() {
    const found = saved.match(forms.map((form) => form.dataset));
    firstTries.clear();
    for (const form of forms) {
      const { record } = found.get(form.dataset.name);
      if (form.elements.answer.value !== (record?.text ?? "")) {
        form.reset();
        form.elements.answer.value = record?.text ?? "";
      }
      if (record?.firstTry !== undefined) firstTries.set(form, record.firstTry);
      if (record?.status) show(form);
      else unmark(form);
      const others = record?.others?.join(", ");
      form.querySelector(".quiz-notice").textContent = others
        ? `Also kept from your saved work: ${others}`
        : "";
    }
    showScore();
  }

  const total = element("p");
  total.className = "quiz-score";
  total.setAttribute("role", "status");
  const again = element("button", "Start the quiz again");
  again.addEventListener("click", () => {
    if (!confirm("Delete your answers to this quiz, and its score?")) return;
    for (const form of forms) saved.put(form.dataset.name, { text: "", time: Date.now() });
    restore();
  });
  const ending = element("div", again);
  ending.className = "quiz-actions";
  if (forms.length) document.getElementById(forms.at(-1).dataset.solution)?.after(total, ending);

  for (const form of forms) {
    form.querySelector("button").disabled = false;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      show(form);
      showScore();
      save(form);
    });
    form.addEventListener("input", () => {
      unmark(form);
      save(form);
    });
  }
  saved.onChange(restore);
  restore();
})();
