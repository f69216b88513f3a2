// Bring a page's answer boxes to life: saved work, news of the marker, and a class test's finish.

(() => {
  const { AnswerBox, element, marker, offerKeys, saved } = window.mathbio;
  const { notebook, test } = document.currentScript.dataset;
  const boxes = [...document.querySelectorAll("form.mathbio-answer")].map((f) => new AnswerBox(f));
  const finishedName = `finished/${test}`;
  const isSitting = () => Boolean(test) && saved.get(finishedName)?.text !== "yes";

  const news = element("div", { className: "answer-news" });
  const newsWords = element("p");
  const bar = element("progress", { ariaLabel: "Loading the marker" });
  const retry = element("button", { type: "button", className: "answer-action" }, "Try again");
  let active = null;

  function wordsFor({ phase, message }) {
    const link = element(
      "a",
      { href: notebook, className: "get-notebook" },
      "download the notebook",
    );
    const instead = [" You can also ", link, ", or compare your answer with the solution."];
    const code = (text) => element("code", {}, text);
    const fromDisk = "A page opened from disk cannot mark answers. In the book's folder, run ";
    const absent =
      "This copy of the book was built without its marker, which needs npm. Install it and run ";
    return {
      downloading: ["Fetching the marker, once for the whole book. You can go on typing."],
      starting: ["Starting the marker. You can go on typing."],
      failed: [`The marker could not be loaded. ${message ?? ""}`],
      "from-disk": [
        fromDisk,
        code("make serve"),
        " and open the address that it gives.",
        ...instead,
      ],
      absent: [absent, code("make book"), " again.", ...instead],
      unsupported: ["This browser is too old to run the marker.", ...instead],
    }[phase];
  }

  function showNews() {
    const { phase, fraction } = marker.state;
    const words = wordsFor(marker.state);
    news.hidden = !words;
    if (news.dataset.phase !== phase) newsWords.replaceChildren(...(words ?? []));
    news.dataset.phase = phase;
    bar.hidden = !["downloading", "starting"].includes(phase);
    retry.hidden = phase !== "failed";
    if (phase === "downloading") bar.value = fraction;
    else bar.removeAttribute("value");
  }

  function startMarker() {
    Promise.resolve(marker.start()).catch(() => {}); // a failure arrives as a change of state
  }

  function turnTo(box) {
    active = box;
    offerKeys(box);
    if (!box.notice.contains(news)) box.notice.prepend(news);
    if (marker.state.phase === "idle") startMarker();
    if (!box.reading.hasChildNodes()) box.read();
  }

  function restore() {
    const found = saved.match(boxes);
    for (const box of boxes) {
      box.restore(found.get(box.name));
      box.button.textContent = isSitting() ? "Save" : "Check";
      box.button.setAttribute("aria-label", `${box.button.textContent}, ${box.title}`);
    }
    if (test) showResult();
  }

  function submit(box) {
    turnTo(box);
    if (!isSitting()) return box.mark().then(() => test && showResult());
    box.save();
    box.verdict.textContent = "Noted. It will be marked when you say that you have finished.";
  }

  const result = element("p", { role: "status" });
  const finish = element("button", { type: "button", className: "answer-action" });
  const finishNews = element("div", { className: "answer-notice", ariaLive: "polite" });

  function showResult() {
    const count = (status) => boxes.filter((box) => box.record.status === status).length;
    const unmarked = boxes.filter((box) => box.field.value.trim() && !box.record.status).length;
    const left = unmarked ? ` ${unmarked} still to be marked: press Check beside each.` : "";
    const answered = boxes.filter((box) => box.field.value.trim()).length;
    finish.textContent = isSitting() ? "I have finished: mark my answers" : "Sit the test again";
    result.textContent = isSitting()
      ? `You have answered ${answered} of the ${boxes.length} boxes. None is marked until you finish.`
      : `You have ${count("correct")} of the ${boxes.length} boxes right.${left} ` +
        "Use the mark schemes for your working, sketches and explanations.";
  }

  async function markAll() {
    saved.put(finishedName, { text: "yes", time: Date.now() });
    restore();
    finishNews.append(news);
    result.textContent = "Marking…";
    const marked = await Promise.all(boxes.map((box) => box.mark()));
    if (marked.some(Boolean)) showResult();
    else result.textContent = "Your answers have not been marked.";
  }

  function sitAgain() {
    if (!confirm("Delete your answers to this test, and start afresh?")) return;
    for (const { name } of [...boxes, { name: finishedName }]) {
      saved.put(name, { text: "", time: Date.now() });
    }
    restore();
  }

  news.append(newsWords, bar, retry);
  marker.onChange(() => {
    showNews();
    if (marker.state.phase === "ready" && !active?.waiting) active?.read();
  });
  retry.addEventListener("click", () => {
    startMarker();
    active?.field.focus(); // the button is about to vanish
    Promise.all(boxes.filter((box) => box.waiting).map((box) => box.mark())).then(restore);
  });

  for (const box of boxes) {
    // Typing may have begun before this script ran.
    if (box.field.value && !saved.get(box.name)) box.save();
    box.button.disabled = false;
    box.field.addEventListener("focus", () => turnTo(box));
    box.field.addEventListener("input", () => {
      box.edited();
      if (isSitting()) showResult();
    });
    box.form.addEventListener("submit", (event) => {
      event.preventDefault();
      submit(box);
    });
  }
  if (test) {
    const panel = element("div", { className: "answer-finish" }, result, finish, finishNews);
    boxes.at(-1)?.form.closest(".exercise").after(panel);
    finish.addEventListener("click", () => (isSitting() ? markAll() : sitAgain()));
  }
  saved.onChange(restore);
  restore();
  showNews();
  const focused = boxes.find((box) => box.field === document.activeElement);
  if (focused) turnTo(focused);
})();
