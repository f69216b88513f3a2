// The progress page: each chapter at a glance, what to do next, and export, import and clear.

(() => {
  const { contents, element, saved, workFile } = window.mathbio;
  const MOST_TO_REVISIT = 5;
  const pages = contents.flatMap((chapter) => chapter.pages);
  const parts = pages.flatMap((page) => page.parts.map((part) => ({ ...part, page })));

  const link = (page, id, words) => {
    const href = new URL(`${page.page}.html${id ? `#${id}` : ""}`, saved.book);
    return element("a", { href }, words);
  };
  const linkTo = (part) => link(part.page, part.id, `${part.page.title}: ${part.title}`);
  const heading = (words) => element("h2", {}, words);

  function standing(record) {
    if (record?.status === "correct") return "right";
    if (["wrong", "unreadable"].includes(record?.status)) return "again";
    return record?.text.trim() ? "unmarked" : "untried";
  }

  function tally(some, found) {
    const count = (kind) => some.filter((p) => standing(found.get(p.name).record) === kind).length;
    const words = [`${count("right")} of ${some.length} right`];
    if (count("again")) words.push(`${count("again")} to try again`);
    if (count("unmarked")) words.push(`${count("unmarked")} not yet marked`);
    const bar = element("progress", {
      max: some.length,
      value: count("right"),
      ariaHidden: "true",
    });
    return [bar, element("span", { className: "progress-tally" }, words.join(", "))];
  }

  function whatNext(found) {
    const recordOf = (part) => found.get(part.name).record;
    const timeOf = (part) => (recordOf(part)?.text ? recordOf(part).time : 0);
    const latestFirst = parts.filter(timeOf).sort((a, b) => timeOf(b) - timeOf(a));
    const from = Math.max(parts.indexOf(latestFirst[0]), 0);
    const onwards = [...parts.slice(from), ...parts.slice(0, from)];
    const next = onwards.find((part) => ["untried", "unmarked"].includes(standing(recordOf(part))));
    const again = latestFirst.filter((part) => standing(recordOf(part)) === "again");
    const steps = again.slice(0, MOST_TO_REVISIT).map((part) => ["Try again: ", linkTo(part)]);
    if (next) steps.push([latestFirst.length ? "Carry on with " : "Begin with ", linkTo(next)]);
    if (!steps.length) steps.push(["Every marked part is right. Well done."]);
    const items = steps.map((step) => element("li", {}, ...step));
    return [heading("What to do next"), element("ul", {}, ...items)];
  }

  const opened = new Set(); // the chapters that stay unfolded when the page is drawn again

  function chapterView(chapter, found) {
    const some = chapter.pages.flatMap((page) => page.parts);
    const summary = element("summary", {}, element("b", {}, chapter.title), ...tally(some, found));
    const rows = chapter.pages.map((page) => {
      const next = page.parts.find((part) => standing(found.get(part.name).record) !== "right");
      return element("li", {}, link(page, next?.id, page.title), ...tally(page.parts, found));
    });
    const view = element(
      "details",
      { open: opened.has(chapter) },
      summary,
      element("ul", {}, ...rows),
    );
    view.addEventListener("toggle", () => opened[view.open ? "add" : "delete"](chapter));
    return view;
  }

  // Answers whose questions have since been changed or taken out.
  function strays(records, found) {
    const used = new Set([...found.values()].map(({ from }) => from));
    const items = [...records]
      .filter(([name]) => !used.has(name) && !name.startsWith("finished/"))
      .map(([, record]) => [
        record,
        [record.choice ?? record.text, ...(record.others ?? [])].filter(Boolean),
      ])
      .filter(([, texts]) => texts.length)
      .map(([{ title = "A question", prompt = "" }, texts]) =>
        element(
          "li",
          {},
          `${title}. ${prompt} `,
          ...texts.map((text) => element("code", {}, text)),
        ),
      );
    const about = "These questions have since been changed or taken out. Your answers are kept.";
    const list = element("ul", { className: "progress-strays" }, ...items);
    return items.length ? [heading("From another edition"), element("p", {}, about), list] : [];
  }

  const view = element("div");
  const report = element("p", { role: "status", className: "progress-report" });

  function draw() {
    const records = saved.all();
    const found = saved.match(parts, records);
    const warning = saved.canSave()
      ? []
      : [element("p", { className: "answer-news" }, saved.CANNOT_SAVE)];
    const chapters = contents.map((chapter) => chapterView(chapter, found));
    view.replaceChildren(...warning, ...whatNext(found), heading("Each chapter"), ...chapters);
    view.append(...strays(records, found));
  }

  function button(words, action) {
    const made = element("button", { type: "button", className: "answer-action" }, words);
    made.addEventListener("click", action);
    return made;
  }

  function exportWork() {
    const href = URL.createObjectURL(new Blob([workFile.write()], { type: "application/json" }));
    const download = `my-work-${new Date().toISOString().slice(0, 10)}.json`;
    element("a", { href, download }).click();
    report.textContent = `Your work is in ${download}, among your downloads.`;
  }

  function clearWork() {
    if (!confirm("Delete all your answers to this book from this browser? This cannot be undone."))
      return;
    saved.clear();
    report.textContent = "Your work has been cleared from this browser.";
    draw();
  }

  const chooser = element("input", {
    type: "file",
    accept: ".json,application/json",
    hidden: true,
  });
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    if (!file) return;
    report.textContent = await workFile
      .read(file)
      .catch((e) => `${e.message} Nothing was changed.`);
    chooser.value = "";
    draw();
  });

  const actions = element(
    "div",
    { className: "progress-actions" },
    button("Export to a file", exportWork),
    button("Import a file", () => chooser.click()),
    button("Clear all", clearWork),
    chooser,
  );
  document
    .querySelector(".mathbio-progress")
    .append(view, heading("Your saved work"), actions, report);
  saved.onChange(draw);
  draw();
})();
