// Reads and marks typed answers as relkit_book.selfcheck does, with its patterns and its values.
"use strict";

// What `text` may mean in the box's unit: nothing if it is no number, null if in another unit.
function readings(text, [words, shifts], rule) {
  const all = (pattern) => new RegExp(pattern, "g");
  const lookUp = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);
  text = text.replace(all(rule.superscript), "^$1").normalize("NFKC").toLowerCase();
  for (const [pattern, replacement] of rule.rewrites) text = text.replace(all(pattern), replacement);
  const parts = text.match(rule.number);
  if (!parts) return [];
  const [, sign, digits, exponent = 0, divisor = 1, rest] = parts;
  const meanings = (rest.match(all(rule.word)) ?? []).map((word) => lookUp(words, word) ?? "?");
  const shift = lookUp(shifts, meanings.filter(Boolean).join(" ") || (meanings.length ? "counted" : ""));
  if (shift === undefined) return rest.match(rule.moreNumbers) ? [] : null;
  return rule.notations
    .filter(([pattern]) => digits.match(pattern))
    .map(([, group, point]) => digits.replaceAll(group, "").replace(point, "."))
    .map((plain) => Number(`${sign}${plain}e${Number(exponent) + shift}`) / divisor);
}

function matches(given, [, value, atol, rtol, rounding, factors]) {
  const scientific = (x) => Math.abs(x).toExponential(11).split("e");
  return factors.some((factor) => {
    const target = Number(value) * factor;
    if (!Number.isFinite(given) || !Number.isFinite(target)) return given === target;
    const written = Math.max(scientific(given)[0].replace(".", "").replace(/0+$/, "").length, 2);
    const rounded = rounding && target ? 0.500001 * 10 ** (Number(scientific(target)[1]) + 1 - written) : 0;
    return Math.abs(given - target) <= Math.max(atol + rtol * Math.abs(target), rounded);
  });
}

// The reply, and each box's hint: empty if the box is right, and null if it is blank.
function mark(texts, rule) {
  const [right, wrong, unanswered, notANumber] = rule.replies;
  const fitting = rule.boxes.map((box, i) => {
    const text = texts[i].trim();
    if (!text) return null;
    const numbers = readings(text, box.unit, rule);
    if (!numbers?.length) return [`“${text}” ${numbers ? notANumber : box.other_unit}`];
    const hints = box.comparisons.filter((c) => numbers.some((x) => matches(x, c))).map(([hint]) => hint);
    if (box.fractional && !numbers.some(Number.isInteger)) hints.push(box.fractional);
    return hints.length ? hints : [box.otherwise];
  });
  const votes = (hint) => fitting.flat().filter((other) => other === hint).length;
  const chosen = fitting.map((hints) => hints && hints[0] && hints.reduce((a, b) => (votes(b) > votes(a) ? b : a)));
  if (chosen.every((hint) => hint === null)) return [unanswered, chosen];
  if (chosen.every((hint) => hint === "")) return [right, chosen];
  const sentences = chosen.flatMap((hint, i) => [
    chosen.length > 1 && `${rule.boxes[i].name} is ${hint === null ? "blank" : hint ? "wrong" : "right"}.`,
    !chosen.includes(hint, i + 1) && hint,
  ]);
  return [[wrong, ...sentences].filter(Boolean).join(" "), chosen];
}

document.querySelectorAll("form.answer").forEach((form, place) => {
  const status = form.querySelector("[role=status]"), inputs = [...form.querySelectorAll("input")];
  const key = `relkit answer ${location.pathname} ${form.dataset.name || place}`;
  const show = (isChecked) => {
    const texts = inputs.map((input) => input.value);
    const [reply, hints] = isChecked ? mark(texts, JSON.parse(form.dataset.rule)) : ["", []];
    status.textContent = reply;
    status.dataset.mark = reply.slice(0, 1);
    inputs.forEach((input, i) => input.setAttribute("aria-invalid", Boolean(hints[i])));
    try {
      if (texts.some(Boolean)) localStorage.setItem(key, JSON.stringify({ texts, isChecked }));
      else localStorage.removeItem(key);
    } catch {} // where storage is refused, the boxes still work
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    show(true);
  });
  form.addEventListener("input", () => show(false));
  try {
    const kept = JSON.parse(localStorage.getItem(key));
    if (kept) {
      inputs.forEach((input, i) => (input.value = kept.texts[i] ?? ""));
      show(kept.isChecked);
    }
  } catch {}
  form.hidden = false; // without this script the boxes would only pretend to work
});
