// MathJax 3 cannot break lines, so shrink a formula that is wider than its column.
// Below the smallest readable size it scrolls instead; paper cannot scroll.
"use strict";

function fitFormulas(smallest = 0.7) {
  const formulas = [...document.querySelectorAll(".math mjx-math")];
  for (const formula of formulas) {
    formula.style.fontSize = "";
    formula.closest(".math").classList.remove("too-wide");
  }
  // Measure everything before changing anything, so that the page is laid out once.
  const scales = formulas.map((formula) => {
    const column =
      formula.closest("td, th") ?? formula.closest("div.math, p, li, dd, dt, summary, section");
    const width = formula.getBoundingClientRect().width;
    return width ? (column.clientWidth - 12) / width : 1;
  });
  formulas.forEach((formula, index) => {
    if (scales[index] >= 1) return;
    formula.style.fontSize = `${100 * Math.max(scales[index], smallest)}%`;
    formula.closest(".math").classList.toggle("too-wide", scales[index] < smallest);
  });
}

// A link may point into a folded solution.
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const fold = target?.closest("details:not([open])");
  if (fold) {
    fold.open = true;
    target.scrollIntoView();
  }
}

addEventListener("hashchange", unfoldTarget);
addEventListener("DOMContentLoaded", async () => {
  unfoldTarget();
  await window.MathJax?.startup?.promise;
  fitFormulas();
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) fitFormulas(); // phones also resize when the address bar hides
    width = innerWidth;
  });
  document.addEventListener("toggle", () => fitFormulas(), true);
});
