// A copied passage has the TeX of its formulas, whose glyphs are not text.
"use strict";

document.addEventListener("copy", (event) => {
  const selection = getSelection();
  if (selection.isCollapsed || document.activeElement?.matches("input, textarea")) return;
  const range = selection.getRangeAt(0).cloneRange();
  const around = (node) => (node instanceof Element ? node : node.parentElement)?.closest(".math");
  const first = around(range.startContainer), last = around(range.endContainer);
  if (first) range.setStartBefore(first);
  if (last) range.setEndAfter(last);
  const passage = document.createElement("div");
  passage.append(range.cloneContents());
  if (!passage.querySelector("[data-tex]")) return;

  for (const set of passage.querySelectorAll("[data-tex]")) {
    const formula = set.closest(".math"), { tex } = set.dataset;
    if (formula.localName === "span") {
      formula.replaceWith(`$${tex}$`);
    } else {
      const number = formula.querySelector(".eqno")?.textContent.match(/\((.*)\)/)?.[1];
      const textContent = `$$${tex}${number ? ` \\tag{${number}}` : ""}$$`;
      formula.replaceWith(Object.assign(document.createElement("p"), { textContent }));
    }
  }
  const unwanted = "script, style, input, button, svg, .headerlink, .column-name, details.hide > summary";
  for (const part of passage.querySelectorAll(`${unwanted}, details:not([open]) > :not(summary)`)) part.remove();
  for (const link of passage.querySelectorAll("a[href]")) link.setAttribute("href", link.href);
  for (const image of passage.querySelectorAll("img")) image.setAttribute("src", image.src);
  event.clipboardData.setData("text/html", passage.innerHTML);
  // Only what is laid out has its line breaks in innerText.
  passage.style.cssText = "position: fixed; left: -100vw; width: 90vw";
  document.body.append(passage);
  event.clipboardData.setData("text/plain", passage.innerText.trim());
  passage.remove();
  event.preventDefault();
});
