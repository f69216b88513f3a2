// One row of keys for the symbols that a phone's keyboard hides. It follows the box in use.

(() => {
  const { element } = window.mathbio;
  const SIGNS = {
    "+": "plus",
    "−": "minus",
    "/": "divided by",
    "^": "to the power",
    "(": "open bracket",
    ")": "close bracket",
    "√(": "square root",
    ",": "comma",
    "=": "equals",
    "<": "less than",
    ">": "greater than",
    "≤": "at most",
    "≥": "at least",
    π: "pi",
  };
  const MORE_SIGNS = {
    jacobian: { "[": "open square bracket", "]": "close square bracket" },
    odes: { "'": "prime", ";": "semicolon" },
    scaling: { "'": "prime", ";": "semicolon" },
  };
  const COMPARING = ["expression", "stability"];
  const GREEK = {
    alpha: "α",
    beta: "β",
    gamma: "γ",
    delta: "δ",
    epsilon: "ε",
    eta: "η",
    theta: "θ",
    kappa: "κ",
    lambda: "λ",
    mu: "μ",
    nu: "ν",
    rho: "ρ",
    sigma: "σ",
    tau: "τ",
    phi: "φ",
    omega: "ω",
  };
  const TYPES = "stable unstable node spiral saddle centre monotone oscillatory semi-stable";

  function keysFor(box) {
    const { check, model, options } = JSON.parse(box.question);
    if (check === "kind") return TYPES.split(" ").map((word) => [`${word} `, word]);
    const words = `${box.prompt} ${model?.text} ${options.names} ${options.given}`.match(/[a-z]+/g);
    const greek = Object.entries(GREEK).filter(([name]) => words.includes(name));
    const matrix = box.prompt.includes("[[") ? MORE_SIGNS.jacobian : {};
    const signs = Object.entries({ ...SIGNS, ...MORE_SIGNS[check], ...matrix });
    return [
      ...signs.filter(([sign]) => COMPARING.includes(check) || !"<>≤≥".includes(sign)),
      ...greek.map(([name, letter]) => [letter, name]),
    ];
  }

  const row = element("div", { className: "answer-keys" });
  row.setAttribute("role", "group");
  row.setAttribute("aria-label", "Symbols");
  // A key must not take the focus, or a phone would put its keyboard away.
  row.addEventListener("mousedown", (event) => event.preventDefault());

  function type(field, text) {
    field.focus();
    field.setRangeText(text, field.selectionStart, field.selectionEnd, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  window.mathbio.offerKeys = (box) => {
    if (box.form.contains(row)) return;
    const keys = keysFor(box).map(([text, name]) => {
      // Tab passes them by, since a keyboard has a plain spelling for each.
      const key = element("button", { type: "button", tabIndex: -1 }, text.replace("√(", "√"));
      key.setAttribute("aria-label", name);
      key.addEventListener("click", () => type(box.field, text));
      return key;
    });
    // Taking the row from a box higher up must not pull this one from under the finger.
    const top = box.field.getBoundingClientRect().top;
    row.replaceChildren(...keys);
    box.field.parentElement.after(row);
    scrollBy({ top: box.field.getBoundingClientRect().top - top, behavior: "instant" });
  };
})();
