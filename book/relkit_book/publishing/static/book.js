// MathJax 3 cannot break lines, so shrink a formula that is wider than its column.
// Below the smallest readable size it scrolls instead; paper cannot scroll.
"use strict";

function fitFormulas(smallest = 0.7, within = document) {
  const formulas = [...within.querySelectorAll(".math mjx-math")];
  for (const formula of formulas) {
    formula.style.fontSize = "";
    formula.closest(".math").classList.remove("too-wide");
  }
  // Measure everything before changing anything, so that the page is laid out once.
  const scales = formulas.map((formula) => {
    if (formula.closest("details:not([open]) > :not(summary)")) return 1;
    const column =
      formula.closest("td, th") ?? formula.closest("div.math, p, li, dd, dt, summary, section, body");
    const width = formula.getBoundingClientRect().width;
    return width ? (column.clientWidth - 12) / width : 1;
  });
  formulas.forEach((formula, index) => {
    if (scales[index] >= 1) return;
    formula.style.fontSize = `${100 * Math.max(scales[index], smallest)}%`;
    formula.closest(".math").classList.toggle("too-wide", scales[index] < smallest);
    if (scales[index] < smallest) formula.closest(".math").tabIndex = 0; // to scroll it by keys
  });
}

// On a phone the contents are a drawer, which would stay open over the section chosen in it.
document.addEventListener("click", (event) => event.target.closest("a[href]")?.closest("dialog")?.close());

// Paper is white, and the dark theme's pale text would be lost on it.
addEventListener("beforeprint", () => {
  const { dataset } = document.documentElement;
  if (dataset.theme !== "dark") return;
  dataset.theme = "light";
  addEventListener("afterprint", () => (dataset.theme = "dark"), { once: true });
});

// Only a page that a search led to needs these.
if (new URLSearchParams(location.search).get("mark")) {
  for (const name of ["words.js", "hits.js"]) {
    const src = new URL(name, document.currentScript.src);
    document.head.append(Object.assign(document.createElement("script"), { src, async: false }));
  }
}

addEventListener("DOMContentLoaded", () => {
  fitFormulas();
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) fitFormulas(); // phones also resize when the address bar hides
    width = innerWidth;
  });
  document.addEventListener("toggle", ({ target }) => target.open && fitFormulas(0.7, target), true);
});
