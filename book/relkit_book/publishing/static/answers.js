// Compares typed answers with values computed in Python, by the rule of selfcheck.py.
"use strict";

// What a person may mean by `text`. Only a lone comma can have two readings, as in 1,500.
function readings(text, unit) {
  const powers = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  text = text.trim().toLowerCase();
  if (unit && unit !== "%" && text.endsWith(unit.toLowerCase())) text = text.slice(0, -unit.length);
  text = text
    .trim()
    .replace(/(\d)[\s']+(?=\d{3}(?!\d))/g, "$1")
    .replace(/\s*([^\d\s.,])\s*/g, "$1")
    .replace(/[−–⁻]/g, "-")
    .replace(/[x×*·]10(?:\^|\*\*|(?=-?[⁰¹²³⁴-⁹]))\(?([^)]*)\)?/, "e$1")
    .replace(/[⁰¹²³⁴-⁹]/g, (digit) => powers.indexOf(digit));
  if (/^[+-]?(inf|infinity|∞)$/.test(text)) return [text[0] === "-" ? -Infinity : Infinity];
  const parts = text.match(/^([+-]?)([\d.,]+)(?:e([+-]?\d+))?(?:\/([1-9]\d*))?(%?)$/);
  if (!parts) return [];
  const [, sign, digits, exponent = 0, divisor = 1, percent] = parts;
  const forms = [digits.replace(",", ".")];
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)) forms.push(digits.replaceAll(",", ""));
  const shift = percent && !["%", "per cent"].includes(unit) ? 2 : 0;
  return forms
    .map((form) => Number(`${sign}${form}e${exponent - shift}`) / divisor)
    .filter((number) => !Number.isNaN(number));
}

function replyTo(numbers, rule) {
  const scientific = (x) => Math.abs(x).toExponential(11).split("e");
  const halfUnit = (x, digits) => (x ? 0.500001 * 10 ** (Number(scientific(x)[1]) + 1 - digits) : 0);
  const tolerance = (given, target, rounding) => {
    if (!Number.isFinite(given) || !Number.isFinite(target)) return 0;
    if (rule.digits) return halfUnit(target, rule.digits);
    const written = scientific(given)[0].replace(".", "").replace(/0+$/, "").length;
    const rounded = rounding && rule.rounding ? halfUnit(target, Math.max(written, 2)) : 0;
    return Math.max(rule.atol + rule.rtol * Math.abs(target), rounded);
  };
  const matches = ({ target, factor, slack, rounding }) =>
    target.length === numbers.length &&
    numbers.every((number, i) => {
      const x = number * factor, y = Number(target[i]);
      return x === y || Math.abs(x - y) <= slack * tolerance(x, y, rounding);
    });
  return rule.tests.find(matches)?.reply ?? rule.otherwise;
}

function judge(texts, rule) {
  if (texts.some((text) => !text.trim())) return "Not answered yet.";
  const numbers = [];
  for (const [i, text] of texts.entries()) {
    const distance = (x) => Math.abs(Math.log(Math.abs(x / rule.tests[0].target[i]))) || 0;
    const [nearest] = readings(text, rule.units[i]).sort((a, b) => distance(a) - distance(b));
    if (nearest === undefined) return `“${text}” is not a number. Write it like 0.15, 1.5e-1 or 15%.`;
    numbers.push(nearest);
  }
  return replyTo(numbers, rule);
}

for (const form of document.querySelectorAll("form.answer")) {
  const status = form.querySelector("[role=status]");
  const show = (reply) => {
    status.textContent = reply;
    status.dataset.mark = reply.slice(0, 1);
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const texts = [...form.querySelectorAll("input")].map((input) => input.value);
    show(judge(texts, JSON.parse(form.dataset.rule)));
  });
  form.addEventListener("input", () => show(""));
  form.hidden = false; // without this script the boxes would only pretend to work
}
